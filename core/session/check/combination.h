/* Settings that are each in range, but cannot work together. */
#ifndef LOBATTO_SESSION_CHECK_COMBINATION_H
#define LOBATTO_SESSION_CHECK_COMBINATION_H

#include "session/session.h"

/* A setting that cannot be as it is. The message is the key, then the complaint. */
typedef struct {
    bool holds;
    const char *key, *complaint;
} Conflict;

/* Refuses the first of conflicts[count] that holds, at the line that gave its key. */
bool session_refuse_conflicts(const Session *session, int count, const Conflict *conflicts,
                              Error *error);

/* Refuses settings that cannot work together. */
bool session_check_combination(const Session *session, Error *error);

#endif
