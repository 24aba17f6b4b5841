/* First derivatives of a field, at the points of a quadrature grid and times their weights w J.
 * All work on one batch: arguments are [point] of the space, or [grid point]. u is continuous, and
 * what a transpose gives is local. */
#ifndef LOBATTO_SEM_GRADIENT_H
#define LOBATTO_SEM_GRADIENT_H

#include "sem/space.h"

typedef struct {
    const Space *space; /* borrowed */
    Mapping *mapping;
    const Interpolator *interpolator;
    int points;            /* of the grid */
    const double *weights; /* [grid point] */
    size_t *first;         /* [batch + 1] into the factors */
    /* w J dr/dx, with the radius if axisymmetric, as [axis][grid point][direction];
     * for boxes J dr/dx, as [axis][direction] */
    Vec *factors;
    uint8_t (*directions)[3]; /* [batch][axis] bits of the directions whose factors are not all 0 */
    Vec *area;                /* if axisymmetric, w J without the radius: [batch][grid point] */
    Vec *at_grid;             /* scratch, [point], if axisymmetric and the grid is not the nodes */
    Vec *derivatives;         /* scratch, [direction][grid point] */
} Gradient;

/* An axisymmetric grid must be the space's own, or have fewer points. */
Gradient *gradient_create(const Space *space, const Rule *grid);
void gradient_destroy(Gradient *gradient);

/* Follows a change in a batch's geometry. */
void gradient_refresh(Gradient *gradient, int batch);

/* out[axis] = w J grad u, and its transpose: out = the integral of grad(test function) . v. */
void gradient_batch(const Gradient *gradient, int batch, const Vec *u, Vec *const *out);
void gradient_transpose_batch(const Gradient *gradient, int batch, Vec *const *v, Vec *out);

/* out = w J div u, and its transpose: out[axis] = the integral of q div(test function). */
void divergence_batch(const Gradient *gradient, int batch, Vec *const *u, Vec *out);
void divergence_transpose_batch(const Gradient *gradient, int batch, const Vec *q, Vec *const *out);

#endif
