/* The pressure space of the P_N/P_(N-2) method (Maday and Patera, 1989; Deville, Fischer and
 * Mund, chapter 6). It is discontinuous, on the n - 2 Gauss-Legendre points of each element. The
 * divergence operator and the consistent Poisson operator are
 *
 *     q' D u = the integral of q div u,     E = D inv(B) D',
 *
 * where the mass matrix B includes the relative density, and inv(B) is 0 at the velocity's
 * Dirichlet nodes. A pressure field is Vec[batch][Gauss point]. It has one copy of each value,
 * so local and assembled are the same. */
#ifndef LOBATTO_SEM_STAGGERED_H
#define LOBATTO_SEM_STAGGERED_H

#include "sem/coupled.h"
#include "sem/gradient.h"
#include "sem/piola.h"

typedef struct {
    const Space *space;      /* of the velocity; borrowed */
    const Coupled *momentum; /* for its mass, masks and constraints; borrowed */
    int points;              /* per element */
    size_t size;             /* of a pressure field */
    Interpolator *to_nodes;  /* from the Gauss points */
    Mapping *mapping;        /* on them */
    Piola *piola;            /* for the conservative D, or NULL */
    Interpolator *weak;
    Vec **defects;     /* [batch] -> [axis][Gauss point] what D makes of a unit flow; NULL for 0 */
    Gradient *classic; /* for D on the Gauss points, or NULL */
    Vec *on_axis; /* [batch] if there are both: 1 for the elements that take the first, else 0 */
    Restriction *restriction;  /* of the pressure */
    Vec *mass;                 /* of the pressure */
    InverseMass *inverse_mass; /* of the velocity */
    Vec *const
        *work; /* [component] velocity fields; borrowed, and overwritten by the whole-field calls */
    Vec *fluxes, *widened; /* scratch: [direction][point], and [Gauss point] */
} Staggered;

/* With `classic`, D is conservative only in the elements on an axis. Collective. */
Staggered *staggered_create(const Coupled *momentum, Vec *const *work, bool classic);
void staggered_destroy(Staggered *staggered);

/* Follows a change in the geometry. Collective. */
void staggered_refresh(Staggered *staggered);

/* out[component][point] = D' p[Gauss point] on one batch, local. */
void staggered_force_batch(const Staggered *staggered, int batch, const Vec *p, Vec *const *out);

/* out = factor D u, for a continuous u. */
void staggered_divergence(const Staggered *staggered, double factor, Vec *const *u, Vec *out);

/* u += inv(B) D' p, for a continuous u. Collective. */
void staggered_correct(const Staggered *staggered, const Vec *p, Vec *const *u);

/* The same for the p of a staggered_apply that was the last call, at a part of the cost. */
void staggered_correct_as_applied(const Staggered *staggered, Vec *const *u);

/* out = E p, with p in one precision and the other pointer NULL. Collective. */
void staggered_apply(const Staggered *staggered, const Vec *p, const VecF *p_single, Vec *out);

#endif
