/* The velocity about the axis of an axisymmetric flow: IFSWIRL, or the classic IFAZIV. */
#ifndef LOBATTO_MODELS_SWIRL_DESCRIPTION_H
#define LOBATTO_MODELS_SWIRL_DESCRIPTION_H

#include "session/model_description.h"

extern const ModelDescription swirl_description;

#endif
