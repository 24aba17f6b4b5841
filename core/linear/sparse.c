/* Every rank factors the whole matrix with CHOLMOD, so that a solve needs one sum over the ranks.
 */
#include "linear/sparse.h"

#include <cholmod.h>
#include <string.h>

#include "base/memory.h"

enum { FEW_ENTRIES = 50000 };

struct SparseSolver {
    Comm comm;
    int unknown_count, *unknowns;
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *right, *solution, *work[2];
};

static void append(cholmod_triplet *list, SparseEntry entry)
{
    ((int *)list->i)[list->nnz] = entry.row;
    ((int *)list->j)[list->nnz] = entry.column;
    ((double *)list->x)[list->nnz++] = entry.value;
}

static cholmod_sparse *gather_matrix(SparseSolver *solver, const SparseMatrix *matrix)
{
    int count = 0;
    SparseEntry *all =
        comm_gather_all(&solver->comm, matrix->entries, matrix->entry_count, sizeof *all, &count);
    cholmod_triplet *list =
        cholmod_allocate_triplet(matrix->size, matrix->size, (size_t)count + (size_t)matrix->size,
                                 1, CHOLMOD_REAL, &solver->common);
    bool *used = NEW_ARRAY(bool, matrix->size);
    for (int k = 0; list && k < count; k++) {
        append(list, all[k]);
        used[all[k].row] = true;
    }
    for (int k = 0; list && k < matrix->size; k++)
        if (!used[k])
            append(list, (SparseEntry){k, k, 1});
    free(used);
    free(all);
    cholmod_sparse *whole = list ? cholmod_triplet_to_sparse(list, 0, &solver->common) : NULL;
    cholmod_free_triplet(&list, &solver->common);
    return whole;
}

SparseSolver *sparse_solver_create(const Comm *comm, const SparseMatrix *matrix, Error *error)
{
    SparseSolver *solver = NEW(SparseSolver);
    cholmod_common *common = &solver->common;
    solver->comm = *comm;
    solver->unknown_count = matrix->unknown_count;
    solver->unknowns = NEW_ARRAY(int, matrix->unknown_count);
    for (int k = 0; k < matrix->unknown_count; k++)
        solver->unknowns[k] = matrix->unknowns[k];
    cholmod_start(common);
    common->print = 0;

    cholmod_sparse *whole = gather_matrix(solver, matrix);
    /* Minimum degree, and nested dissection too where it may leave less fill. */
    common->nmethods = whole && whole->nzmax > FEW_ENTRIES ? 3 : 2;
    solver->factor = whole ? cholmod_analyze(whole, common) : NULL;
    if (solver->factor)
        cholmod_factorize(whole, solver->factor, common);
    const int status = common->status;
    cholmod_free_sparse(&whole, common);
    solver->right = cholmod_zeros(matrix->size, 1, CHOLMOD_REAL, common);
    const bool factored = solver->factor && solver->right && status == CHOLMOD_OK;
    if (!factored)
        error_failure(error, "the coarse problem of %d unknowns could not be factored: %s",
                      matrix->size,
                      status == CHOLMOD_NOT_POSDEF
                          ? "it is not positive definite; check for negative coefficients and "
                            "for badly distorted elements"
                          : "there is too little memory");
    if (comm_agree(comm, factored, error))
        return solver;
    sparse_solver_destroy(solver);
    return NULL;
}

void sparse_solver_destroy(SparseSolver *solver)
{
    if (!solver)
        return;
    cholmod_free_factor(&solver->factor, &solver->common);
    cholmod_free_dense(&solver->right, &solver->common);
    cholmod_free_dense(&solver->solution, &solver->common);
    cholmod_free_dense(&solver->work[0], &solver->common);
    cholmod_free_dense(&solver->work[1], &solver->common);
    cholmod_finish(&solver->common);
    free(solver->unknowns);
    free(solver);
}

void sparse_solve(SparseSolver *solver, double *values)
{
    double *right = memset(solver->right->x, 0, solver->right->nrow * sizeof *right);
    for (int k = 0; k < solver->unknown_count; k++)
        right[solver->unknowns[k]] = values[k];
    comm_sum(&solver->comm, right, (int)solver->right->nrow);
    const bool solved =
        cholmod_solve2(CHOLMOD_A, solver->factor, solver->right, NULL, &solver->solution, NULL,
                       &solver->work[0], &solver->work[1], &solver->common);
    for (int k = 0; k < solver->unknown_count; k++)
        values[k] = solved ? ((const double *)solver->solution->x)[solver->unknowns[k]] : 0;
}
