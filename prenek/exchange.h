/* Between a session, whose faces and pairs go by number, and the cells of a draft. */
#ifndef LOBATTO_PRENEK_EXCHANGE_H
#define LOBATTO_PRENEK_EXCHANGE_H

#include "prenek/draft.h"

/* A new array [history point] of positions, with NaN for one that has no place. */
Vector *exchange_history_places(const Session *session);

/* Moves the session's mesh and conditions to the end of `cells`, and leaves its mesh empty. The
 * faces stay part of the session's objects only if `with_objects`. */
bool exchange_take_mesh(Cells *cells, Links *links, Session *session, bool with_objects,
                        Error *error);

/* The whole session, with the fluid elements first and each history point on its nearest node. */
Session *exchange_session(Draft *draft);

/* Writes NAME.rea, and keeps the file that it replaces as NAME.rea~. */
bool exchange_save(Draft *draft, Error *error);

#endif
