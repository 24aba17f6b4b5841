/* The fast diagonalisation method (Deville, Fischer and Mund, section 4.5). In each direction
 * the generalised eigenproblem A S = B S L has S' B S = I, so the inverse of a separable
 * Helmholtz operator is
 *
 *     (St x Ss x Sr) inv(diffusion (Lr + Ls + Lt) + reaction) (St x Ss x Sr)'.
 *
 * These are the local solves of the Schwarz smoother. Each lane has an S of its own, which has
 * no even-odd symmetry. */
#include "precompiled/kernels.h"

/* y = S' x, or y = S x, on one line. */
ALWAYS_INLINE void transform(int n, bool transpose, const VecF *s, const VecF *x, VecF *y)
{
    /* Hiding the address stops the compiler from copying the matrix ahead of the caller's loop. */
    __asm__ volatile("" : "+r"(s));
    UNROLL
    for (int i = 0; i < n; i++) {
        VecF sum = s[transpose ? i : i * n] * x[0];
        UNROLL
        for (int j = 1; j < n; j++)
            sum += s[transpose ? j * n + i : i * n + j] * x[j];
        y[i] = sum;
    }
}

ALWAYS_INLINE void copy_line(int n, const VecF *from, int from_stride, VecF *to, int to_stride)
{
    UNROLL
    for (int i = 0; i < n; i++)
        to[i * to_stride] = from[i * from_stride];
}

/* Transforms in place along every direction but the last, a plane at a time. */
ALWAYS_INLINE void transform_planes(int dim, int n, bool transpose, const VecF *modes, VecF *u)
{
    for (int k = 0; k < (dim == 3 ? n : 1); k++, u += n * n) {
        for (int d = 0; d < dim - 1; d++) {
            const int stride = d ? n : 1, step = d ? 1 : n;
            for (int line = 0; line < n; line++) {
                VecF x[MAX_ORDER], y[MAX_ORDER];
                copy_line(n, u + line * step, stride, x, 1);
                transform(n, transpose, modes + d * (n + 1) * n, x, y);
                copy_line(n, y, 1, u + line * step, stride);
            }
        }
    }
}

ALWAYS_INLINE void solve(int dim, int n, const VecF *modes, float diffusion, float reaction,
                         VecF *u)
{
    const int per_direction = (n + 1) * n, count = dim == 3 ? n * n : n;
    const VecF *last = modes + (dim - 1) * per_direction;
    const VecF *along_r = modes + n * n, *along_s = along_r + per_direction;
    const VecF *along_last = last + n * n;
    transform_planes(dim, n, true, modes, u);
    for (int line = 0; line < count; line++) {
        VecF x[MAX_ORDER], y[MAX_ORDER];
        const VecF others = dim == 3 ? along_r[line % n] + along_s[line / n] : along_r[line];
        const VecF shift = diffusion * others + reaction;
        copy_line(n, u + line, count, x, 1);
        transform(n, true, last, x, y);
        UNROLL
        for (int i = 0; i < n; i++)
            y[i] /= diffusion * along_last[i] + shift;
        transform(n, false, last, y, x);
        copy_line(n, x, 1, u + line, count);
    }
    transform_planes(dim, n, false, modes, u);
}

#define INSTANCE(n)                                                                                \
    static void solve_##n(int dim, const VecF *modes, float diffusion, float reaction, VecF *u)    \
    {                                                                                              \
        solve(dim, n, modes, diffusion, reaction, u);                                              \
    }
FOR_EACH_ORDER(INSTANCE)

void diagonalised_solve(int dim, int n, const VecF *modes, float diffusion, float reaction, VecF *u)
{
#define ENTRY(n) [n] = solve_##n,
    static void (*const instances[])(int, const VecF *, float, float,
                                     VecF *) = {FOR_EACH_ORDER(ENTRY)};
    instances[n](dim, modes, diffusion, reaction, u);
}
