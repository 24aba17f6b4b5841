/* The grad-div term, the integral of gamma div u div v (Olshanskii and Reusken, Math. Comp. 73,
 * 2004). It is zero for the true flow. It resists the false one that the pressure of a vortex
 * drives through the two modes of the divergence that the pressure space leaves free.
 *
 * The term is explicit, so gamma follows the spacing dx_d of the nodes:
 *
 *     gamma = rate / (lambda * the sum of 1 / dx_d^2),
 *
 * where lambda is such that no mode decays faster than at `rate`. That is a multiple of the
 * element's own CFL number per unit of time, plus the frequency of the forces: a small wave has a
 * pressure out of all proportion to its speed. */
#ifndef LOBATTO_SEM_GRAD_DIV_H
#define LOBATTO_SEM_GRAD_DIV_H

#include "sem/piola.h"

typedef struct GradDiv GradDiv;

/* Borrows both, and follows the space when it moves. */
GradDiv *grad_div_create(const Space *space, const Piola *piola);
void grad_div_destroy(GradDiv *grad_div);

/* Adds the term to out[axis][point] of a batch: local, and like convection without the radius.
 * fluxes[direction][point] are those of the convecting velocity, and divergence[point], which it
 * overwrites, is piola_divergence of u[axis][point]. The rate is kept stable for a step so long,
 * which is 0 in a steady solve. */
void grad_div_add(GradDiv *grad_div, int batch, const Vec *fluxes, Vec *const *u, Vec *divergence,
                  double step, double frequency, Vec *const *out);

#endif
