/* What pores and fibres do to a field: FRACTION, DRAG, DECAY and the anisotropy. */
#ifndef LOBATTO_MODELS_PORES_DESCRIPTION_H
#define LOBATTO_MODELS_PORES_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription pores_description;

#endif
