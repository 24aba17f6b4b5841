/* Solves H u = b for a scalar or for the components of a vector. It uses conjugate gradients while
 * those converge quickly, and multigrid once the problem has proved stiff. */
#ifndef LOBATTO_LINEAR_HELMHOLTZ_SOLVER_H
#define LOBATTO_LINEAR_HELMHOLTZ_SOLVER_H

#include "linear/system.h"
#include "sem/coupled.h"

typedef struct HelmholtzSolver HelmholtzSolver;

/* Borrows the operator. */
HelmholtzSolver *helmholtz_solver_create(const Coupled *coupled);
void helmholtz_solver_destroy(HelmholtzSolver *solver);

/* Must be called after the extra diagonals or the Laplacian change; the two numbers are watched. */
void helmholtz_solver_invalidate(HelmholtzSolver *solver);

typedef struct {
    Vec *const *u; /* [component] a continuous guess with the Dirichlet values, then the solution */
    Vec *const *b; /* [component] the local right-hand side, which is overwritten */

    /* If given, this is called to set a batch of u and b just before it is used. */
    void (*prepare)(void *context, int batch);
    void *context;

    Accuracy accuracy; /* for each component */
} HelmholtzProblem;

/* Fails only if the preconditioner cannot be made; convergence is in the report. Collective. */
bool helmholtz_solve(HelmholtzSolver *solver, const HelmholtzProblem *problem, SolveReport *report,
                     Error *error);

#endif
