#include "linear/factors.h"

#include <cholmod.h>
#include <math.h>
#include <metis.h>
#include <umfpack.h>

#include "base/memory.h"
#include "base/process_guard.h"
#include "base/sort.h"

enum { FEW_ENTRIES = 50000 };

bool factor_report(FactorStatus status, const char *matrix, Error *error)
{
    static const char *const reasons[] = {
        [FACTOR_SINGULAR] = "it is singular; check that the boundary conditions fix every field",
        [FACTOR_INDEFINITE] = "it is not positive definite; check for negative coefficients and "
                              "for badly distorted elements",
        [FACTOR_NOT_FINITE] = "it holds values that are not finite; check the properties and the "
                              "statements",
        [FACTOR_NO_MEMORY] = "the memory ran out; give the run more, or use fewer elements or a "
                             "lower NORDER",
        [FACTOR_TOO_LARGE] = "it has more entries than the libraries can count; use fewer "
                             "elements or a lower NORDER",
        [FACTOR_REFUSED] = "SuiteSparse or METIS refused it; this is a fault of the program, so "
                           "please report it"};
    return status == FACTOR_OK ||
           error_failure(error, "%s could not be factored: %s", matrix, reasons[status]);
}

/* The libraries would take such a matrix for singular, or for sound. */
static FactorStatus check_finite(const double *values, int64_t count)
{
    for (int64_t k = 0; k < count; k++)
        if (!isfinite(values[k]))
            return FACTOR_NOT_FINITE;
    return FACTOR_OK;
}

/* LU ------------------------------------------------------------------------------------------ */

struct SparseLu {
    int size, multiplier_count;
    void *symbolic, *numeric;
    double control[UMFPACK_CONTROL];
    int64_t *index_work; /* [size] */
    double *work;        /* [size] */
};

/* Compressed columns: those of column j are entries first[j] to first[j + 1] - 1. */
typedef struct {
    int64_t *first, *rows;
    double *values;
} Columns;

static Columns columns_create(int size, int64_t count, int parts)
{
    return (Columns){NEW_ARRAY(int64_t, (size_t)size + 1), NEW_ARRAY(int64_t, count),
                     NEW_ARRAY(double, parts *count)};
}

static void columns_destroy(Columns *columns)
{
    free(columns->first);
    free(columns->rows);
    free(columns->values);
}

static FactorStatus from_umfpack(int64_t status)
{
    return status == UMFPACK_OK                        ? FACTOR_OK
           : status == UMFPACK_WARNING_singular_matrix ? FACTOR_SINGULAR
           : status == UMFPACK_ERROR_out_of_memory     ? FACTOR_NO_MEMORY
                                                       : FACTOR_REFUSED;
}

SparseLu *sparse_lu_create(int size, int multiplier_count)
{
    SparseLu *lu = NEW(SparseLu);
    *lu = (SparseLu){.size = size,
                     .multiplier_count = multiplier_count,
                     .index_work = NEW_ARRAY(int64_t, size),
                     .work = NEW_ARRAY(double, size)};
    umfpack_dl_defaults(lu->control);
    lu->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    lu->control[UMFPACK_IRSTEP] = 0;
    return lu;
}

void sparse_lu_destroy(SparseLu *lu)
{
    if (!lu)
        return;
    umfpack_dl_free_symbolic(&lu->symbolic);
    umfpack_dl_free_numeric(&lu->numeric);
    free(lu->index_work);
    free(lu->work);
    free(lu);
}

/* Sets places[unknown] by nested dissection. METIS is mostly built to count in 32 bits. */
static FactorStatus dissect(int n, const Columns *matrix, idx_t *places)
{
    if (matrix->first[n] >= IDX_MAX)
        return FACTOR_TOO_LARGE;
    idx_t size = n, *first = NEW_ARRAY(idx_t, (size_t)n + 1), *order = NEW_ARRAY(idx_t, n);
    idx_t *neighbours = NEW_ARRAY(idx_t, matrix->first[n]);
    for (int j = 0; j < n; j++) {
        first[j + 1] = first[j];
        for (int64_t k = matrix->first[j]; k < matrix->first[j + 1]; k++)
            if (matrix->rows[k] != j)
                neighbours[first[j + 1]++] = (idx_t)matrix->rows[k];
    }
    ProcessGuard *guard = process_guard_begin();
    const int status = METIS_NodeND(&size, first, neighbours, NULL, NULL, order, places);
    process_guard_end(guard);
    free(first);
    free(order);
    free(neighbours);
    return status == METIS_OK             ? FACTOR_OK
           : status == METIS_ERROR_MEMORY ? FACTOR_NO_MEMORY
                                          : FACTOR_REFUSED;
}

/* A multiplier has no diagonal until its neighbours are eliminated. Put after them, it needs no
 * pivot off the diagonal, which would multiply the fill. */
static FactorStatus analyse(SparseLu *lu, const Columns *matrix)
{
    const int n = lu->size, ordinary = n - lu->multiplier_count;
    idx_t *places = NEW_ARRAY(idx_t, n);
    int64_t *order = NEW_ARRAY(int64_t, n);
    KeyedList list = {0};
    FactorStatus status = dissect(n, matrix, places);
    if (status == FACTOR_OK) {
        for (int j = 0; j < n; j++) {
            int64_t place = places[j];
            for (int64_t k = matrix->first[j]; j >= ordinary && k < matrix->first[j + 1]; k++)
                place = places[matrix->rows[k]] > place ? places[matrix->rows[k]] : place;
            keyed_add(&list, 2 * place + (j >= ordinary), j);
        }
        keyed_sort(&list);
        for (size_t k = 0; k < list.count; k++)
            order[k] = list.items[k].value;
        status =
            from_umfpack(umfpack_dl_qsymbolic(n, n, matrix->first, matrix->rows, matrix->values,
                                              order, &lu->symbolic, lu->control, NULL));
    }
    free(list.items);
    free(places);
    free(order);
    return status;
}

FactorStatus sparse_lu_factor(SparseLu *lu, Triplets *matrix)
{
    const int n = lu->size;
    umfpack_dl_free_numeric(&lu->numeric);
    Columns packed = columns_create(n, matrix->count, 1);
    FactorStatus status = from_umfpack(
        umfpack_dl_triplet_to_col(n, n, matrix->count, matrix->rows, matrix->columns,
                                  matrix->values, packed.first, packed.rows, packed.values, NULL));
    triplets_destroy(matrix);
    if (status == FACTOR_OK)
        status = check_finite(packed.values, packed.first[n]);
    if (status == FACTOR_OK && !lu->symbolic)
        status = analyse(lu, &packed);
    if (status == FACTOR_OK)
        status = from_umfpack(umfpack_dl_numeric(packed.first, packed.rows, packed.values,
                                                 lu->symbolic, &lu->numeric, lu->control, NULL));
    columns_destroy(&packed);
    return status;
}

/* With sound factors and its own work space, this cannot fail. */
void sparse_lu_solve(SparseLu *lu, const double *rhs, double *x)
{
    umfpack_dl_wsolve(UMFPACK_A, NULL, NULL, NULL, x, rhs, lu->numeric, lu->control, NULL,
                      lu->index_work, lu->work);
}

/* UMFPACK takes complex numbers as pairs where it is given no array of imaginary parts. */
FactorStatus sparse_solve_complex(int size, const Triplets *matrix, const double *imaginary,
                                  const double _Complex *rhs, double _Complex *x)
{
    double *pairs = NEW_ARRAY(double, 2 * matrix->count);
    for (int64_t k = 0; k < matrix->count; k++) {
        pairs[2 * k] = matrix->values[k];
        pairs[2 * k + 1] = imaginary[k];
    }
    Columns a = columns_create(size, matrix->count, 2);
    void *symbolic = NULL, *numeric = NULL;
    FactorStatus status = from_umfpack(
        umfpack_zl_triplet_to_col(size, size, matrix->count, matrix->rows, matrix->columns, pairs,
                                  NULL, a.first, a.rows, a.values, NULL, NULL));
    free(pairs);
    if (status == FACTOR_OK)
        status = check_finite(a.values, 2 * a.first[size]);
    if (status == FACTOR_OK)
        status = from_umfpack(umfpack_zl_symbolic(size, size, a.first, a.rows, a.values, NULL,
                                                  &symbolic, NULL, NULL));
    if (status == FACTOR_OK)
        status = from_umfpack(
            umfpack_zl_numeric(a.first, a.rows, a.values, NULL, symbolic, &numeric, NULL, NULL));
    if (status == FACTOR_OK)
        status =
            from_umfpack(umfpack_zl_solve(UMFPACK_A, a.first, a.rows, a.values, NULL, (double *)x,
                                          NULL, (const double *)rhs, NULL, numeric, NULL, NULL));
    umfpack_zl_free_symbolic(&symbolic);
    umfpack_zl_free_numeric(&numeric);
    columns_destroy(&a);
    return status;
}

/* Cholesky ------------------------------------------------------------------------------------ */

struct Cholesky {
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *rhs, *solution, *work[2];
};

static FactorStatus from_cholmod(int status)
{
    return status == CHOLMOD_OK              ? FACTOR_OK
           : status == CHOLMOD_NOT_POSDEF    ? FACTOR_INDEFINITE
           : status == CHOLMOD_OUT_OF_MEMORY ? FACTOR_NO_MEMORY
           : status == CHOLMOD_TOO_LARGE     ? FACTOR_TOO_LARGE
                                             : FACTOR_REFUSED;
}

/* Each call of CHOLMOD clears the status, so none may follow one that failed. */
static FactorStatus factor_symmetric(Cholesky *cholesky, int size, Triplets *matrix)
{
    cholmod_common *common = &cholesky->common;
    cholmod_triplet list = {.nrow = size,
                            .ncol = size,
                            .nzmax = matrix->count,
                            .nnz = matrix->count,
                            .i = matrix->rows,
                            .j = matrix->columns,
                            .x = matrix->values,
                            .stype = 1,
                            .itype = CHOLMOD_LONG,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE};
    cholmod_sparse *whole = cholmod_l_triplet_to_sparse(&list, 0, common);
    triplets_destroy(matrix);
    /* Minimum degree, and nested dissection too where it may leave less fill. */
    common->nmethods = whole && whole->nzmax > FEW_ENTRIES ? 3 : 2;
    ProcessGuard *guard = process_guard_begin();
    cholesky->factor = whole ? cholmod_l_analyze(whole, common) : NULL;
    process_guard_end(guard);
    if (cholesky->factor)
        cholmod_l_factorize(whole, cholesky->factor, common);
    if (common->status == CHOLMOD_OK)
        cholesky->rhs = cholmod_l_zeros(size, 1, CHOLMOD_REAL, common);
    /* The first solve takes the memory that the others use, so they cannot fail. */
    if (cholesky->rhs)
        cholesky_solve(cholesky);
    const FactorStatus status = from_cholmod(common->status);
    cholmod_l_free_sparse(&whole, common);
    return status;
}

Cholesky *cholesky_create(int size, Triplets *matrix, FactorStatus *status)
{
    Cholesky *cholesky = NEW(Cholesky);
    cholmod_l_start(&cholesky->common);
    cholesky->common.print = 0;
    *status = check_finite(matrix->values, matrix->count);
    if (*status == FACTOR_OK)
        *status = factor_symmetric(cholesky, size, matrix);
    triplets_destroy(matrix);
    if (*status == FACTOR_OK)
        return cholesky;
    cholesky_destroy(cholesky);
    return NULL;
}

void cholesky_destroy(Cholesky *cholesky)
{
    if (!cholesky)
        return;
    cholmod_common *common = &cholesky->common;
    cholmod_l_free_factor(&cholesky->factor, common);
    cholmod_l_free_dense(&cholesky->rhs, common);
    cholmod_l_free_dense(&cholesky->solution, common);
    cholmod_l_free_dense(&cholesky->work[0], common);
    cholmod_l_free_dense(&cholesky->work[1], common);
    cholmod_l_finish(common);
    free(cholesky);
}

double *cholesky_rhs(Cholesky *cholesky)
{
    return cholesky->rhs->x;
}

const double *cholesky_solve(Cholesky *cholesky)
{
    const bool solved =
        cholmod_l_solve2(CHOLMOD_A, cholesky->factor, cholesky->rhs, NULL, &cholesky->solution,
                         NULL, &cholesky->work[0], &cholesky->work[1], &cholesky->common);
    /* CHOLMOD narrows its work space to the one right-hand side, and would then replace it. */
    cholmod_dense *work = cholesky->work[0];
    if (solved && work && work->ncol > 0)
        work->nrow = work->d = work->nzmax / work->ncol;
    return solved ? cholesky->solution->x : NULL;
}
