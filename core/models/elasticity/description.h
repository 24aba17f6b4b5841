/* The static deformation of a linearly elastic body: IFELASTIC. */
#ifndef LOBATTO_MODELS_ELASTICITY_DESCRIPTION_H
#define LOBATTO_MODELS_ELASTICITY_DESCRIPTION_H

#include "session/model_description.h"

#define DISPLACEMENT "displacement"

extern const ModelDescription elasticity_description;

#endif
