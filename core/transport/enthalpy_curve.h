/* The integral of a heat capacity that depends on the temperature alone, as a table. The capacity
 * is sampled finely enough to find a peak or a plateau 1/30000 as wide as its distance from the
 * datum. The table grows as it is used, and its values do not depend on how it grew. */
#ifndef LOBATTO_TRANSPORT_ENTHALPY_CURVE_H
#define LOBATTO_TRANSPORT_ENTHALPY_CURVE_H

#include "formula/formula.h"

/* Gauss's rule of three points on [0, 1]. */
#define GAUSS_POINTS                                                                               \
    {                                                                                              \
        0.1127016653792583, 0.5, 0.8872983346207417                                                \
    }
#define GAUSS_WEIGHTS                                                                              \
    {                                                                                              \
        5 / 18.0, 8 / 18.0, 5 / 18.0                                                               \
    }

typedef struct EnthalpyCurve EnthalpyCurve;

/* Borrows the formula, which uses no variable but this one. Up to the datum, the integral from 0 is
 * taken by Gauss's rule alone. */
EnthalpyCurve *enthalpy_curve_create(const Formula *formula, int variable, double datum);
void enthalpy_curve_destroy(EnthalpyCurve *curve);

/* Returns the integral, and sets the capacity. Where the formula gives no positive number, the
 * nearest one towards the datum stands in. */
double enthalpy_curve_at(EnthalpyCurve *curve, double temperature, double *capacity);

#endif
