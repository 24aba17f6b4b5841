#include "sem/resolution.h"

#include <float.h>
#include <math.h>

#include "mesh/reference.h"

/* A spectrum that does not decay says only that the error is a few times its last modes. */
static const double SLOWEST_DECAY = 0.8;

ResolutionGauge resolution_gauge(int dim, int n)
{
    ResolutionGauge gauge = {.dim = dim, .rule = rule_lobatto(n)};
    for (int below = 0; below < GAUGED_MODES; below++) {
        const int degree = n - 1 - below;
        /* The rule gives the highest polynomial the square norm 2 / N, not 2 / (2 N + 1). */
        const double norm = below == 0 ? 2.0 / degree : 2.0 / (2 * degree + 1);
        for (int i = 0; degree > 0 && i < n; i++)
            gauge.analysis[below][i] = gauge.rule.weights[i] *
                                       legendre(degree, gauge.rule.points[i], NULL) /
                                       (norm * sqrt(2 * degree + 1));
    }
    return gauge;
}

/* The mean squares of the highest two modes along a direction, and of the two before them. `values`
 * are a batch's vectors, or else one element's doubles. */
ALWAYS_INLINE void measure_modes(const ResolutionGauge *gauge, const void *values, bool batch,
                                 int direction, Vec squares[2])
{
    const int n = gauge->rule.n, stride = node_stride(n, direction);
    const double *weights = gauge->rule.weights;
    squares[0] = squares[1] = (Vec){0};
    for (int b = 0; b < (gauge->dim == 3 ? n : 1); b++) {
        for (int a = 0; a < n; a++) {
            const double weight = weights[a] / 2 * (gauge->dim == 3 ? weights[b] / 2 : 1);
            Vec modes[GAUGED_MODES] = {{0}};
            for (int i = 0, p = node_at(n, direction, 0, a, b); i < n; i++, p += stride) {
                const Vec value =
                    batch ? ((const Vec *)values)[p] : vec_all(((const double *)values)[p]);
                UNROLL
                for (int below = 0; below < GAUGED_MODES; below++)
                    modes[below] += gauge->analysis[below][i] * value;
            }
            UNROLL
            for (int below = 0; below < GAUGED_MODES; below++)
                squares[below / 2] += weight * modes[below] * modes[below];
        }
    }
}

/* From one lane of squares[direction][2]. */
static Resolution judge_modes(int dim, Vec (*squares)[2], int lane)
{
    double square = 0, worst = -1, worst_ratio = 1;
    for (int direction = 0; direction < dim; direction++) {
        const double last = sqrt(squares[direction][0][lane]), before = squares[direction][1][lane];
        const double ratio =
            before > 0 ? fmax(last / sqrt(before), DBL_EPSILON) : (last > 0 ? 1 : DBL_EPSILON);
        const double q = fmin(ratio, SLOWEST_DECAY), error = last * q * sqrt(2 / (1 - q * q));
        square += error * error;
        worst_ratio = error > worst ? ratio : worst_ratio;
        worst = fmax(worst, error);
    }
    return (Resolution){sqrt(square), -log(worst_ratio) / 2};
}

Resolution resolution_estimate(const ResolutionGauge *gauge, const double *values)
{
    Vec squares[3][2];
    for (int direction = 0; direction < gauge->dim; direction++)
        measure_modes(gauge, values, false, direction, squares[direction]);
    return judge_modes(gauge->dim, squares, 0);
}

void resolution_of_batch(const ResolutionGauge *gauge, const Vec *values, Resolution *found)
{
    Vec squares[3][2];
    for (int direction = 0; direction < gauge->dim; direction++)
        measure_modes(gauge, values, true, direction, squares[direction]);
    for (int lane = 0; lane < LANES; lane++)
        found[lane] = judge_modes(gauge->dim, squares, lane);
}
