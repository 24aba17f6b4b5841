/* A flow rate that is forced through a periodic duct: FLOWAXIS and FLOWRATE. */
#ifndef LOBATTO_MODELS_FORCED_FLOW_DESCRIPTION_H
#define LOBATTO_MODELS_FORCED_FLOW_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription forced_flow_description;

#endif
