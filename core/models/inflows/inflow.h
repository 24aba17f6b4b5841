/* Boundaries whose velocity follows from a flow rate and a profile. */
#ifndef LOBATTO_MODELS_INFLOWS_INFLOW_H
#define LOBATTO_MODELS_INFLOWS_INFLOW_H

#include "session/forms.h"
#include "transport/transport.h"

typedef struct Inflows Inflows;

/* From then on the velocity's boundaries draw their values from it. Collective. */
Inflows *inflows_create(Transport *velocity, Error *error);
void inflows_destroy(Inflows *inflows);

#endif
