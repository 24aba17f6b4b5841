/* The pressure space P_(N-2), on the n - 2 Gauss points of each element and discontinuous, with
 *
 *     D: the integral of q div u,     E = D inv(B) D',
 *
 * where B includes the relative density, and inv(B) is assembled, and zero wherever the velocity is
 * prescribed (Maday and Patera, 1989). A pressure field is Vec[batch][Gauss point]. */
#ifndef LOBATTO_SEM_STAGGERED_H
#define LOBATTO_SEM_STAGGERED_H

#include "sem/coupled.h"
#include "sem/gradient.h"

typedef struct {
    const Space *space;      /* of the velocity; borrowed */
    const Coupled *momentum; /* for its mass, masks and constraints; borrowed */
    int points;              /* per element */
    size_t size;             /* of a pressure field */
    Sampler *to_nodes;       /* from the Gauss points */
    Mapping *mapping;        /* on them, if the gradient's is not */
    Gradient *gradient;
    Gradient *off_axis;       /* on the Gauss points, if the elements away from an axis use those */
    Vec *on_axis;             /* [batch] then 1 for the other elements, and 0 for those */
    Vec *mass, *inverse_mass; /* of the pressure, and of the velocity */
    VecF *share, *norm_weight; /* as in Space */
    Vec *const
        *work; /* [component] velocity fields; borrowed, and spoilt by the whole-field calls */
    Vec *local;
} Staggered;

/* With `classic`, only the elements on an axis integrate D on their nodes. Collective. */
Staggered *staggered_create(const Coupled *momentum, Vec *const *work, bool classic);
void staggered_destroy(Staggered *staggered);

/* Follows a change in the geometry. Collective. */
void staggered_refresh(Staggered *staggered);

/* out[component][point] = D' p[Gauss point] on one batch, local. */
void staggered_force_batch(const Staggered *staggered, int batch, const Vec *p, Vec *const *out);

/* out = factor D u. */
void staggered_divergence(const Staggered *staggered, double factor, Vec *const *u, Vec *out);

/* u += inv(B) D' p. Collective. */
void staggered_correct(const Staggered *staggered, const Vec *p, Vec *const *u);

/* out = E p, with p in one precision and the other pointer NULL. Collective. */
void staggered_apply(const Staggered *staggered, const Vec *p, const VecF *p_single, Vec *out);

#endif
