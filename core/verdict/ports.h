/* What can go wrong where fluid enters and leaves: an inflow that delivers less than was asked,
 * backflow at an outlet, IFBACKFLOW at an inlet, and buoyancy that blows through an outlet. */
#ifndef LOBATTO_VERDICT_PORTS_H
#define LOBATTO_VERDICT_PORTS_H

#include "verdict/sizes.h"
#include "verdict/tally.h"

typedef struct Ports Ports;

/* NULL if there is no flow, or no opening; the other calls accept that. */
Ports *ports_create(const Simulation *simulation);
void ports_destroy(Ports *ports);

/* Takes in the present state. Collective. */
void ports_survey(Ports *ports, const FlowSizes *sizes, Moment moment);

/* `ambient` is the temperature of the fluid that enters, or else the mean. Collective. */
void ports_warn(const Ports *ports, const FlowSizes *sizes, double ambient, StringList *warnings,
                StringList *notes);

/* For a run that has failed: a sentence if buoyancy or backflow may be the cause. Collective. */
void ports_explain(const Ports *ports, StringList *warnings);

void ports_checkpoint(Ports *ports, Checkpoint *checkpoint);

#endif
