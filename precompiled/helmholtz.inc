/* The Helmholtz operator on one batch, by sum factorisation (Deville, Fischer and Mund,
 * High-Order Methods for Incompressible Fluid Flow, section 4.4):
 *
 *     out = diffusion sum over d, e of D_d' G[d][e] D_e u + reaction B u,
 *
 * where D_d is the 1-D derivative matrix applied along direction d, G holds the geometric
 * factors, and B is the diagonal mass matrix of GLL quadrature.
 *
 * The t direction is done first and last; between, each plane stays in the first-level cache.
 * Every line of arithmetic prefetches a part of what comes next, so that memory is never idle.
 * Batches follow one another in memory, and it does no harm to prefetch beyond the last. A core
 * reads faster from several streams than from one, so each entry of G is a stream, and so is
 * each plane. */
#include "precompiled/even_odd.inc"

/* Prefetches the n points of a line, unless there is none or its neighbour has fetched them. */
ALWAYS_INLINE void TYPED(prefetch_line)(int n, const VEC *lines, int line, int stride)
{
    if (!lines || line * sizeof(VEC) % CACHE_LINE != 0)
        return;
    UNROLL
    for (int i = 0; i < n; i++)
        prefetch(lines + line + i * stride);
}

/* Entry i of a stream that is read once, in order. */
ALWAYS_INLINE VEC TYPED(read_stream)(const VEC *stream, int i)
{
    if (i * sizeof(VEC) % CACHE_LINE == 0)
        prefetch_onwards(stream + i);
    return stream[i];
}

/* out = A in along `count` lines that lie side by side, prefetching the same lines of `next`. */
ALWAYS_INLINE void TYPED(apply_to_lines)(int n, bool antisymmetric, const LineMatrix *matrix,
                                         int count, const VEC *in, VEC *out, int out_stride,
                                         const VEC *next)
{
    for (int line = 0; line < count; line++) {
        VEC y[MAX_ORDER];
        TYPED(prefetch_line)(n, next, line, count);
        TYPED(square_product)(n, antisymmetric, matrix, in + line, count, y);
        UNROLL
        for (int i = 0; i < n; i++)
            out[line + i * out_stride] = y[i];
    }
}

/* out += D' flux along such lines; returns u' out if `u` is given. */
ALWAYS_INLINE VEC TYPED(add_transposed)(int n, const LaplacianMatrices *matrices, int count,
                                        const VEC *flux, int flux_stride, const VEC *u, VEC *out,
                                        const VEC *next)
{
    VEC energy = {0};
    for (int line = 0; line < count; line++) {
        VEC y[MAX_ORDER], sum = {0};
        TYPED(prefetch_line)(n, next, line, count);
        TYPED(square_product)
        (n, true, &matrices->derivative_transpose, flux + line, flux_stride, y);
        UNROLL
        for (int i = 0; i < n; i++) {
            const int at = line + i * count;
            y[i] += out[at];
            if (u)
                sum += u[at] * y[i];
        }
        /* A load must wait for an earlier store that is a whole number of pages away. */
        UNROLL
        for (int i = 0; i < n; i++)
            out[line + i * count] = y[i];
        energy += sum;
    }
    return energy;
}

/* Along one row: takes du/dr and turns the gradient into the flux G grad u, whose s and t parts
 * replace `us` and `ut`, and whose r part starts the result. */
ALWAYS_INLINE void TYPED(deformed_row)(int dim, int n, const LaplacianMatrices *matrices,
                                       const VEC *factors, size_t stride, const VEC *mass,
                                       REAL diffusion, REAL reaction, const VEC *u, VEC *us,
                                       VEC *ut, VEC *out)
{
    VEC flux[MAX_ORDER], y[MAX_ORDER];
    TYPED(square_product)(n, true, &matrices->derivative, u, 1, flux);
    UNROLL
    for (int i = 0; i < n; i++) {
        VEC g[6];
        UNROLL
        for (int k = 0; k < dim * (dim + 1) / 2; k++)
            g[k] = TYPED(read_stream)(factors + k * stride, i);
        const VEC r = diffusion * flux[i], s = diffusion * us[i];
        if (dim == 2) {
            flux[i] = g[0] * r + g[1] * s;
            us[i] = g[1] * r + g[2] * s;
        } else {
            const VEC t = diffusion * ut[i];
            flux[i] = g[0] * r + g[1] * s + g[3] * t;
            us[i] = g[1] * r + g[2] * s + g[4] * t;
            ut[i] = g[3] * r + g[4] * s + g[5] * t;
        }
    }
    TYPED(square_product)(n, true, &matrices->derivative_transpose, flux, 1, y);
    if (reaction != 0) {
        UNROLL
        for (int i = 0; i < n; i++)
            y[i] += reaction * TYPED(read_stream)(mass, i) * u[i];
    }
    UNROLL
    for (int i = 0; i < n; i++)
        out[i] = y[i];
}

ALWAYS_INLINE VEC TYPED(deformed)(int dim, int n, const LaplacianMatrices *matrices,
                                  const VEC *factors, size_t stride, const VEC *mass,
                                  REAL diffusion, REAL reaction, const VEC *u, VEC *out,
                                  VEC *scratch)
{
    const int plane = n * n, planes = dim == 3 ? n : 1;
    const int spaced = plane + 1; /* keeps the planes of `ut` out of one another's cache sets */
    VEC *us = scratch, *ut = scratch + plane, energy = {0};
    if (dim == 3)
        TYPED(apply_to_lines)(n, true, &matrices->derivative, plane, u, ut, spaced, out);
    for (int k = 0; k < planes; k++) {
        TYPED(apply_to_lines)(n, true, &matrices->derivative, n, u + k * plane, us, n, NULL);
        for (int j = 0; j < n; j++) {
            const int row = k * plane + j * n;
            TYPED(deformed_row)
            (dim, n, matrices, factors + row, stride, mass + row, diffusion, reaction, u + row,
             us + j * n, ut + k * spaced + j * n, out + row);
        }
        energy = TYPED(add_transposed)(n, matrices, n, us, n, dim == 2 ? u : NULL, out + k * plane,
                                       NULL);
    }
    if (dim == 3)
        energy = TYPED(add_transposed)(n, matrices, plane, ut, spaced, u, out, u + n * plane);
    return energy;
}

/* On a rectangular element the operator is W (sum over d of g[d] inv(W) K_d + J), where K = D' W D
 * is the 1-D stiffness matrix. That takes one product per direction in place of two. */
ALWAYS_INLINE VEC TYPED(box)(int dim, int n, const LaplacianMatrices *matrices, const VEC *factors,
                             REAL diffusion, REAL reaction, const VEC *u, VEC *out)
{
    const int plane = n * n, planes = dim == 3 ? n : 1, points = planes * plane;
    const REAL *weights = matrices->TYPED(weights);
    const VEC gr = diffusion * factors[0], gs = diffusion * factors[1];
    const VEC gt = diffusion * factors[2], b = reaction * factors[dim];
    VEC uss[MAX_ORDER * MAX_ORDER], energy = {0};
    if (dim == 3)
        TYPED(apply_to_lines)(n, false, &matrices->stiffness, plane, u, out, plane, out + points);
    for (int k = 0; k < planes; k++) {
        TYPED(apply_to_lines)
        (n, false, &matrices->stiffness, n, u + k * plane, uss, n, u + points + k * plane);
        for (int j = 0; j < n; j++) {
            const int row = k * plane + j * n;
            const REAL weight = dim == 3 ? weights[j] * weights[k] : weights[j];
            VEC urr[MAX_ORDER], sum = {0};
            TYPED(square_product)(n, false, &matrices->stiffness, u + row, 1, urr);
            UNROLL
            for (int i = 0; i < n; i++) {
                const VEC value = u[row + i];
                VEC result = b * value + gr * urr[i] + gs * uss[j * n + i];
                if (dim == 3)
                    result += gt * out[row + i];
                out[row + i] = result = result * weight * weights[i];
                sum += value * result;
            }
            energy += sum;
        }
    }
    return energy;
}

#define INSTANCE(dim, n)                                                                           \
    static VEC TYPED(deformed_##dim##_##n)(const LaplacianMatrices *matrices, const VEC *factors,  \
                                           size_t stride, const VEC *mass, REAL diffusion,         \
                                           REAL reaction, const VEC *u, VEC *out, VEC *scratch)    \
    {                                                                                              \
        return TYPED(deformed)(dim, n, matrices, factors, stride, mass, diffusion, reaction, u,    \
                               out, scratch);                                                      \
    }                                                                                              \
    static VEC TYPED(box_##dim##_##n)(const LaplacianMatrices *matrices, const VEC *factors,       \
                                      REAL diffusion, REAL reaction, const VEC *u, VEC *out)       \
    {                                                                                              \
        return TYPED(box)(dim, n, matrices, factors, diffusion, reaction, u, out);                 \
    }
#define INSTANCES(n) INSTANCE(2, n) INSTANCE(3, n)
FOR_EACH_ORDER(INSTANCES)
#undef INSTANCES
#undef INSTANCE

VEC TYPED(helmholtz_deformed)(const LaplacianMatrices *matrices, const VEC *factors, size_t stride,
                              const VEC *mass, REAL diffusion, REAL reaction, const VEC *u,
                              VEC *out, VEC *scratch)
{
#define ENTRY(n) [n] = {TYPED(deformed_2_##n), TYPED(deformed_3_##n)},
    static VEC (*const instances[][2])(const LaplacianMatrices *, const VEC *, size_t, const VEC *,
                                       REAL, REAL, const VEC *, VEC *,
                                       VEC *) = {FOR_EACH_ORDER(ENTRY)};
#undef ENTRY
    return instances[matrices->n][matrices->dim - 2](matrices, factors, stride, mass, diffusion,
                                                     reaction, u, out, scratch);
}

VEC TYPED(helmholtz_box)(const LaplacianMatrices *matrices, const VEC *factors, REAL diffusion,
                         REAL reaction, const VEC *u, VEC *out)
{
#define ENTRY(n) [n] = {TYPED(box_2_##n), TYPED(box_3_##n)},
    static VEC (*const instances[][2])(const LaplacianMatrices *, const VEC *, REAL, REAL,
                                       const VEC *, VEC *) = {FOR_EACH_ORDER(ENTRY)};
#undef ENTRY
    return instances[matrices->n][matrices->dim - 2](matrices, factors, diffusion, reaction, u,
                                                     out);
}
