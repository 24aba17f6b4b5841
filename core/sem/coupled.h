/* The implicit operator of a scalar or a vector: a Helmholtz operator for each component, unless
 * the stress form or constraints couple them. */
#ifndef LOBATTO_SEM_COUPLED_H
#define LOBATTO_SEM_COUPLED_H

#include "sem/constraints.h"
#include "sem/dilatation.h"
#include "sem/helmholtz.h"
#include "sem/stress.h"

/* Plain data; all pointers are borrowed. */
typedef struct {
    int count;
    Helmholtz parts[MAX_COMPONENTS]; /* they differ at most in mask and extra diagonal */
    const Stress *stress;            /* replaces their Laplacian; or NULL */
    const Constraints *constraints;  /* or NULL */
    const Dilatation *dilatation;    /* adds to the stress, in double precision only; or NULL */
} Coupled;

/* u and out are [component][point] of one batch; u is continuous, and out local. Single precision
 * applies the operator over its scale. Both return the lanes' u' out. */
Vec coupled_batch(const Coupled *coupled, int batch, Vec *const *u, Vec *const *out);
VecF coupled_batch_single(const Coupled *coupled, int batch, VecF *const *u, VecF *const *out);

/* Assembles whole local fields and applies the constraints, but not the masks. Collective. */
void coupled_assemble(const Coupled *coupled, Vec *const *u, const Pipeline *pipeline);
void coupled_assemble_single(const Coupled *coupled, VecF *const *u, const Pipeline *pipeline);

/* As restriction_make_continuous, and the result satisfies the constraints. Collective. */
void coupled_average(const Coupled *coupled, Vec *const *u);

#endif
