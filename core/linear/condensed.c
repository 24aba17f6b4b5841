/* Static condensation (Deville, Fischer and Mund, section 4.5). With its inner unknowns first, a
 * block is [A B; C D]. It is overwritten by
 *
 *     [the LU factors of A, inv(A) B; C, S],     S = D - C inv(A) B.
 *
 * The Schur complements S add up to a sparse matrix in the shared unknowns, which rank 0
 * factors. A solve for the right-hand side [f; g] is
 *
 *     (the sum of S) y = the sum of (g - C inv(A) f),     x = inv(A) f - inv(A) B y. */
#include "linear/condensed.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "base/memory.h"
#include "base/validity.h"

typedef struct {
    bool upper; /* only that triangle is wanted */
    int64_t count;
    SparseEntry *items;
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
    sparse_lu_destroy(condensed->lu);
    cholesky_destroy(condensed->cholesky);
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
            if (row->weight[i] == 0 || column->weight[j] == 0 ||
                (entries->upper && row->first + i > column->first + j))
                continue;
            if (entries->items)
                entries->items[entries->count] = (SparseEntry){
                    row->first + i, column->first + j, row->weight[i] * value * column->weight[j]};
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

static FactorStatus factor_sum(Condensed *condensed, Triplets *sum)
{
    if (condensed->definite) {
        FactorStatus status = FACTOR_OK;
        cholesky_destroy(condensed->cholesky);
        condensed->cholesky = cholesky_create(condensed->shared_count, sum, &status);
        return status;
    }
    if (!condensed->lu)
        condensed->lu = sparse_lu_create(condensed->shared_count, condensed->multiplier_count);
    return sparse_lu_factor(condensed->lu, sum);
}

static FactorStatus factor_shared(Condensed *condensed)
{
    const bool first = condensed->comm->rank == 0;
    Entries own = {.upper = condensed->definite};
    list_entries(condensed, &own);
    own.items = NEW_ARRAY(SparseEntry, own.count);
    list_entries(condensed, &own);
    Triplets all = triplets_gather(condensed->comm, own.items, own.count, 0, first);
    free(own.items);
    ASSERT_VALID(triplets_are_valid(&all, condensed->shared_count));
    FactorStatus status = first ? factor_sum(condensed, &all) : FACTOR_OK;
    triplets_destroy(&all);
    comm_broadcast(condensed->comm, 0, &status, sizeof status);
    return status;
}

bool condensed_factor(Condensed *condensed)
{
    bool ok = true;
    for (int b = 0; ok && b < condensed->block_count; b++)
        ok = condense(&condensed->blocks[b]);
    condensed->status = comm_any(condensed->comm, !ok) ? FACTOR_SINGULAR
                        : condensed->shared_count > 0  ? factor_shared(condensed)
                                                       : FACTOR_OK;
    return condensed->status == FACTOR_OK;
}

static void eliminate(const Block *block, double *rhs)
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
            rhs[block->ties[i].first + k] += block->ties[i].weight[k] * outer[i];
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
    double *rhs = NEW_ARRAY(double, 2 * (size_t)n), *shared = rhs + n;
    for (int b = 0; b < condensed->block_count; b++)
        eliminate(&condensed->blocks[b], rhs);
    comm_sum(condensed->comm, rhs, n);
    if (condensed->cholesky) {
        memcpy(cholesky_rhs(condensed->cholesky), rhs, n * sizeof *rhs);
        memcpy(shared, cholesky_solve(condensed->cholesky), n * sizeof *shared);
    } else if (condensed->lu) {
        sparse_lu_solve(condensed->lu, rhs, shared);
    }
    comm_broadcast(condensed->comm, 0, shared, n * sizeof *shared);
    for (int b = 0; b < condensed->block_count; b++)
        substitute(&condensed->blocks[b], shared);
    free(rhs);
}
