/* A uniform force along a periodic direction that keeps the flow rate at a given value. */
#ifndef LOBATTO_MODELS_FORCED_FLOW_FORCED_FLOW_H
#define LOBATTO_MODELS_FORCED_FLOW_FORCED_FLOW_H

#include "flow/pressure.h"

typedef struct {
    Pressure *pressure; /* borrowed */
    int axis;
    double target;         /* of the integral of that component over the volume */
    double force, earlier; /* per volume, at this step and the last */

    /* What a unit impulse of the force does. */
    Vec *velocity[MAX_COMPONENTS], *potential;
    double response; /* to the integral */
} ForcedFlow;

/* Collective. */
ForcedFlow *forced_flow_create(Pressure *pressure, Error *error);
void forced_flow_destroy(ForcedFlow *flow);

/* Before a step: hands the expected force to the velocity's sources. */
void forced_flow_predict(ForcedFlow *flow, const BdfExt *scheme);

/* Gives the velocity's level 0 the flow rate, which a huge force would otherwise do in the first
 * step. Collective. */
void forced_flow_meet(ForcedFlow *flow);

/* Corrects the velocity's NEXT level, the pressure and the force. Collective. */
void forced_flow_correct(ForcedFlow *flow, const BdfExt *scheme);

#endif
