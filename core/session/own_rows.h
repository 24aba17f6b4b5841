/* The conditions of a model's field that no file gives. It repeats, and has an axis, where the
 * session's other fields do, and its boundaries have their names. The rest is the model's to say.
 */
#ifndef LOBATTO_SESSION_OWN_ROWS_H
#define LOBATTO_SESSION_OWN_ROWS_H

#include "session/session.h"

/* Makes the conditions of the fields that have rows of their own. */
bool session_make_rows(Session *session, Error *error);

#endif
