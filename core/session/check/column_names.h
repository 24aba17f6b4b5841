/* Keeping apart the names from which the history's columns are made: NAME.QUANTITY. */
#ifndef LOBATTO_SESSION_CHECK_COLUMN_NAMES_H
#define LOBATTO_SESSION_CHECK_COLUMN_NAMES_H

#include "session/objects.h"

/* Refuses names that would give two quantities one column, or one inflow or outlet two boundaries.
 */
bool session_check_column_names(const Session *session, const Objects *objects, Error *error);

#endif
