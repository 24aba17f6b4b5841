/* The BDF/EXT coefficients of one time step (Deville, Fischer and Mund, section 3.5). With u_j the
 * latest solutions, j = 0, 1, 2, each equation c du/dt = L u + N(u) is advanced by
 *
 *     c (bdf0 u - sum of bdf[j] u_j) = L u + sum of ext[j] N(u_j).
 *
 * bdf0 and bdf include the division by the step: on equal steps dt, BDF2 has bdf0 = 3 / (2 dt) and
 * bdf = (2, -1/2) / dt. */
#ifndef LOBATTO_TRANSPORT_BDF_EXT_H
#define LOBATTO_TRANSPORT_BDF_EXT_H

#include <stdbool.h>

enum { LEVELS = 3 };

typedef struct {
    double time; /* at the end of the step */
    double bdf0, bdf[LEVELS], ext[LEVELS];
    /* Extrapolations to that time: of the highest order possible, and of those that the two
     * splittings need for their pressure and their boundary vorticity. */
    double guess[LEVELS], pressure[LEVELS], vorticity[LEVELS];
    int known; /* levels, and how long before `time` each was */
    double ages[LEVELS];

    bool without_convection; /* u . grad u is left out, as for a Stokes flow */
} BdfExt;

/* ages[j] is how long before `time` level j was, for the `known` levels there are. */
BdfExt bdf_ext_multistep(int order, int extrapolation_order, int known, const double *ages,
                         double time);

/* Sets blend[LEVELS] to the weights that interpolate the known levels to an age. */
void bdf_ext_interpolate(const BdfExt *scheme, double age, double *blend);

/* Third order needs a first step of second order: a first-order stage over this part of it, then a
 * stage to its end with these coefficients, level 0 being the first stage. */
#define FIRST_STAGE 0.29289321881345248
BdfExt bdf_ext_second_stage(double step, double time);

/* L u + N = 0. */
BdfExt bdf_ext_steady(double time);

#endif
