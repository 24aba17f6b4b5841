/* Which of the files that bear the names of a session's results are its input. */
#ifndef LOBATTO_RESULTS_INPUTS_H
#define LOBATTO_RESULTS_INPUTS_H

#include "session/session.h"

bool inputs_include(const Session *session, const char *path);

/* A run that restarts from a dump of the series `stem` leaves those up to that one alone, and
 * numbers its own from there on. Returns that number, or 0. */
int inputs_last_dump(const Session *session, const char *stem);

/* Whether the file is a restart file that no run of this session has left there as its state. */
bool inputs_came_from_elsewhere(const Session *session, const char *path);

#endif
