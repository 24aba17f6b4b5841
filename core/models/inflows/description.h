/* Inlets with a given flow rate: the [inflow] blocks. */
#ifndef LOBATTO_MODELS_INFLOWS_DESCRIPTION_H
#define LOBATTO_MODELS_INFLOWS_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription inflows_description;

#endif
