/* Every rank factors the whole matrix, so that a solve needs one sum over the ranks. */
#include "linear/sparse.h"

#include <string.h>

#include "base/memory.h"
#include "base/sort.h"

#include "linear/factors.h"

struct SparseSolver {
    Comm comm;
    int size, unknown_count, *unknowns;
    Cholesky *cholesky;
};

static bool lists(const SparseMatrix *matrix, int unknown)
{
    const int place = sorted_place(matrix->unknowns, matrix->unknown_count, unknown);
    return place >= 0 && place < matrix->unknown_count && matrix->unknowns[place] == unknown;
}

bool sparse_matrix_is_valid(const SparseMatrix *matrix)
{
    bool valid = matrix->entry_count >= 0 && matrix->unknown_count >= 0;
    for (int k = 0; valid && k < matrix->unknown_count; k++)
        valid = matrix->unknowns[k] > (k > 0 ? matrix->unknowns[k - 1] : -1) &&
                matrix->unknowns[k] < matrix->size;
    for (int k = 0; valid && k < matrix->entry_count; k++) {
        const SparseEntry entry = matrix->entries[k];
        valid =
            entry.row <= entry.column && lists(matrix, entry.row) && lists(matrix, entry.column);
    }
    return valid;
}

static Triplets gather_matrix(const Comm *comm, const SparseMatrix *matrix)
{
    Triplets all = triplets_gather(comm, matrix->entries, matrix->entry_count, matrix->size, true);
    bool *used = NEW_ARRAY(bool, matrix->size);
    for (int64_t k = 0; k < all.count; k++)
        used[all.rows[k]] = true;
    for (int k = 0; k < matrix->size; k++)
        if (!used[k])
            triplets_add(&all, (SparseEntry){k, k, 1});
    free(used);
    return all;
}

SparseSolver *sparse_solver_create(const Comm *comm, const SparseMatrix *matrix, Error *error)
{
    SparseSolver *solver = NEW(SparseSolver);
    solver->comm = *comm;
    solver->size = matrix->size;
    solver->unknown_count = matrix->unknown_count;
    solver->unknowns = NEW_ARRAY(int, matrix->unknown_count);
    for (int k = 0; k < matrix->unknown_count; k++)
        solver->unknowns[k] = matrix->unknowns[k];
    Triplets whole = gather_matrix(comm, matrix);
    FactorStatus status = FACTOR_OK;
    solver->cholesky = cholesky_create(matrix->size, &whole, &status);
    char *name = string_format("the coarse problem of %d unknowns", matrix->size);
    const bool factored = factor_report(status, name, error);
    free(name);
    if (comm_agree(comm, factored, error))
        return solver;
    sparse_solver_destroy(solver);
    return NULL;
}

void sparse_solver_destroy(SparseSolver *solver)
{
    if (!solver)
        return;
    cholesky_destroy(solver->cholesky);
    free(solver->unknowns);
    free(solver);
}

void sparse_solve(SparseSolver *solver, double *values)
{
    double *rhs = memset(cholesky_rhs(solver->cholesky), 0, solver->size * sizeof *rhs);
    for (int k = 0; k < solver->unknown_count; k++)
        rhs[solver->unknowns[k]] = values[k];
    comm_sum(&solver->comm, rhs, solver->size);
    const double *solution = cholesky_solve(solver->cholesky);
    for (int k = 0; k < solver->unknown_count; k++)
        values[k] = solution[solver->unknowns[k]];
}
