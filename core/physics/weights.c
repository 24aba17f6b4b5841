/* Backward differences with extrapolated explicit terms (Karniadakis, Israeli and Orszag,
 * J. Comput. Phys. 97, 1991), on unequal steps.
 *
 * The explicit terms are given the backward difference of their interpolant's integral, so that
 * du/dt = N alone has the order of the interpolant. At third order that is extrapolation. At first
 * it is the Adams-Bashforth formula, and at second (8/3, -7/3, 2/3) on equal steps. Both are stable
 * for longer steps than with (3, -3, 1): up to |dN/du| step = 0.72 for a wave, against 0.36 and
 * 0.63, and 0.55 and 0.71 for a decay, against 0.29 and 0.57. */
#include "physics/weights.h"

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* The Lagrange polynomial of level j among the first `count`. */
static double lagrange(int count, const double *ages, int j, double age)
{
    double value = 1;
    for (int k = 0; k < count; k++)
        if (k != j)
            value *= (ages[k] - age) / (ages[k] - ages[j]);
    return value;
}

static void extrapolate(int count, const double *ages, double *weights)
{
    for (int j = 0; j < count; j++)
        weights[j] = lagrange(count, ages, j, 0);
}

/* Simpson's rule is exact for each polynomial's integral back to level k. */
static void weigh_terms(int order, int count, Weights *weights)
{
    const double *ages = weights->ages;
    for (int j = 0; j < count; j++)
        for (int k = 0; k < order; k++)
            weights->terms[j] += weights->past[k] * ages[k] / 6 *
                                 (lagrange(count, ages, j, 0) +
                                  4 * lagrange(count, ages, j, ages[k] / 2) + (j == k));
}

Weights weights_multistep(int order, int extrapolation_order, int known, const double *ages,
                          double time)
{
    Weights weights = {.time = time, .known = known};
    for (int j = 0; j < known; j++)
        weights.ages[j] = ages[j];
    order = smaller(order, known);
    /* Adding the new time to the polynomial's points divides each weight by its age. */
    extrapolate(order, ages, weights.past);
    for (int j = 0; j < order; j++) {
        weights.past[j] /= ages[j];
        weights.implicit += weights.past[j];
    }
    weigh_terms(order, smaller(extrapolation_order, known), &weights);
    extrapolate(known, ages, weights.guess);
    extrapolate(order == 3 ? 2 : 1, ages, weights.pressure);
    extrapolate(smaller(order, 2), ages, weights.vorticity);
    return weights;
}

void weights_blend(const Weights *weights, double age, double *blend)
{
    for (int j = 0; j < LEVELS; j++)
        blend[j] = j < weights->known ? lagrange(weights->known, weights->ages, j, age) : 0;
}

/* The L-stable scheme (2,2,2) of Ascher, Ruuth and Spiteri, Appl. Numer. Math. 25 (1997), with the
 * first stage's L u eliminated by that stage's own equation. */
Weights weights_second_stage(double step, double time)
{
    const double gamma = FIRST_STAGE, ahead = (1 - gamma) / gamma;
    const double ages[2] = {(1 - gamma) * step, step};
    Weights weights = weights_multistep(2, 2, 2, ages, time);
    weights.implicit = 1 / (gamma * step);
    weights.past[0] = ahead * weights.implicit;
    weights.past[1] = (1 - ahead) * weights.implicit;
    weights.terms[0] = 1 / (2 * gamma * gamma);
    weights.terms[1] = 1 - weights.terms[0];
    return weights;
}

Weights weights_steady(double time)
{
    return (Weights){
        .time = time, .terms = {1}, .guess = {1}, .pressure = {1}, .vorticity = {1}, .known = 1};
}
