/* Backward differences with extrapolated explicit terms (Karniadakis, Israeli and Orszag,
 * J. Comput. Phys. 97, 1991), on unequal steps. */
#include "physics/weights.h"

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* The Lagrange polynomials through the first `count` levels, at age 0. */
static void extrapolate(int count, const double *ages, double *weights)
{
    for (int j = 0; j < count; j++) {
        weights[j] = 1;
        for (int k = 0; k < count; k++)
            if (k != j)
                weights[j] *= ages[k] / (ages[k] - ages[j]);
    }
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
    extrapolate(smaller(extrapolation_order, known), ages, weights.terms);
    extrapolate(known, ages, weights.guess);
    extrapolate(order == 3 ? 2 : 1, ages, weights.pressure);
    extrapolate(smaller(order, 2), ages, weights.vorticity);
    return weights;
}

void weights_blend(const Weights *weights, double age, double *blend)
{
    double ages[LEVELS];
    for (int j = 0; j < LEVELS; j++) {
        ages[j] = weights->ages[j] - age;
        blend[j] = 0;
    }
    extrapolate(smaller(weights->known, LEVELS), ages, blend);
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
