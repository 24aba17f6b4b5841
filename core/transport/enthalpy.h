/* Where a capacity c depends on its own field, the equation is advanced in the enthalpy
 *
 *     H(T) = integral of c dT,     dH/dt + u . grad H = div(k grad T) + source,
 *
 * so that no step can jump a peak of c, such as a latent heat (Voller, Swaminathan and Thomas, Int.
 * J. Numer. Methods Eng. 30, 1990). If c depends on nothing else, H is tabulated. Otherwise it is
 * integrated at each node, with the other variables held as a State gives them; its gradient then
 * has no meaning, and convection stays c u . grad T. */
#ifndef LOBATTO_TRANSPORT_ENTHALPY_H
#define LOBATTO_TRANSPORT_ENTHALPY_H

#include "transport/enthalpy_curve.h"
#include "transport/property.h"

typedef struct {
    Property *capacity; /* borrowed */
    int variable;
    bool tabulated, anchored;
    double datum;           /* a value that the field had at the start */
    EnthalpyCurve **curves; /* [statement], if tabulated */
    double panel;           /* the width of the quadrature's panels otherwise */
    Vec *trial, *local;     /* its scratch: a field, and [point] */
} Enthalpy;

/* NULL if the capacity does not depend on the variable. */
Enthalpy *enthalpy_create(Property *capacity, int variable);
void enthalpy_destroy(Enthalpy *enthalpy);

/* Must come before any use. */
void enthalpy_anchor(Enthalpy *enthalpy, double datum);

/* Fits the quadrature to a field that varies by about this much. */
void enthalpy_follow(Enthalpy *enthalpy, double variation);

/* On one batch of whole fields, rise[point] = H(to) - H(from), and capacity[point] = c(to). A NULL
 * `from` stands for 0, and `capacity` may be NULL. */
void enthalpy_rise(Enthalpy *enthalpy, const State *state, int batch, const Vec *from,
                   const Vec *to, Vec *rise, Vec *capacity);

/* H, and c, for a value at one of a field's scalars. It must be tabulated. */
double enthalpy_at(const Enthalpy *enthalpy, int index, double value, double *capacity);

#endif
