/* Quadrature rules on [-1, 1], and the Lagrange polynomials through their points. The n
 * Gauss-Lobatto-Legendre (GLL) points include the ends, and are exact to degree 2 n - 3. The n
 * Gauss-Legendre (GL) points are exact to degree 2 n - 1. */
#ifndef LOBATTO_SEM_BASIS_RULE_H
#define LOBATTO_SEM_BASIS_RULE_H

#include "precompiled/kernels.h"

/* A restart file may hold more points than any kernel is compiled for. */
enum { MAX_RULE_POINTS = 64 };

typedef struct {
    int n;
    double points[MAX_RULE_POINTS], weights[MAX_RULE_POINTS];
} Rule;

Rule rule_gll(int n);
Rule rule_gauss(int n);

/* The values and derivatives, each [rule->n], of the Lagrange polynomials at x. `derivatives` may
 * be NULL. */
void rule_basis(const Rule *rule, double x, double *values, double *derivatives);

/* The same at all points of `to`, as [to->n][from->n]: the interpolation matrix J and the
 * derivative matrix D. */
void rule_matrices(const Rule *from, const Rule *to, double *values, double *derivatives);

/* The distance from point i to its neighbours: the mean of the two, where it has two. */
double rule_spacing(const Rule *rule, int i);

/* The tensor-product weights, [n^dim]; the caller frees them. */
double *rule_tensor_weights(const Rule *rule, int dim);

/* The Legendre polynomial of a degree at x. `derivative` may be NULL. */
double legendre(int degree, double x, double *derivative);

static inline int integer_power(int base, int exponent)
{
    int power = 1;
    while (exponent-- > 0)
        power *= base;
    return power;
}

#endif
