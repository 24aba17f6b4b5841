/* Takes the place of sparse_amg.c in a build without hypre. The cycle is then an exact solve, for
 * which every rank factors the whole matrix. */
#include "linear/sparse_amg.h"

#include "base/memory.h"

struct SparseAmg {
    SparseSolver *solver;
};

SparseAmg *sparse_amg_create(const Comm *comm, const SparseMatrix *matrix, Error *error)
{
    SparseAmg *amg = NEW(SparseAmg);
    amg->solver = sparse_solver_create(comm, matrix, error);
    if (amg->solver)
        return amg;
    free(amg);
    return NULL;
}

void sparse_amg_destroy(SparseAmg *amg)
{
    if (amg)
        sparse_solver_destroy(amg->solver);
    free(amg);
}

void sparse_amg_cycle(SparseAmg *amg, double *values)
{
    sparse_solve(amg->solver, values);
}
