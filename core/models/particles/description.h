/* Particles that the flow carries: the [particles] block. */
#ifndef LOBATTO_MODELS_PARTICLES_DESCRIPTION_H
#define LOBATTO_MODELS_PARTICLES_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription particles_description;

#endif
