/* A mesh that moves (ALE), with its free surfaces, fluid layers, moving walls and melting fronts.
 */
#ifndef LOBATTO_MODELS_MOVING_DESCRIPTION_H
#define LOBATTO_MODELS_MOVING_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription moving_description;

#endif
