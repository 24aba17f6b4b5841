/* The Piola transform at the GLL nodes of one batch. A vector u has the contravariant fluxes
 *
 *     U_d = J (grad r_d) . u,     times the radius if axisymmetric,
 *
 * through the surfaces r_d = constant, and J div u is the sum of dU_d/dr_d. On a face, U_d needs
 * nothing but the face's own shape, so two neighbours agree on it. */
#ifndef LOBATTO_SEM_PIOLA_H
#define LOBATTO_SEM_PIOLA_H

#include "sem/space.h"

typedef struct Piola Piola;

enum { ALL_PLANES = -1 };

/* Borrows the space. The cofactors of curved elements are either `stored`, and must then be
 * refreshed when the mesh moves, or found anew in the space's mapping at each call. */
Piola *piola_create(const Space *space, bool stored);
void piola_destroy(Piola *piola);
void piola_refresh(Piola *piola, int batch);

/* For how many axes c, from the first, the metric identity, sum over d of d(J dr_d/dx_c)/dr_d = 0,
 * may fail on a batch. The interpolants meet it only if the shape is of low degree. Where it fails,
 * a uniform flow along c has a divergence. */
int piola_inexact_axes(const Space *space, int batch);

/* means[axis] of u[axis][point], times factor[point] if given, over each element of a batch. */
void piola_means(const Space *space, int batch, const Vec *factor, Vec *const *u, Vec *means);

/* u[axis][point], times factor[point] if given -> fluxes[direction][point]; and the transpose.
 * The fluxes are those of ALL_PLANES, or of one plane t = constant, taken in order. */
void piola_fluxes(const Piola *piola, int batch, int plane, const Vec *factor, Vec *const *u,
                  Vec *fluxes);
void piola_fluxes_transpose(const Piola *piola, int batch, int plane, const Vec *fluxes,
                            Vec *const *u);

/* Sets divergence[point] to the sum of dU_d/dr_d, by way of the fluxes; and the transpose. */
void piola_divergence(const Piola *piola, int batch, Vec *const *u, Vec *fluxes, Vec *divergence);
void piola_divergence_transpose(const Piola *piola, int batch, const Vec *divergence, Vec *fluxes,
                                Vec *const *u);

#endif
