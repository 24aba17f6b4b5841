/* What Newton's method and its preconditioners share. All calls are collective. */
#ifndef LOBATTO_SOLVE_STEADY_PRECONDITIONER_H
#define LOBATTO_SOLVE_STEADY_PRECONDITIONER_H

#include "solve/steady/steady_equations.h"

/* The matrix J = shift M - dF/dx at the state step.from, where M is capacity B for each field. That
 * state is also the simulation's present one. */
typedef struct {
    const Equations *equations; /* borrowed */
    PseudoStep step;
    double magnitudes[MAX_BLOCKS];       /* against which the changes in a field are measured */
    double difference_steps[MAX_BLOCKS]; /* a change that is small, but is not lost in round-off */
} Linearisation;

typedef enum {
    PRECONDITIONER_FACTORS, /* exact when it has just been updated */
    PRECONDITIONER_OSEEN,   /* knows of convection, and is dear to apply */
    PRECONDITIONER_STOKES   /* does not, and is cheap */
} PreconditionerKind;

/* An approximate inverse of J, without the rows and columns of the scalar unknowns. A kind embeds
 * this as its first member. */
typedef struct Preconditioner Preconditioner;
struct Preconditioner {
    /* Follows the linearisation, which it borrows. */
    bool (*update)(Preconditioner *preconditioner, Error *error);
    /* From an assembled f, sets a continuous x, whose scalars are 0. */
    bool (*apply)(Preconditioner *preconditioner, BlockVector f, BlockVector x, Error *error);
    void (*destroy)(Preconditioner *preconditioner);
    PreconditionerKind kind;
    bool hopeless; /* update failed for a reason that no other state would cure */
};

#endif
