/* The resolution estimate against the true error of interpolation. */
#include <math.h>

#include "base/memory.h"
#include "fixture.h"
#include "sem/basis/element.h"
#include "sem/basis/resolution.h"

typedef double Function(const double r[3]);

static double wave(const double r[3])
{
    return sin(2.5 * r[0] + 0.4) * cos(1.5 * r[1] - r[2]);
}

static double even_pole(const double r[3])
{
    return 1 / (1 + 2 * r[1] * r[1]);
}

static double layer(const double r[3])
{
    return 100 + exp(4 * r[0]) * (1 + r[1] + r[2]);
}

static double near_pole(const double r[3])
{
    return 1 / (1.5 - r[0]);
}

static double quadratic(const double r[3])
{
    return 3 + r[0] * r[0] * r[1] - r[2];
}

static double *sample(Function *function, int dim, const Rule *rule)
{
    const int count = integer_power(rule->n, dim);
    double *values = NEW_ARRAY(double, count);
    for (int p = 0; p < count; p++) {
        double r[3] = {0};
        for (int d = 0, rest = p; d < dim; d++, rest /= rule->n)
            r[d] = rule->points[rest % rule->n];
        values[p] = function(r);
    }
    return values;
}

static Resolution estimate(Function *function, int dim, int n)
{
    const ResolutionGauge gauge = resolution_gauge(dim, n);
    double *values = sample(function, dim, &gauge.rule);
    const Resolution resolution = resolution_estimate(&gauge, values);
    free(values);
    return resolution;
}

static double true_error(Function *function, int dim, int n)
{
    const Rule nodes = rule_gll(n), fine = rule_gauss(24);
    const int count = integer_power(fine.n, dim);
    double *values = sample(function, dim, &nodes), *exact = sample(function, dim, &fine);
    double *weights = rule_tensor_weights(&fine, dim), *interpolated = NEW_ARRAY(double, count);
    Resampler *resampler = resampler_create(dim, &nodes, &fine);
    resampler_apply(resampler, values, interpolated);
    double square = 0;
    for (int p = 0; p < count; p++)
        square += weights[p] * pow(interpolated[p] - exact[p], 2);
    resampler_destroy(resampler);
    free(values);
    free(exact);
    free(weights);
    free(interpolated);
    return sqrt(square / integer_power(2, dim));
}

static void estimate_is_within_a_factor_of_three(void **state)
{
    (void)state;
    Function *const functions[] = {wave, even_pole, layer, near_pole};
    for (int f = 0; f < COUNT_OF(functions); f++)
        for (int dim = 2; dim <= 3; dim++)
            for (int n = 6; n <= 14; n++) {
                const double ratio =
                    estimate(functions[f], dim, n).error / true_error(functions[f], dim, n);
                if (!(ratio > 1 / 3.0 && ratio < 3))
                    fail_msg("function %d, dim %d, n %d: ratio %g", f, dim, n, ratio);
            }
}

/* A pole at z gives the rate log(z + sqrt(z^2 - 1)), that of the Bernstein ellipse through it. */
static void decay_is_that_of_the_nearest_pole(void **state)
{
    (void)state;
    assert_true(fabs(estimate(near_pole, 2, 14).decay - log(1.5 + sqrt(1.25))) < 0.1);
}

static void a_polynomial_of_low_degree_has_no_error(void **state)
{
    (void)state;
    assert_true(estimate(quadratic, 3, 5).error < 1e-14);
    for (int n = 2; n <= 4; n++) {
        const Resolution coarse = estimate(wave, 2, n);
        assert_true(isfinite(coarse.decay));
        assert_true(n == 2 || coarse.error > true_error(wave, 2, n) / 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(estimate_is_within_a_factor_of_three),
        cmocka_unit_test(decay_is_that_of_the_nearest_pole),
        cmocka_unit_test(a_polynomial_of_low_degree_has_no_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
