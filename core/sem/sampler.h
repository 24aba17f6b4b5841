/* Tensor products on one batch: a polynomial given on one grid, sampled on another. */
#ifndef LOBATTO_SEM_SAMPLER_H
#define LOBATTO_SEM_SAMPLER_H

#include "sem/rule.h"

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
    LineMatrix value, slope, value_transpose, slope_transpose;
    void *scratch;
} Sampler;

Sampler *sampler_create(int dim, const Rule *from, const Rule *to);

/* Its values are those of the L2 projection on to the polynomials of the Gauss rule `to`. */
Sampler *sampler_create_projecting(int dim, const Rule *from, const Rule *to);

/* Its values and slopes are the exact integrals of a polynomial on the n - 2 Gauss points times
 * each node's Lagrange polynomial, and times that one's derivative. */
Sampler *sampler_create_weak(int dim, const Rule *gauss, const Rule *nodes);
void sampler_destroy(Sampler *sampler);

/* u[from_points] -> out[to_points], and the transpose. */
void sampler_values(const Sampler *sampler, const Vec *u, Vec *out);
void sampler_values_single(const Sampler *sampler, const VecF *u, VecF *out);
void sampler_values_transpose(const Sampler *sampler, const Vec *in, Vec *u);
void sampler_values_transpose_single(const Sampler *sampler, const VecF *in, VecF *u);

enum { ALL_DIRECTIONS = 7 };

/* The derivatives along r, s and t as slopes[dim][to_points]; only those whose bit is set in
 * `directions` are written, or read by the transpose. */
void sampler_slopes(const Sampler *sampler, int directions, const Vec *u, Vec *slopes);
void sampler_slopes_transpose(const Sampler *sampler, int directions, const Vec *slopes, Vec *u);

/* sampler_slopes and its transpose between two different grids, for slopes[direction][point] of one
 * plane t = constant at a time, which stay in the nearest cache. Call them for each plane in order.
 * The first also prefetches that plane of next[dim][to_points], which the caller is about to use.
 */
int sampler_planes(const Sampler *sampler);
void sampler_plane_slopes(const Sampler *sampler, int plane, const Vec *u, Vec *slopes,
                          Vec *const *next);
void sampler_plane_slopes_transpose(const Sampler *sampler, int plane, const Vec *slopes, Vec *u);

#endif
