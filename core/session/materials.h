/* Which elements are solid, and which properties hold where. */
#ifndef LOBATTO_SESSION_MATERIALS_H
#define LOBATTO_SESSION_MATERIALS_H

#include "session/session.h"

Value *material_property(Material *material, int property);

/* Makes a wall or an insulated face of each interior one where a field ends at a solid. */
bool session_close_fluid(Session *session, Error *error);

#endif
