/* Keeps a second diverge from a session's results, by the system's lock on the file NAME.lock.
 * The lock ends with the process, so a file left by a killed run is no obstacle. For one rank. */
#ifndef LOBATTO_RUN_LOCK_H
#define LOBATTO_RUN_LOCK_H

#include "base/error.h"

typedef struct Lock Lock;

/* Also removes the temporaries of a run that was killed. */
Lock *lock_take(const char *stem, Error *error);
void lock_release(Lock *lock);

/* Fails as lock_take would if a run is going, but touches nothing. */
bool lock_is_free(const char *stem, Error *error);

#endif
