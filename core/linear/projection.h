/* Solves a series of systems with one matrix, starting each from the best combination of the
 * latest solutions. */
#ifndef LOBATTO_LINEAR_PROJECTION_H
#define LOBATTO_LINEAR_PROJECTION_H

#include "linear/system.h"

enum { MAX_PROJECTION_VECTORS = 32 };

typedef struct Projection Projection;

/* Remembers up to `capacity` solutions, which may be 0. Borrows the system. */
Projection *projection_create(const System *system, int capacity);
void projection_destroy(Projection *projection);

/* Sets the continuous x to the solution of A x = b, for an assembled b, and overwrites b.
 * Collective. */
SolveReport projection_solve(Projection *projection, Accuracy accuracy, Vec *b, Vec *x);

#endif
