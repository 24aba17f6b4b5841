/* The sizes by which errors are judged. None depends on the zero of a temperature or a pressure,
 * and none is so small that round-off would look large beside it. All calls are collective. */
#ifndef LOBATTO_VERDICT_SIZES_H
#define LOBATTO_VERDICT_SIZES_H

#include "solve/simulation.h"

typedef struct {
    double actual;   /* the root mean square of the velocity */
    double speed;    /* that, or `rest` if it is more */
    double rest;     /* below this the fluid is at rest, for the forces that act on it */
    double pressure; /* its variation, or the stresses of the flow if those are more */
} FlowSizes;

/* `shear` is the root mean square of the velocity's gradient, and `first_speed` that of its initial
 * values. */
FlowSizes sizes_of_flow(const Simulation *simulation, const Vec *corners, double shear,
                        double first_speed);

typedef struct {
    double mean, variation; /* the root mean square about it */
} Level;

Level level_of(const Transport *transport);

/* The root mean square; of a scalar, about its mean. `first` is its level at the start, or NULL. */
double size_of_field(const Transport *transport, const FlowSizes *flow, const Level *first);

#endif
