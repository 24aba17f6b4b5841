/* Outlets with a resistance or a Windkessel beyond them: the [outlet] blocks. */
#ifndef LOBATTO_MODELS_CIRCUITS_DESCRIPTION_H
#define LOBATTO_MODELS_CIRCUITS_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription circuits_description;

#endif
