/* A flow rate that the routines force through param(54) and param(55). */
#ifndef LOBATTO_NEK5000_FLOW_RATE_H
#define LOBATTO_NEK5000_FLOW_RATE_H

#include "nek5000/layer.h"

/* Makes the solver follow them. Collective. */
bool layer_take_flow_rate(Layer *layer, Error *error);

#endif
