/* Errors in space, estimated element by element and summed in the square, weighted by volume. All
 * calls are collective. */
#ifndef LOBATTO_VERDICT_INDICATOR_H
#define LOBATTO_VERDICT_INDICATOR_H

#include "flow/pressure.h"

enum { WORST_LISTED = 3 };

typedef struct {
    double error;
    int element;
} Spot;

typedef struct {
    /* The root mean square, at the present NORDER and, if the spectra go on decaying, at each above
     * it. The second discounts the corners (see corners.h). */
    double errors[MAX_NORDER + 1], judged[MAX_NORDER + 1];
    double mean; /* of its size, with the corners discounted */
    Spot worst[WORST_LISTED], worst_judged;
} Indication;

/* From the decay of the spectra of fields[count]; see sem/resolution.h. */
Indication indicate_spectrum(const Space *space, int count, Vec *const *fields, const Vec *corners);

/* A latent heat that falls between two nodes makes the heat flow in jerks, though the temperature
 * looks smooth. The enthalpy then jumps, so its error is a mean and not a root mean square, as is
 * the `size` that this sets. */
Indication indicate_enthalpy(const Transport *transport, const Vec *corners, double *size);

/* The error in the velocity that its divergence implies. Sets `shear` to the root mean square of
 * its gradient. */
Indication indicate_divergence(const Transport *velocity, const Vec *corners, double *shear);

/* A staggered pressure has too few modes for a spectrum, so it is judged by its jumps from element
 * to element. */
Indication indicate_pressure(const Pressure *pressure, const Vec *corners);

#endif
