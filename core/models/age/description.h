/* The mean age of the fluid: IFAGE and AGEDIFF. */
#ifndef LOBATTO_MODELS_AGE_DESCRIPTION_H
#define LOBATTO_MODELS_AGE_DESCRIPTION_H

#include "session/model_description.h"

#define AGE "age"

extern const ModelDescription age_description;

/* Whether a face of the fluid has one of these `kinds` of condition, with a bit for each. */
bool age_has_faces(const Session *session, uint64_t kinds);

/* The conditions under which fluid passes at a speed that the solution decides. */
#define OPEN_KINDS                                                                                 \
    (1U << BOUNDARY_OUTFLOW | 1U << BOUNDARY_OUTFLOW_NORMAL | 1U << BOUNDARY_TRACTION |            \
     1U << BOUNDARY_TRACTION_LOCAL)

#define NO_STEADY_AGE                                                                              \
    "has no steady state, since no fluid enters; give an inlet, or set IFTRAN to T"

#endif
