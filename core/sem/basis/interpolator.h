/* Interpolation and differentiation on one batch, from one tensor grid to another, by sum
 * factorisation (Deville, Fischer and Mund, chapter 4). With the 1-D interpolation matrix J and
 * derivative matrix D,
 *
 *     u -> (J x J x J) u,     du/dr = (J x J x D) u,
 *
 * and likewise along s and t. Between equal grids J is the identity, and is not applied. */
#ifndef LOBATTO_SEM_BASIS_INTERPOLATOR_H
#define LOBATTO_SEM_BASIS_INTERPOLATOR_H

#include "sem/basis/rule.h"

/* From a dense [rows][columns] matrix with the symmetry that LineMatrix describes. */
void line_matrix_set(LineMatrix *matrix, const double *dense, int rows, int columns,
                     bool antisymmetric, bool transpose);

/* Applies a matrix along the middle index of in[outer][columns][inner]. */
void contract(const LineMatrix *matrix, int inner, int outer, const Vec *in, Vec *out, bool add);
void contract_single(const LineMatrix *matrix, int inner, int outer, const VecF *in, VecF *out,
                     bool add);

/* Applies a dense [rows][columns] matrix in every direction, with the plain kernel.
 * `scratch` has 2 max(rows, columns)^dim entries. */
void plain_tensor(int dim, const double *matrix, int rows, int columns, const Vec *in, Vec *out,
                  Vec *scratch);

typedef struct {
    int dim;
    Rule from, to;
    int from_points, to_points; /* per element */
    bool collocated;            /* the grids are the same */
    LineMatrix value, derivative, value_transpose, derivative_transpose; /* J, D, J', D' */
    void *scratch;
} Interpolator;

Interpolator *interpolator_create(int dim, const Rule *from, const Rule *to);

/* Its values are those of the L2 projection on to the polynomials of the Gauss rule `to`. */
Interpolator *interpolator_create_projecting(int dim, const Rule *from, const Rule *to);

/* For weak forms. With q a polynomial on the n - 2 Gauss points and l_i the Lagrange polynomial of
 * GLL node i, (J q)_i is the integral of q l_i, and (D q)_i that of q dl_i/dr. */
Interpolator *interpolator_create_weak(int dim, const Rule *gauss, const Rule *nodes);
void interpolator_destroy(Interpolator *interpolator);

/* u[from_points] -> out[to_points], and the transpose. */
void interpolator_apply(const Interpolator *interpolator, const Vec *u, Vec *out);
void interpolator_apply_single(const Interpolator *interpolator, const VecF *u, VecF *out);
void interpolator_transpose(const Interpolator *interpolator, const Vec *in, Vec *u);
void interpolator_transpose_single(const Interpolator *interpolator, const VecF *in, VecF *u);

enum { ALL_DIRECTIONS = 7 };

/* The derivatives along r, s and t as derivatives[dim][to_points]; only those whose bit is set in
 * `directions` are written, or read by the transpose. */
void interpolator_derivatives(const Interpolator *interpolator, int directions, const Vec *u,
                              Vec *derivatives);
void interpolator_derivatives_transpose(const Interpolator *interpolator, int directions,
                                        const Vec *derivatives, Vec *u);

/* interpolator_derivatives and its transpose between two different grids, for
 * derivatives[direction][point] of one plane t = constant at a time, which stay in the nearest
 * cache. Call them for each plane in order. The first also prefetches that plane of
 * next[dim][to_points], which the caller is about to use.
 */
int interpolator_planes(const Interpolator *interpolator);
void interpolator_plane_derivatives(const Interpolator *interpolator, int plane, const Vec *u,
                                    Vec *derivatives, Vec *const *next);
void interpolator_plane_derivatives_transpose(const Interpolator *interpolator, int plane,
                                              const Vec *derivatives, Vec *u);

#endif
