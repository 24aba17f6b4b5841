/* The checks of forms that are the same for every kind. */
#ifndef LOBATTO_SESSION_CHECK_FORMS_H
#define LOBATTO_SESSION_CHECK_FORMS_H

#include "session/forms.h"

/* Checks every form. May add notes. */
bool session_check_forms(Session *session, Error *error);

/* Refuses a form that names no boundary of the fluid, or one whose conditions are not `fitting`. */
bool form_check_boundary(const Session *session, const Form *form, bool (*fits)(BoundaryKind kind),
                         const char *fitting, Error *error);

#endif
