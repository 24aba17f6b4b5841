/* The convection term in weak form: the integral of v (c . grad f) for each test function v.
 * In an axisymmetric domain it is over the plane, without the radius. */
#ifndef LOBATTO_SEM_CONVECTION_H
#define LOBATTO_SEM_CONVECTION_H

#include "sem/space.h"

typedef struct Convection Convection;

/* For `field_count` fields, of which the first dim are the components of c. They are convected
 * themselves if `self_convected`; the others always are. */
Convection *convection_create(const Space *space, int field_count, bool self_convected,
                              bool dealias);
void convection_destroy(Convection *convection);

/* Says that c is a velocity of the P_N/P_(N-2) scheme. If it is dealiased, the term is then formed
 * with the velocity of solenoidal.h, so that it conserves f, and f^2 too. */
void convection_make_solenoidal(Convection *convection);

/* fields and out are [field][point] of one batch; the fields are continuous; out is local, and set
 * for convected fields. */
void convection_batch(Convection *convection, int batch, Vec *const *fields, Vec *const *out);

/* The ALE form, where c is the velocity relative to a moving mesh. `fluid` is the fluid's own
 * velocity, [axis][point], or NULL if c has none of that. */
void convection_batch_relative(Convection *convection, int batch, Vec *const *fluid,
                               Vec *const *fields, Vec *const *out);

/* For a caller that runs the kernel itself: the fluxes of c[axis][point] on one batch, which last
 * until the next call, and the matrices. */
const Vec *convection_fluxes(Convection *convection, int batch, Vec *const *c);
const ConvectionMatrices *convection_matrices(const Convection *convection);

/* Straight after convection_batch or its ALE form, if solenoidal: adds the fluid's grad-div term
 * (grad_div.h) to its convection, out[axis][point]. `step` is 0 in a steady solve. */
void convection_add_grad_div(Convection *convection, int batch, double step, double frequency,
                             Vec *const *out);

#endif
