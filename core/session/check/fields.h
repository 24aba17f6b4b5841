/* The checks of what each field is given: statements, conditions and properties. */
#ifndef LOBATTO_SESSION_CHECK_FIELDS_H
#define LOBATTO_SESSION_CHECK_FIELDS_H

#include "session/session.h"

/* Begins a message that names a field's condition and its first face. Returns false. */
bool session_refuse_condition(const Session *session, int field, int index, Error *error);

/* Refuses statements, conditions and properties that are wrong. May add notes. */
bool session_check_fields(Session *session, Error *error);

#endif
