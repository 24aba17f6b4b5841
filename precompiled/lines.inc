/* One matrix applied along lines of a batch: the step from which tensor products are built. */
#include "precompiled/even_odd.inc"

ALWAYS_INLINE void TYPED(lines_fixed)(int n, bool antisymmetric, bool add, const LineMatrix *matrix,
                                      const Lines *lines, const VEC *in, VEC *out)
{
    const int rows = matrix->rows;
    const Lines at = *lines;
    for (int line = 0; line < at.count; line++, in += at.in_step, out += at.out_step) {
        VEC folded[MAX_POINTS], low, high;
        TYPED(fold)(n, in, at.in_stride, folded);
        const REAL *row = matrix->TYPED(factors);
        VEC *front = out, *back = out + (rows - 1) * at.out_stride;
        for (; front < back; front += at.out_stride, back -= at.out_stride, row += n) {
            TYPED(mirror_pair)(n, antisymmetric, row, folded, &low, &high);
            *front = add ? *front + low : low;
            *back = add ? *back + high : high;
        }
        if (front == back) {
            TYPED(mirror_pair)(n, antisymmetric, row, folded, &low, &high);
            *front = add ? *front + low : low;
        }
    }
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
