/* Buoyancy in the Boussinesq approximation: BETAG, GTHETA and TREF. */
#ifndef LOBATTO_MODELS_BUOYANCY_DESCRIPTION_H
#define LOBATTO_MODELS_BUOYANCY_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription buoyancy_description;

#endif
