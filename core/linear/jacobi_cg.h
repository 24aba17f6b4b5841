/* Conjugate gradients with the diagonal as preconditioner, in single precision, for Helmholtz
 * problems that the mass term dominates. The components of a vector are solved as one system, so
 * that the geometry is read once for all. */
#ifndef LOBATTO_LINEAR_JACOBI_CG_H
#define LOBATTO_LINEAR_JACOBI_CG_H

#include "sem/coupled.h"

typedef struct JacobiCg JacobiCg;

/* Borrows the operator. Collective. */
JacobiCg *jacobi_cg_create(const Coupled *coupled);
void jacobi_cg_destroy(JacobiCg *cg);

/* To be called at first, and when its coefficients have changed. Collective. */
void jacobi_cg_update(JacobiCg *cg);

/* From assembled, masked residuals r[component] whose largest norm is `norm`, iterates until that
 * has fallen by the factor `*reduction`, or `limit` times. Returns the count, and the factor that
 * was reached. Collective. */
int jacobi_cg_iterate(JacobiCg *cg, Vec *const *r, double norm, int limit, double *reduction);

/* Adds what those iterations found to the continuous x[component]. */
void jacobi_cg_add(const JacobiCg *cg, Vec *const *x);

#endif
