/* Where in a session a function of the caller's goes: a field's source, or a boundary's values. */
#ifndef LOBATTO_API_PLACING_H
#define LOBATTO_API_PLACING_H

#include "session/session.h"

typedef struct {
    int field;                /* as in Session.fields */
    char *boundary;           /* as the session spells it; NULL for a source */
    const BoundaryInfo *kind; /* of the boundary's condition */
} Placing;

/* From the caller's words, of which the last two may be NULL. Clear it if this succeeds. */
bool placing_find(Placing *placing, const Session *session, const char *field, const char *boundary,
                  const char *kind, Error *error);
void placing_clear(Placing *placing);
bool placing_is_same(const Placing *a, const Placing *b);

/* How many values a function gives there. */
int placing_value_count(const Placing *placing, const Session *session);

/* Puts routines[MAX_CONDITION_VALUES] there. */
bool placing_apply(const Placing *placing, Session *session, const Routine *const *routines,
                   Error *error);

#endif
