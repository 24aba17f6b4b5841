/* One matrix applied along lines of a batch: the step from which tensor products are built. */
#include "precompiled/even_odd.inc"

ALWAYS_INLINE void TYPED(put_pair)(int n, bool antisymmetric, bool add, const REAL *row,
                                   const VEC *parts, VEC *front, VEC *back)
{
    VEC low, high;
    TYPED(mirror_pair)(n, antisymmetric, row, parts, &low, &high);
    *front = add ? *front + low : low;
    *back = add ? *back + high : high;
}

/* `rows` may be a constant, like n, or not. */
ALWAYS_INLINE void TYPED(lines_sized)(int n, int rows, bool antisymmetric, bool add,
                                      const LineMatrix *matrix, const Lines *lines, const VEC *in,
                                      VEC *out)
{
    const Lines at = *lines;
    for (int line = 0; line < at.count; line++, in += at.in_step, out += at.out_step) {
        VEC parts[MAX_POINTS], low, high;
        TYPED(split_even_odd)(n, in, at.in_stride, parts);
        const REAL *row = matrix->TYPED(factors);
        VEC *front = out, *back = out + (rows - 1) * at.out_stride;
        if (__builtin_constant_p(rows)) {
            UNROLL
            for (int i = 0; i < rows / 2; i++, row += n)
                TYPED(put_pair)
            (n, antisymmetric, add, row, parts, front + i * at.out_stride,
             back - i * at.out_stride);
        } else {
            for (int i = 0; i < rows / 2; i++, row += n)
                TYPED(put_pair)
            (n, antisymmetric, add, row, parts, front + i * at.out_stride,
             back - i * at.out_stride);
        }
        if (rows % 2) {
            TYPED(mirror_pair)(n, antisymmetric, row, parts, &low, &high);
            front += rows / 2 * at.out_stride;
            *front = add ? *front + low : low;
        }
    }
}

/* Short lines gain from a constant count of rows too. These are the ones that every step of a flow
 * uses: to and from the pressure's points, and to and from those of convection. */
ALWAYS_INLINE void TYPED(lines_fixed)(int n, bool antisymmetric, bool add, const LineMatrix *matrix,
                                      const Lines *lines, const VEC *in, VEC *out)
{
    enum { SHORT = SINGLE ? 0 : 8 };
    const int rows = matrix->rows, finer = (3 * n - 1) / 2, coarser = (2 * n + 2) / 3;
    if (n <= SHORT && rows == n + 2)
        TYPED(lines_sized)(n, n + 2, antisymmetric, add, matrix, lines, in, out);
    else if (n <= SHORT && rows == n - 2 && rows > 1)
        TYPED(lines_sized)(n, n - 2, antisymmetric, add, matrix, lines, in, out);
    else if (n <= SHORT && !add && rows == finer)
        TYPED(lines_sized)(n, finer, antisymmetric, add, matrix, lines, in, out);
    else if (coarser <= SHORT && !add && !antisymmetric && rows == coarser)
        TYPED(lines_sized)(n, coarser, antisymmetric, add, matrix, lines, in, out);
    else
        TYPED(lines_sized)(n, rows, antisymmetric, add, matrix, lines, in, out);
}

#define INSTANCE(n)                                                                                \
    static void TYPED(lines_##n)(const LineMatrix *matrix, const Lines *lines, const VEC *in,      \
                                 VEC *out, bool add)                                               \
    {                                                                                              \
        if (matrix->antisymmetric && add)                                                          \
            TYPED(lines_fixed)(n, true, true, matrix, lines, in, out);                             \
        else if (matrix->antisymmetric)                                                            \
            TYPED(lines_fixed)(n, true, false, matrix, lines, in, out);                            \
        else if (add)                                                                              \
            TYPED(lines_fixed)(n, false, true, matrix, lines, in, out);                            \
        else                                                                                       \
            TYPED(lines_fixed)(n, false, false, matrix, lines, in, out);                           \
    }
FOR_EACH_POINT_COUNT(INSTANCE)
#undef INSTANCE

void TYPED(lines_apply)(const LineMatrix *matrix, const Lines *lines, const VEC *in, VEC *out,
                        bool add)
{
#define ENTRY(n) [n] = TYPED(lines_##n),
    static void (*const instances[])(const LineMatrix *, const Lines *, const VEC *, VEC *,
                                     bool) = {FOR_EACH_POINT_COUNT(ENTRY)};
#undef ENTRY
    instances[matrix->columns](matrix, lines, in, out, add);
}
