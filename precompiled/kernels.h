/* The kernels: arithmetic on one batch of elements, compiled for each number of points.
 * They know nothing of meshes; sem/ and linear/ supply their matrices and factors. */
#ifndef LOBATTO_PRECOMPILED_KERNELS_H
#define LOBATTO_PRECOMPILED_KERNELS_H

#include <stdbool.h>

#include "precompiled/vector.h"

/* Points per direction: of an element, and of the finer grid of dealiased convection. */
enum { MAX_ORDER = 16, MAX_POINTS = 24 };
#define DEALIASED_POINTS(n) ((3 * (n)-1) / 2)

/* clang-format off */
#define FOR_EACH_ORDER(X) \
    X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15) X(16)
#define FOR_EACH_POINT_COUNT(X) FOR_EACH_ORDER(X) X(17) X(18) X(19) X(20) X(21) X(22) X(23) X(24)
/* clang-format on */

/* A matrix between two symmetric sets of points, so that A[m-1-i][n-1-j] = +-A[i][j], in even-odd
 * form (Solomonoff, J. Comput. Phys. 98, 1992), which halves the multiplications.
 *
 * Row i < (m + 1) / 2 holds (n + 1) / 2 factors of the sums x[j] + x[n-1-j], a middle value
 * counting once, then n / 2 factors of the differences x[j] - x[n-1-j]. */
typedef struct {
    int rows, columns;
    bool antisymmetric; /* true of derivatives */
    double factors[MAX_POINTS / 2 * MAX_POINTS];
    float factors_single[MAX_POINTS / 2 * MAX_POINTS];
} LineMatrix;

/* `count` lines: a stride leads from point to point along one, a step from one to the next. */
typedef struct {
    int count;
    int in_stride, in_step;
    int out_stride, out_step;
} Lines;

/* out = A in, or out += A in, on each line. A line may be replaced in place. */
void lines_apply(const LineMatrix *matrix, const Lines *lines, const Vec *in, Vec *out, bool add);
void lines_apply_single(const LineMatrix *matrix, const Lines *lines, const VecF *in, VecF *out,
                        bool add);

/* The matrices of the Laplacian on n Gauss-Lobatto-Legendre (GLL) points with weights W. */
typedef struct {
    int dim, n;
    LineMatrix derivative, derivative_transpose; /* the derivative matrix D, and D' */
    LineMatrix stiffness; /* inv(W) K, with the 1-D stiffness matrix K = D' W D */
    double weights[MAX_ORDER];
    float weights_single[MAX_ORDER];
} LaplacianMatrices;

/* out = diffusion D' G D u + reaction B u, unassembled; returns the lanes' u' out.
 * `factors` is the symmetric G as [rr, rs, ss, rt, st, tt][point], or the first three in 2-D, with
 * the entries `stride` apart. `mass` is B, [point], and is not read if reaction is 0. `scratch` has
 * n^dim + n^2 + n entries. */
Vec helmholtz_deformed(const LaplacianMatrices *matrices, const Vec *factors, size_t stride,
                       const Vec *mass, double diffusion, double reaction, const Vec *u, Vec *out,
                       Vec *scratch);
VecF helmholtz_deformed_single(const LaplacianMatrices *matrices, const VecF *factors,
                               size_t stride, const VecF *mass, float diffusion, float reaction,
                               const VecF *u, VecF *out, VecF *scratch);

/* The same on rectangular elements, where `factors` is G's diagonal and then B, both without the
 * quadrature weights: [dim + 1]. */
Vec helmholtz_box(const LaplacianMatrices *matrices, const Vec *factors, double diffusion,
                  double reaction, const Vec *u, Vec *out);
VecF helmholtz_box_single(const LaplacianMatrices *matrices, const VecF *factors, float diffusion,
                          float reaction, const VecF *u, VecF *out);

/* From n GLL nodes to DEALIASED_POINTS(n) Gauss points: J, D, and J' times the Gauss weights. */
typedef struct {
    int dim;
    LineMatrix value, derivative, integral;
} ConvectionMatrices;

/* out[node] = the integral of its test function times the sum over d of U_d df/dr_d, unassembled.
 * `fluxes` is U, [direction][Gauss point]. */
void convect_dealiased(const ConvectionMatrices *matrices, const Vec *fluxes, const Vec *f,
                       Vec *out, Vec *scratch);
void convect_dealiased_paired(const ConvectionMatrices *matrices, const VecPair *fluxes,
                              const VecPair *f, VecPair *out, VecPair *scratch);

static inline int convection_scratch_size(int n)
{
    return DEALIASED_POINTS(n) * (3 * n + 2 * (n * n + 1));
}

/* Fast diagonalisation (Lynch, Rice and Thomas, Numer. Math. 6, 1964), in place:
 * u = S inv(diffusion (Lr + Ls + Lt) + reaction) S' u, with S = St x Ss x Sr.
 * `modes` is [dim][n + 1][n]: per direction the rows of S, then the eigenvalues L. */
void diagonalised_solve(int dim, int n, const VecF *modes, float diffusion, float reaction,
                        VecF *u);

/* The plain kernel, for any matrix of any size: out[outer][rows][inner] = A
 * in[outer][columns][inner] with A as [rows][columns]. It serves where there is no symmetry, and as
 * the tests' oracle. */
void plain_contract(const double *matrix, int rows, int columns, int inner, int outer,
                    const Vec *in, Vec *out);

#endif
