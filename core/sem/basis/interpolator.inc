/* The part of interpolator.c that serves both precisions. */
#include "precompiled/precision.h"

void TYPED(contract)(const LineMatrix *matrix, int inner, int outer, const VEC *in, VEC *out,
                     bool add)
{
    if (inner == 1) {
        const Lines rows = {outer, 1, matrix->columns, 1, matrix->rows};
        TYPED(lines_apply)(matrix, &rows, in, out, add);
        return;
    }
    const Lines columns = {inner, inner, 1, inner, 1};
    for (int k = 0; k < outer; k++, in += matrix->columns * inner, out += matrix->rows * inner)
        TYPED(lines_apply)(matrix, &columns, in, out, add);
}

/* The same matrix in every direction. */
static void TYPED(tensor)(const Interpolator *interpolator, const LineMatrix *matrix, const VEC *in,
                          VEC *out)
{
    const int n = matrix->columns, m = matrix->rows, planes = interpolator->dim == 3 ? m : 1;
    VEC *rows = interpolator->scratch, *stack = rows + m * n;
    if (interpolator->dim == 3) {
        TYPED(contract)(matrix, n * n, 1, in, stack, false);
        in = stack;
    }
    for (int k = 0; k < planes; k++) {
        TYPED(contract)(matrix, n, 1, in + k * n * n, rows, false);
        TYPED(contract)(matrix, 1, m, rows, out + k * m * m, false);
    }
}

void TYPED(interpolator_apply)(const Interpolator *interpolator, const VEC *u, VEC *out)
{
    TYPED(tensor)(interpolator, &interpolator->value, u, out);
}

void TYPED(interpolator_transpose)(const Interpolator *interpolator, const VEC *in, VEC *u)
{
    TYPED(tensor)(interpolator, &interpolator->value_transpose, in, u);
}
