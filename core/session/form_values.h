/* The entries of forms as numbers and statements, which may use the session's constants. */
#ifndef LOBATTO_SESSION_FORM_VALUES_H
#define LOBATTO_SESSION_FORM_VALUES_H

#include "session/forms.h"

/* Refuses entries that are missing or wrong. Reads a table's file. */
bool form_check(const Session *session, Form *form, Error *error);

/* An entry of an inflow or an outlet that is a constant. Leaves `number` as it is if there is none.
 * Does not fail after form_check(). */
bool form_number(const Session *session, const Form *form, int key, double *number, Error *error);

#endif
