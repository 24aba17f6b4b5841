/* The Helmholtz operator in weak form (Deville, Fischer and Mund, chapter 4),
 *
 *     H = diffusion A + reaction B + C,     v' A u = the integral of grad v . grad u,
 *
 * with the stiffness matrix A, the diagonal mass matrix B, and any further diagonal C: the Robin
 * coefficient times the area, a drag, a hoop stress. */
#ifndef LOBATTO_SEM_HELMHOLTZ_H
#define LOBATTO_SEM_HELMHOLTZ_H

#include "sem/laplacian.h"
#include "sem/mask.h"

/* Plain data; all pointers are borrowed. */
typedef struct {
    const Laplacian *laplacian;
    const Mask *mask; /* the Dirichlet nodes */
    double diffusion, reaction;
    const Vec *extra; /* C, local, or NULL */
} Helmholtz;

/* The size of H in the domain's units. Single precision applies H / scale. */
double helmholtz_scale(const Helmholtz *helmholtz);

/* The coefficients of H / scale in those units; they add up to 1. */
void helmholtz_coefficients_single(const Helmholtz *helmholtz, float *diffusion, float *reaction);

/* out[point] = H u[point] on one batch; u is continuous, and out local and unmasked. Returns the
 * lanes' u' H u. */
Vec helmholtz_batch(const Helmholtz *helmholtz, int batch, const Vec *u, Vec *out);
VecF helmholtz_batch_single(const Helmholtz *helmholtz, int batch, const VecF *u, VecF *out);

/* out = H u on whole fields; u is continuous, and out assembled and masked. u is given in one
 * precision, and the other pointer is NULL; the arithmetic is double. Collective. */
void helmholtz_apply(const Helmholtz *helmholtz, const Vec *u, const VecF *u_single, Vec *out);

#endif
