/* Interpolation on a single element, whose values are a plain array [point] with r fastest. */
#ifndef LOBATTO_SEM_BASIS_ELEMENT_H
#define LOBATTO_SEM_BASIS_ELEMENT_H

#include "sem/basis/rule.h"

/* The Lagrange polynomials of a rule at one point (r, s, t). */
typedef struct {
    int dim, n;
    double values[3][MAX_RULE_POINTS], derivatives[3][MAX_RULE_POINTS];
} PointBasis;

void point_basis_set(PointBasis *basis, int dim, const Rule *rule, const double r[3]);

/* The polynomial's value there; nodes are `stride` apart in u. With `along` 0 to dim - 1 it is the
 * derivative in that direction instead. */
enum { VALUE_ITSELF = -1 };
double point_basis_apply(const PointBasis *basis, int along, const double *u, int stride);

/* Interpolation from one tensor grid to another. */
typedef struct Resampler Resampler;

Resampler *resampler_create(int dim, const Rule *from, const Rule *to);
void resampler_destroy(Resampler *resampler);
void resampler_apply(const Resampler *resampler, const double *in, double *out);

#endif
