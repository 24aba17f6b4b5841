/* The method of characteristics, or OIFS: convection in short steps of its own, so that the time
 * step can go well beyond the CFL limit. */
#ifndef LOBATTO_TRANSPORT_OIFS_CHARACTERISTICS_H
#define LOBATTO_TRANSPORT_OIFS_CHARACTERISTICS_H

#include "transport/transport.h"

typedef struct Characteristics Characteristics;

/* Borrows the fluid's space. Collective. */
Characteristics *characteristics_create(const Space *space, const Settings *settings);
void characteristics_destroy(Characteristics *characteristics);

/* For the estimate of a run's memory. */
double characteristics_bytes_per_point(const Settings *settings, int dim);

/* As convection_make_solenoidal. */
void characteristics_make_solenoidal(Characteristics *characteristics);

/* Takes the velocity's levels for this step, and its CFL number for a unit of time. Collective.
 */
void characteristics_begin(Characteristics *characteristics, Levels velocity, double cfl_rate,
                           double step);

/* Sets the field's `carried`. Collective. */
void characteristics_carry(Characteristics *characteristics, const BdfExt *scheme,
                           Transport *transport);

#endif
