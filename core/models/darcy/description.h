/* Darcy's law for the flow through a porous body: IFDARCY. */
#ifndef LOBATTO_MODELS_DARCY_DESCRIPTION_H
#define LOBATTO_MODELS_DARCY_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription darcy_description;

#endif
