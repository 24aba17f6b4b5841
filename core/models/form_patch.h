/* The faces that a block of the session, such as [inflow NAME], names. */
#ifndef LOBATTO_MODELS_FORM_PATCH_H
#define LOBATTO_MODELS_FORM_PATCH_H

#include "session/forms.h"
#include "transport/transport.h"

/* Those of this rank. */
Patch *form_patch(const Form *form, const Transport *velocity);

#endif
