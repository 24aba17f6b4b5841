/* The linear part of Newton's method on the steady equations: J step = F, with J as in
 * Linearisation. Residuals are assembled, and steps continuous. All calls are collective. */
#ifndef LOBATTO_SOLVE_STEADY_NEWTON_STEP_H
#define LOBATTO_SOLVE_STEADY_NEWTON_STEP_H

#include "linear/bordering.h"
#include "linear/gmres.h"
#include "solve/steady/preconditioner.h"

typedef struct {
    const Linearisation *linearisation; /* borrowed */
    const Equations *equations;         /* its own */
    Preconditioner *preconditioner;
    Bordering *bordering; /* extends that to the scalar unknowns */
    bool usable;          /* both have been updated */
    Gmres *outer, *inner;
    int depth;  /* of the inner one, where it preconditions the outer */
    int stalls; /* solves in a row that an Oseen preconditioner has left unconverged */
    BlockVector weight, perturbed;
    Effort *effort; /* borrowed */

    /* Of the solve in hand. */
    BlockVector residual;
    Error *error;
    bool failed, updated, converged;
    int products;
} NewtonStep;

/* Borrows both; the second is effort[work]. */
NewtonStep *newton_step_create(const Linearisation *linearisation, Effort *effort);
void newton_step_destroy(NewtonStep *solver);

/* Factors from an earlier state are tried first if `reuse`. An iterative solve reduces the residual
 * by `reduction`, or clears `converged`. */
bool newton_step_solve(NewtonStep *solver, BlockVector residual, bool reuse, double reduction,
                       BlockVector step, Error *error);

static inline bool newton_step_is_exact(const NewtonStep *solver)
{
    return solver->preconditioner->kind == PRECONDITIONER_FACTORS;
}

/* Sets x to the preconditioner times f. */
bool newton_step_precondition(NewtonStep *solver, BlockVector f, BlockVector x, Error *error);

/* The norm that the last solve reduced. */
double newton_step_norm(const NewtonStep *solver, BlockVector f);

#endif
