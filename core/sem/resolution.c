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

static Resolution estimate_along(const ResolutionGauge *gauge, const double *values, int direction)
{
    const int n = gauge->rule.n, stride = node_stride(n, direction);
    const double *weights = gauge->rule.weights;
    double squares[2] = {0};
    for (int b = 0; b < (gauge->dim == 3 ? n : 1); b++) {
        for (int a = 0; a < n; a++) {
            const double *line = values + node_at(n, direction, 0, a, b);
            const double weight = weights[a] / 2 * (gauge->dim == 3 ? weights[b] / 2 : 1);
            for (int below = 0; below < GAUGED_MODES; below++) {
                double mode = 0;
                for (int i = 0; i < n; i++)
                    mode += gauge->analysis[below][i] * line[i * stride];
                squares[below / 2] += weight * mode * mode;
            }
        }
    }
    const double last = sqrt(squares[0]);
    const double ratio =
        squares[1] > 0 ? fmax(last / sqrt(squares[1]), DBL_EPSILON) : (last > 0 ? 1 : DBL_EPSILON);
    const double q = fmin(ratio, SLOWEST_DECAY);
    return (Resolution){last * q * sqrt(2 / (1 - q * q)), -log(ratio) / 2};
}

Resolution resolution_estimate(const ResolutionGauge *gauge, const double *values)
{
    Resolution worst = {-1, 0};
    double square = 0;
    for (int direction = 0; direction < gauge->dim; direction++) {
        const Resolution along = estimate_along(gauge, values, direction);
        square += along.error * along.error;
        worst = along.error > worst.error ? along : worst;
    }
    return (Resolution){sqrt(square), worst.decay};
}
