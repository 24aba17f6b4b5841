#include "sem/basis/resolution.h"

#include <float.h>
#include <math.h>

#include "mesh/reference.h"

/* A spectrum that does not decay says only that the error is a few times its last modes. */
static const double SLOWEST_DECAY = 0.8;

/* A highest mode that falls this many times more than the pairs do shows a polynomial of lower
 * degree, such as a parabola at NORDER 4. */
static const double ABRUPT_END = 10;

ResolutionGauge resolution_gauge(int dim, int n)
{
    ResolutionGauge gauge = {.dim = dim, .rule = rule_gll(n)};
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

/* Adds the mean squares of the highest modes along a direction. `values`
 * are a batch's vectors, or else one element's doubles. */
ALWAYS_INLINE void measure_modes(const ResolutionGauge *gauge, const void *values, bool batch,
                                 int direction, Vec squares[GAUGED_MODES])
{
    const int n = gauge->rule.n, stride = node_stride(n, direction);
    const double *weights = gauge->rule.weights;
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
                squares[below] += weight * modes[below] * modes[below];
        }
    }
}

/* The decay q, from the mean squares of the modes. */
static double decay_ratio(const double squares[GAUGED_MODES])
{
    const double last = squares[0] + squares[1], before = squares[2] + squares[3];
    if (before <= 0)
        return last > 0 ? 1 : DBL_EPSILON;
    const double pairs = sqrt(last / before), noise = 1e-12 * squares[1];
    const double highest = noise > 0 ? sqrt((squares[0] + noise) / (squares[2] + noise)) : pairs;
    return fmax(fmin(pairs, sqrt(ABRUPT_END * highest * pairs)), DBL_EPSILON);
}

/* From one lane of squares[direction][mode]. */
static Resolution judge_modes(int dim, Vec (*squares)[GAUGED_MODES], int lane)
{
    double square = 0, worst = -1, worst_ratio = 1;
    for (int direction = 0; direction < dim; direction++) {
        double own[GAUGED_MODES];
        for (int below = 0; below < GAUGED_MODES; below++)
            own[below] = squares[direction][below][lane];
        const double ratio = decay_ratio(own), q = fmin(ratio, SLOWEST_DECAY);
        const double error = q * sqrt(2 * (own[0] + own[1]) / (1 - q * q));
        square += error * error;
        worst_ratio = error > worst ? ratio : worst_ratio;
        worst = fmax(worst, error);
    }
    return (Resolution){sqrt(square), -log(worst_ratio) / 2};
}

Resolution resolution_estimate(const ResolutionGauge *gauge, const double *values)
{
    Vec squares[3][GAUGED_MODES] = {{{0}}};
    for (int direction = 0; direction < gauge->dim; direction++)
        measure_modes(gauge, values, false, direction, squares[direction]);
    return judge_modes(gauge->dim, squares, 0);
}

void resolution_of_batch(const ResolutionGauge *gauge, int count, const Vec *const *values,
                         Resolution *found)
{
    Vec squares[3][GAUGED_MODES] = {{{0}}};
    for (int direction = 0; direction < gauge->dim; direction++)
        for (int c = 0; c < count; c++)
            measure_modes(gauge, values[c], true, direction, squares[direction]);
    for (int lane = 0; lane < LANES; lane++)
        found[lane] = judge_modes(gauge->dim, squares, lane);
}
