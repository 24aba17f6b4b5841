/* The even-odd product on values held in registers. n must be a constant once these are inlined. */
#include "precompiled/precision.h"

/* x[n] -> parts[n]: the sums x[j] + x[n-1-j], then the differences, as LineMatrix expects them. */
ALWAYS_INLINE void TYPED(split_even_odd)(int n, const VEC *x, int stride, VEC *parts)
{
    UNROLL
    for (int j = 0; j < n / 2; j++) {
        const VEC low = x[j * stride], high = x[(n - 1 - j) * stride];
        parts[j] = low + high;
        parts[(n + 1) / 2 + j] = low - high;
    }
    if (n % 2)
        parts[n / 2] = x[n / 2 * stride];
}

/* Row i of the factors gives y[i] = even + odd and y[n-1-i] = +-(even - odd). */
ALWAYS_INLINE void TYPED(mirror_pair)(int n, bool antisymmetric, const REAL *row, const VEC *parts,
                                      VEC *low, VEC *high)
{
    const int sums = (n + 1) / 2;
    VEC even = row[0] * parts[0], odd = row[sums] * parts[sums];
    UNROLL
    for (int j = 1; j < sums; j++)
        even += row[j] * parts[j];
    UNROLL
    for (int j = sums + 1; j < n; j++)
        odd += row[j] * parts[j];
    *high = antisymmetric ? odd - even : even - odd;
    *low = even + odd;
}

/* Hiding the address keeps the factors as operands from memory; otherwise the compiler widens them
 * all ahead of the caller's loop, and spills. */
ALWAYS_INLINE const REAL *TYPED(factors_of)(const LineMatrix *matrix)
{
    const REAL *factors = matrix->IN_PRECISION(factors);
    __asm__ volatile("" : "+r"(factors));
    return factors;
}

/* y[n] = A x for a square matrix. */
ALWAYS_INLINE void TYPED(square_product)(int n, bool antisymmetric, const LineMatrix *matrix,
                                         const VEC *x, int stride, VEC *y)
{
    const REAL *factors = TYPED(factors_of)(matrix);
    VEC parts[MAX_ORDER];
    TYPED(split_even_odd)(n, x, stride, parts);
    UNROLL
    for (int i = 0; i < (n + 1) / 2; i++)
        TYPED(mirror_pair)(n, antisymmetric, factors + i * n, parts, &y[i], &y[n - 1 - i]);
}
