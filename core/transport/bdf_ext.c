/* Backward differences with extrapolated explicit terms, BDF/EXT (Karniadakis, Israeli and Orszag,
 * J. Comput. Phys. 97, 1991), on unequal steps.
 *
 * The explicit terms are given the backward difference of their interpolant's integral, so that
 * du/dt = N alone has the order of the interpolant. At third order that is extrapolation. At first
 * it is the Adams-Bashforth formula, and at second (8/3, -7/3, 2/3) on equal steps. Both are stable
 * for longer steps than with (3, -3, 1): up to |dN/du| step = 0.72 for a wave, against 0.36 and
 * 0.63, and 0.55 and 0.71 for a decay, against 0.29 and 0.57. */
#include "transport/bdf_ext.h"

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
static void find_ext(int order, int count, BdfExt *scheme)
{
    const double *ages = scheme->ages;
    for (int j = 0; j < count; j++)
        for (int k = 0; k < order; k++)
            scheme->ext[j] += scheme->bdf[k] * ages[k] / 6 *
                              (lagrange(count, ages, j, 0) +
                               4 * lagrange(count, ages, j, ages[k] / 2) + (j == k));
}

BdfExt bdf_ext_multistep(int order, int extrapolation_order, int known, const double *ages,
                         double time)
{
    BdfExt scheme = {.time = time, .known = known};
    for (int j = 0; j < known; j++)
        scheme.ages[j] = ages[j];
    order = smaller(order, known);
    /* Adding the new time to the polynomial's points divides each weight by its age. */
    extrapolate(order, ages, scheme.bdf);
    for (int j = 0; j < order; j++) {
        scheme.bdf[j] /= ages[j];
        scheme.bdf0 += scheme.bdf[j];
    }
    find_ext(order, smaller(extrapolation_order, known), &scheme);
    extrapolate(known, ages, scheme.guess);
    extrapolate(order == 3 ? 2 : 1, ages, scheme.pressure);
    extrapolate(smaller(order, 2), ages, scheme.vorticity);
    return scheme;
}

void bdf_ext_interpolate(const BdfExt *scheme, double age, double *blend)
{
    for (int j = 0; j < LEVELS; j++)
        blend[j] = j < scheme->known ? lagrange(scheme->known, scheme->ages, j, age) : 0;
}

/* The L-stable scheme (2,2,2) of Ascher, Ruuth and Spiteri, Appl. Numer. Math. 25 (1997), with the
 * first stage's L u eliminated by that stage's own equation. */
BdfExt bdf_ext_second_stage(double step, double time)
{
    const double gamma = FIRST_STAGE, ahead = (1 - gamma) / gamma;
    const double ages[2] = {(1 - gamma) * step, step};
    BdfExt scheme = bdf_ext_multistep(2, 2, 2, ages, time);
    scheme.bdf0 = 1 / (gamma * step);
    scheme.bdf[0] = ahead * scheme.bdf0;
    scheme.bdf[1] = (1 - ahead) * scheme.bdf0;
    scheme.ext[0] = 1 / (2 * gamma * gamma);
    scheme.ext[1] = 1 - scheme.ext[0];
    return scheme;
}

BdfExt bdf_ext_steady(double time)
{
    return (BdfExt){
        .time = time, .ext = {1}, .guess = {1}, .pressure = {1}, .vorticity = {1}, .known = 1};
}
