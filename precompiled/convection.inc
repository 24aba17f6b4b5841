/* The dealiased convection of one field, by sum factorisation. With J and D the interpolation and
 * derivative matrices from n nodes to m Gauss points, and W the weights of those,
 *
 *     out = (J'W x J'W x J'W) [U_r (J x J x D) f + U_s (J x D x J) f + U_t (D x J x J) f].
 *
 * The fine grid is never stored: each of its rows is made, used and taken back in registers. */
#include "precompiled/even_odd.inc"

/* Takes a line of n, already split, to m values `stride` apart. */
ALWAYS_INLINE void TYPED(put_line)(int n, int m, bool antisymmetric, const LineMatrix *matrix,
                                   const VEC *parts, VEC *out, int stride)
{
    const REAL *factors = TYPED(factors_of)(matrix);
    UNROLL
    for (int i = 0; i < (m + 1) / 2; i++) {
        VEC *front = out + i * stride, *back = out + (m - 1 - i) * stride;
        TYPED(mirror_pair)(n, antisymmetric, factors + i * n, parts, front, back);
    }
}

/* Takes `count` lines that lie side by side to the grid, as values and, if wanted, as slopes. */
ALWAYS_INLINE void TYPED(refine)(int n, int m, const ConvectionMatrices *matrices, int count,
                                 const VEC *in, VEC *values, VEC *slopes, int stride)
{
    for (int line = 0; line < count; line++) {
        VEC parts[MAX_ORDER];
        TYPED(split_even_odd)(n, in + line, count, parts);
        TYPED(put_line)(n, m, false, &matrices->value, parts, values + line, stride);
        if (slopes)
            TYPED(put_line)(n, m, true, &matrices->derivative, parts, slopes + line, stride);
    }
}

/* Takes them back, with the weights. */
ALWAYS_INLINE void TYPED(integrate)(int n, int m, const ConvectionMatrices *matrices, int count,
                                    const VEC *in, int stride, VEC *out)
{
    for (int line = 0; line < count; line++) {
        VEC parts[MAX_POINTS];
        TYPED(split_even_odd)(m, in + line, stride, parts);
        TYPED(put_line)(m, n, false, &matrices->integral, parts, out + line, count);
    }
}

/* products[m] = flux times (the matrix times row), or += that. */
ALWAYS_INLINE void TYPED(multiply_row)(int n, int m, bool first, const LineMatrix *matrix,
                                       const VEC *row, const VEC *flux, VEC *products)
{
    const REAL *factors = TYPED(factors_of)(matrix);
    VEC parts[MAX_ORDER];
    TYPED(split_even_odd)(n, row, 1, parts);
    UNROLL
    for (int i = 0; i < (m + 1) / 2; i++) {
        const int mirror = m - 1 - i;
        VEC low, high;
        TYPED(mirror_pair)(n, first, factors + i * n, parts, &low, &high);
        products[i] = first ? flux[i] * low : products[i] + flux[i] * low;
        if (mirror != i)
            products[mirror] = first ? flux[mirror] * high : products[mirror] + flux[mirror] * high;
    }
}

/* `row` is [value, d/ds, d/dt][n]; the result replaces the values. */
ALWAYS_INLINE void TYPED(convect_row)(int n, int m, const ConvectionMatrices *matrices,
                                      const VEC *fluxes, int points, VEC *row)
{
    VEC products[MAX_POINTS];
    TYPED(multiply_row)(n, m, true, &matrices->derivative, row, fluxes, products);
    TYPED(multiply_row)(n, m, false, &matrices->value, row + n, fluxes + points, products);
    const VEC *along_t = fluxes + (matrices->dim - 1) * points;
    if (matrices->dim == 3)
        TYPED(multiply_row)(n, m, false, &matrices->value, row + 2 * n, along_t, products);
    TYPED(integrate)(n, m, matrices, 1, products, 1, row);
}

ALWAYS_INLINE void TYPED(convect_sized)(int n, const ConvectionMatrices *matrices,
                                        const VEC *fluxes, const VEC *f, VEC *out, VEC *scratch)
{
    /* The extra entry keeps a line across the planes from falling into one set of the cache. */
    const int m = DEALIASED_POINTS(n), plane = n * n + 1, row = 3 * n;
    const bool deep = matrices->dim == 3;
    const int planes = deep ? m : 1;
    VEC *rows = scratch, *values = rows + m * row, *slopes = values + m * plane;
    if (deep)
        TYPED(refine)(n, m, matrices, n * n, f, values, slopes, plane);
    for (int k = 0; k < planes; k++) {
        TYPED(refine)(n, m, matrices, n, deep ? values + k * plane : f, rows, rows + n, row);
        if (deep)
            TYPED(refine)(n, m, matrices, n, slopes + k * plane, rows + 2 * n, NULL, row);
        for (int j = 0; j < m; j++) {
            const VEC *along = fluxes + (k * m + j) * m;
            TYPED(convect_row)(n, m, matrices, along, planes * m * m, rows + j * row);
        }
        TYPED(integrate)(n, m, matrices, n, rows, row, deep ? values + k * plane : out);
    }
    if (deep)
        TYPED(integrate)(n, m, matrices, n * n, values, plane, out);
}

#define INSTANCE(n)                                                                                \
    __attribute__((nonnull)) static void TYPED(convect_##n)(const ConvectionMatrices *matrices,    \
                                                            const VEC *fluxes, const VEC *f,       \
                                                            VEC *out, VEC *scratch)                \
    {                                                                                              \
        TYPED(convect_sized)(n, matrices, fluxes, f, out, scratch);                                \
    }
FOR_EACH_ORDER(INSTANCE)
#undef INSTANCE

void TYPED(convect_dealiased)(const ConvectionMatrices *matrices, const VEC *fluxes, const VEC *f,
                              VEC *out, VEC *scratch)
{
#define ENTRY(n) [n] = TYPED(convect_##n),
    static void (*const instances[])(const ConvectionMatrices *, const VEC *, const VEC *, VEC *,
                                     VEC *) = {FOR_EACH_ORDER(ENTRY)};
#undef ENTRY
    instances[matrices->value.columns](matrices, fluxes, f, out, scratch);
}
