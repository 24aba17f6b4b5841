/* A block [A B; C D] becomes [LU of A, inv(A) B; C, D - C inv(A) B]. The last parts add up to a
 * sparse matrix in the shared unknowns, which UMFPACK factors. */
#include "linear/condensed.h"

#include <cblas.h>
#include <lapacke.h>
#include <metis.h>
#include <umfpack.h>

#include "base/memory.h"
#include "base/sort.h"

typedef struct {
    int count;
    int *rows, *columns;
    double *values;
} Entries;

Condensed *condensed_create(const Comm *comm, int block_count)
{
    Condensed *condensed = NEW(Condensed);
    *condensed = (Condensed){
        .comm = comm, .block_count = block_count, .blocks = NEW_ARRAY(Block, block_count)};
    return condensed;
}

void condensed_shape(Block *block, int size, int inner)
{
    *block = (Block){.size = size,
                     .inner = inner,
                     .ties = NEW_ARRAY(Tie, size - inner),
                     .matrix = NEW_ARRAY(double, (size_t)size *size),
                     .values = NEW_ARRAY(double, size),
                     .pivots = NEW_ARRAY(int, inner)};
}

void condensed_destroy(Condensed *condensed)
{
    if (!condensed)
        return;
    for (int b = 0; b < condensed->block_count; b++) {
        free(condensed->blocks[b].ties);
        free(condensed->blocks[b].matrix);
        free(condensed->blocks[b].values);
        free(condensed->blocks[b].pivots);
    }
    umfpack_di_free_symbolic(&condensed->symbolic);
    umfpack_di_free_numeric(&condensed->numeric);
    free(condensed->blocks);
    free(condensed);
}

static bool condense(const Block *block)
{
    const int size = block->size, inner = block->inner, outer = size - inner;
    double *left = block->matrix, *right = left + (size_t)inner * size;
    if (inner == 0)
        return true;
    if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, inner, outer, left, size, block->pivots, right, size))
        return false;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, outer, outer, inner, -1, left + inner,
                size, right, size, 1, right + inner, size);
    return true;
}

static void add_entries(const Tie *row, const Tie *column, double value, Entries *entries)
{
    for (int j = 0; j < column->count; j++)
        for (int i = 0; i < row->count; i++) {
            if (row->weight[i] == 0 || column->weight[j] == 0)
                continue;
            if (entries->values) {
                entries->rows[entries->count] = row->first + i;
                entries->columns[entries->count] = column->first + j;
                entries->values[entries->count] = row->weight[i] * value * column->weight[j];
            }
            entries->count++;
        }
}

/* Only counts them, if they have no room. */
static void list_entries(const Condensed *condensed, Entries *entries)
{
    entries->count = 0;
    for (int b = 0; b < condensed->block_count; b++) {
        const Block *block = &condensed->blocks[b];
        for (int j = block->inner; j < block->size; j++)
            for (int i = block->inner; i < block->size; i++)
                add_entries(&block->ties[i - block->inner], &block->ties[j - block->inner],
                            block->matrix[(size_t)j * block->size + i], entries);
    }
}

static void set_control(double *control)
{
    umfpack_di_defaults(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    control[UMFPACK_IRSTEP] = 0;
}

static Entries make_entries(int count, int columns)
{
    return (Entries){0, NEW_ARRAY(int, count), NEW_ARRAY(int, columns), NEW_ARRAY(double, count)};
}

static void free_entries(Entries *entries)
{
    free(entries->rows);
    free(entries->columns);
    free(entries->values);
}

/* Sets places[unknown] by nested dissection. */
static bool dissect(int n, const Entries *packed, idx_t *places)
{
    idx_t size = n, *first = NEW_ARRAY(idx_t, n + 1), *order = NEW_ARRAY(idx_t, n);
    idx_t *neighbours = NEW_ARRAY(idx_t, packed->columns[n]);
    for (int j = 0; j < n; j++) {
        first[j + 1] = first[j];
        for (int k = packed->columns[j]; k < packed->columns[j + 1]; k++)
            if (packed->rows[k] != j)
                neighbours[first[j + 1]++] = packed->rows[k];
    }
    const int status = METIS_NodeND(&size, first, neighbours, NULL, NULL, order, places);
    free(first);
    free(order);
    free(neighbours);
    return status == METIS_OK;
}

/* A multiplier has no diagonal until its neighbours are eliminated. Put after them, it needs no
 * pivot off the diagonal, which would multiply the fill. */
static int analyse(Condensed *condensed, const Entries *packed, const double *control)
{
    const int n = condensed->shared_count, ordinary = n - condensed->multiplier_count;
    idx_t *places = NEW_ARRAY(idx_t, n);
    int *order = NEW_ARRAY(int, n), status = UMFPACK_ERROR_ordering_failed;
    KeyedList list = {0};
    if (dissect(n, packed, places)) {
        for (int j = 0; j < n; j++) {
            idx_t place = places[j];
            for (int k = packed->columns[j]; j >= ordinary && k < packed->columns[j + 1]; k++)
                place = places[packed->rows[k]] > place ? places[packed->rows[k]] : place;
            keyed_add(&list, 2 * place + (j >= ordinary), j);
        }
        keyed_sort(&list);
        for (size_t k = 0; k < list.count; k++)
            order[k] = (int)list.items[k].value;
        status = umfpack_di_qsymbolic(n, n, packed->columns, packed->rows, packed->values, order,
                                      &condensed->symbolic, control, NULL);
    }
    free(list.items);
    free(places);
    free(order);
    return status;
}

static void *gathered(const Comm *comm, void *items, int count, size_t size, int *total)
{
    void *all = comm_gather_all(comm, items, count, size, total);
    free(items);
    return all;
}

/* Those of all ranks. */
static Entries collect_entries(const Condensed *condensed)
{
    Entries own = {0}, all;
    list_entries(condensed, &own);
    own = make_entries(own.count, own.count);
    list_entries(condensed, &own);
    all.rows = gathered(condensed->comm, own.rows, own.count, sizeof(int), &all.count);
    all.columns = gathered(condensed->comm, own.columns, own.count, sizeof(int), &all.count);
    all.values = gathered(condensed->comm, own.values, own.count, sizeof(double), &all.count);
    return all;
}

static bool factor_shared(Condensed *condensed)
{
    const int n = condensed->shared_count;
    double control[UMFPACK_CONTROL];
    set_control(control);
    umfpack_di_free_numeric(&condensed->numeric);
    Entries loose = collect_entries(condensed);
    if (condensed->comm->rank > 0) {
        free_entries(&loose);
        return true;
    }
    Entries packed = make_entries(loose.count, n + 1);
    int status =
        umfpack_di_triplet_to_col(n, n, loose.count, loose.rows, loose.columns, loose.values,
                                  packed.columns, packed.rows, packed.values, NULL);
    free_entries(&loose);
    if (status == UMFPACK_OK && !condensed->symbolic)
        status = analyse(condensed, &packed, control);
    if (status == UMFPACK_OK)
        status = umfpack_di_numeric(packed.columns, packed.rows, packed.values, condensed->symbolic,
                                    &condensed->numeric, control, NULL);
    free_entries(&packed);
    return status == UMFPACK_OK;
}

bool condensed_factor(Condensed *condensed)
{
    bool ok = true;
    for (int b = 0; ok && b < condensed->block_count; b++)
        ok = condense(&condensed->blocks[b]);
    return !comm_any(condensed->comm, !ok) &&
           (condensed->shared_count == 0 || !comm_any(condensed->comm, !factor_shared(condensed)));
}

static void eliminate(const Block *block, double *right)
{
    const int size = block->size, inner = block->inner;
    double *outer = block->values + inner;
    if (inner > 0) {
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', inner, 1, block->matrix, size, block->pivots,
                            block->values, size);
        cblas_dgemv(CblasColMajor, CblasNoTrans, size - inner, inner, -1, block->matrix + inner,
                    size, block->values, 1, 1, outer, 1);
    }
    for (int i = 0; i < size - inner; i++)
        for (int k = 0; k < block->ties[i].count; k++)
            right[block->ties[i].first + k] += block->ties[i].weight[k] * outer[i];
}

static void substitute(const Block *block, const double *shared)
{
    const int size = block->size, inner = block->inner;
    double *outer = block->values + inner;
    for (int i = 0; i < size - inner; i++) {
        outer[i] = 0;
        for (int k = 0; k < block->ties[i].count; k++)
            outer[i] += block->ties[i].weight[k] * shared[block->ties[i].first + k];
    }
    if (inner > 0)
        cblas_dgemv(CblasColMajor, CblasNoTrans, inner, size - inner, -1,
                    block->matrix + (size_t)inner * size, size, outer, 1, 1, block->values, 1);
}

void condensed_solve(const Condensed *condensed)
{
    const int n = condensed->shared_count;
    double control[UMFPACK_CONTROL], *right = NEW_ARRAY(double, 2 * n), *shared = right + n;
    set_control(control);
    for (int b = 0; b < condensed->block_count; b++)
        eliminate(&condensed->blocks[b], right);
    comm_sum(condensed->comm, right, n);
    if (n > 0 && condensed->comm->rank == 0)
        umfpack_di_solve(UMFPACK_A, NULL, NULL, NULL, shared, right, condensed->numeric, control,
                         NULL);
    comm_broadcast(condensed->comm, 0, shared, n * sizeof *shared);
    for (int b = 0; b < condensed->block_count; b++)
        substitute(&condensed->blocks[b], shared);
    free(right);
}
