/* The anisotropy of a diffusivity. With a unit fibre direction d,
 *
 *     S = the given tensor + (ANISO - 1) d d'. */
#ifndef LOBATTO_MODELS_PORES_ANISOTROPY_H
#define LOBATTO_MODELS_PORES_ANISOTROPY_H

#include "sem/laplacian.h"
#include "session/session.h"

/* Makes the fields tensor[TENSOR_ENTRIES] that the space's dimension needs, which the caller frees
 * also on failure. Refuses an S that is not positive definite. Collective. */
bool anisotropy_evaluate(const Session *session, const Space *space, int field, Vec **tensor,
                         Error *error);

#endif
