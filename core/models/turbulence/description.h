/* Turbulence, by a mixing length: IFMODEL. */
#ifndef LOBATTO_MODELS_TURBULENCE_DESCRIPTION_H
#define LOBATTO_MODELS_TURBULENCE_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription turbulence_description;

#endif
