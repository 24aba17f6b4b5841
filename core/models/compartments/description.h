/* Scalars that exchange mass: EXCHANGE and PARTITION. */
#ifndef LOBATTO_MODELS_COMPARTMENTS_DESCRIPTION_H
#define LOBATTO_MODELS_COMPARTMENTS_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription compartments_description;

#endif
