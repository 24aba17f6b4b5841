/* The linear part of Newton's method on the steady equations: (shift M - dF/dx) step = F, at the
 * equations' anchor. All calls are collective. */
#ifndef LOBATTO_SOLVE_NEWTON_STEP_H
#define LOBATTO_SOLVE_NEWTON_STEP_H

#include "linear/gmres.h"
#include "solve/steady_equations.h"

typedef struct {
    const Equations *equations; /* borrowed */
    Inverse *inverse;
    Gmres *outer, *inner;
    int depth;                  /* of the inner one, where it preconditions the outer */
    bool usable;                /* the inverse has been made */
    Vec *weight, *moved, *push; /* `push` is the response to a unit driving force */

    /* Of the solve in hand. */
    const Vec *residual;
    Error *error;
    bool failed, renewed, converged;
    int products;
} NewtonStep;

NewtonStep *newton_step_create(const Equations *equations);
void newton_step_destroy(NewtonStep *solver);

/* Factors from an earlier state are tried first if `reuse`. An iterative solve reduces the residual
 * by `reduction`, or clears `converged`. */
bool newton_step_solve(NewtonStep *solver, const Vec *residual, bool reuse, double reduction,
                       Vec *step, Error *error);

/* x is the approximate inverse times f. */
bool newton_step_estimate(NewtonStep *solver, const Vec *f, Vec *x, Error *error);

/* The norm that the last solve reduced. */
double newton_step_norm(const NewtonStep *solver, const Vec *f);

#endif
