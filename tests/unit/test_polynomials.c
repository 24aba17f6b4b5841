/* What must be exact for polynomials: quadrature, derivatives, the weights of a step, the filter.
 */
#include <math.h>

#include "base/memory.h"
#include "fixture.h"
#include "transport/bdf_ext.h"
#include "transport/filter.h"

static double integral_of_product(const Rule *rule, int degree)
{
    double sum = 0;
    for (int i = 0; i < rule->n; i++)
        sum += rule->weights[i] * legendre(degree / 2, rule->points[i], NULL) *
               legendre(degree - degree / 2, rule->points[i], NULL);
    return sum;
}

static void check_rule(const Rule *rule, int exact_degree)
{
    for (int degree = 0; degree <= exact_degree; degree++) {
        double sum = 0;
        for (int i = 0; i < rule->n; i++)
            sum += rule->weights[i] * pow(rule->points[i], degree);
        ASSERT_NEAR(sum, degree % 2 ? 0 : 2.0 / (degree + 1), 1e-14);
        ASSERT_NEAR(integral_of_product(rule, degree), degree % 2 ? 0 : 2.0 / (degree + 1), 1e-14);
    }
    assert_true(fabs(integral_of_product(rule, exact_degree + 1) - 2.0 / (exact_degree + 2)) >
                0.01);
}

static void rules_are_exact_to_their_degree_and_no_further(void **state)
{
    (void)state;
    for (int n = 2; n <= MAX_RULE_POINTS; n++) {
        const Rule lobatto = rule_gll(n), gauss = rule_gauss(n);
        check_rule(&lobatto, 2 * n - 3);
        check_rule(&gauss, 2 * n - 1);
        assert_true(lobatto.points[0] == -1 && lobatto.points[n - 1] == 1);
    }
}

static void bases_reproduce_their_highest_power(void **state)
{
    (void)state;
    for (int n = 2; n <= MAX_POINTS; n++) {
        const Rule rule = rule_gll(n);
        const double places[] = {-1, rule.points[1], rule.points[1] + 1e-15, 0.3, 1};
        for (int k = 0; k < COUNT_OF(places); k++) {
            double values[MAX_POINTS], derivatives[MAX_POINTS], value = 0, derivative = 0;
            rule_basis(&rule, places[k], values, derivatives);
            for (int i = 0; i < n; i++) {
                value += values[i] * pow(rule.points[i], n - 1);
                derivative += derivatives[i] * pow(rule.points[i], n - 1);
            }
            ASSERT_NEAR(value, pow(places[k], n - 1), 1e-14);
            ASSERT_NEAR(derivative, (n - 1) * pow(places[k], n - 2), 1e-12);
        }
    }
}

static void equal_steps_have_the_textbook_weights(void **state)
{
    (void)state;
    const BdfExt scheme = bdf_ext_multistep(3, 3, 3, (const double[]){1, 2, 3}, 0);
    const double past[] = {3, -1.5, 1.0 / 3}, terms[] = {3, -3, 1};
    ASSERT_NEAR(scheme.bdf0, 11.0 / 6, 1e-15);
    for (int j = 0; j < LEVELS; j++) {
        ASSERT_NEAR(scheme.bdf[j], past[j], 1e-15);
        ASSERT_NEAR(scheme.ext[j], terms[j], 1e-14);
    }
    const double lower[][LEVELS] = {{23.0 / 12, -16.0 / 12, 5.0 / 12},
                                    {8.0 / 3, -7.0 / 3, 2.0 / 3}};
    for (int order = 1; order <= 2; order++)
        for (int j = 0; j < LEVELS; j++)
            ASSERT_NEAR(bdf_ext_multistep(order, 3, 3, (const double[]){1, 2, 3}, 0).ext[j],
                        lower[order - 1][j], 1e-14);
}

/* The weighted sum of (1 + t)^degree over the levels, at t = -age. */
static double weigh(const double *weights, const double *ages, int degree)
{
    double sum = 0;
    for (int j = 0; j < LEVELS; j++)
        sum += weights[j] * pow(1 - ages[j], degree);
    return sum;
}

static void unequal_steps_keep_their_order(void **state)
{
    (void)state;
    const double ages[LEVELS] = {0.3, 0.4, 0.85};
    for (int order = 1; order <= LEVELS; order++) {
        for (int known = 1; known <= LEVELS; known++) {
            const BdfExt scheme = bdf_ext_multistep(order, 3, known, ages, 0);
            for (int degree = 0; degree <= order && degree <= known; degree++)
                ASSERT_NEAR(scheme.bdf0 - weigh(scheme.bdf, ages, degree), degree, 1e-13);
            for (int degree = 0; degree < known; degree++) {
                ASSERT_NEAR((degree + 1) * weigh(scheme.ext, ages, degree),
                            scheme.bdf0 - weigh(scheme.bdf, ages, degree + 1), 1e-13);
                ASSERT_NEAR(weigh(scheme.guess, ages, degree), 1, 1e-13);
            }
            for (int j = known; j < LEVELS; j++)
                assert_true(scheme.bdf[j] == 0 && scheme.ext[j] == 0);
        }
    }
}

/* One step of du/dt = -2 u + u from u = 1, with the second term explicit. */
static double error_of_two_stages(double step)
{
    const double first = (1 / (FIRST_STAGE * step) + 1) / (1 / (FIRST_STAGE * step) + 2);
    const BdfExt w = bdf_ext_second_stage(step, step);
    const double right = (w.bdf[0] + w.ext[0]) * first + w.bdf[1] + w.ext[1];
    return right / (w.bdf0 + 2) - exp(-step);
}

static void the_first_step_has_a_local_error_of_third_order(void **state)
{
    (void)state;
    ASSERT_NEAR(error_of_two_stages(0.002) / error_of_two_stages(0.001), 8, 0.05);
}

static void check_filter(int n, int modes, int degree)
{
    const Rule rule = rule_gll(n);
    const LineMatrix filter = filter_matrix(&rule, modes, 0.4);
    Vec in[MAX_ORDER], out[MAX_ORDER];
    for (int i = 0; i < n; i++)
        in[i] = vec_all(legendre(degree, rule.points[i], NULL) -
                        (degree < 2 ? 0 : legendre(degree - 2, rule.points[i], NULL)));
    contract(&filter, 1, 1, in, out, false);
    const double depth = fmax(0, degree - (n - 1 - modes)) / modes;
    for (int i = 0; i < n; i++)
        ASSERT_NEAR(out[i][0], (1 - 0.4 * depth * depth) * in[i][0], 1e-13);
}

static void the_filter_damps_each_mode_by_its_weight(void **state)
{
    (void)state;
    for (int n = 3; n <= MAX_ORDER; n++)
        for (int modes = 1; modes <= n - 2; modes++)
            for (int degree = 0; degree < n; degree++)
                check_filter(n, modes, degree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_are_exact_to_their_degree_and_no_further),
        cmocka_unit_test(bases_reproduce_their_highest_power),
        cmocka_unit_test(equal_steps_have_the_textbook_weights),
        cmocka_unit_test(unequal_steps_keep_their_order),
        cmocka_unit_test(the_first_step_has_a_local_error_of_third_order),
        cmocka_unit_test(the_filter_damps_each_mode_by_its_weight)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
