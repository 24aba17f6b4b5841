/* Darcy's law for the flow through a porous body: IFDARCY. */
#ifndef LOBATTO_MODELS_DARCY_DESCRIPTION_H
#define LOBATTO_MODELS_DARCY_DESCRIPTION_H

#include "session/model_description.h"

#define PORE_PRESSURE "pore pressure"
#define DARCY_FLUX "Darcy flux"

extern const ModelDescription darcy_description;

#endif
