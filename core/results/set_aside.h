/* Clearing the way for a run, without losing what the run before it wrote. For one rank. */
#ifndef LOBATTO_RESULTS_SET_ASIDE_H
#define LOBATTO_RESULTS_SET_ASIDE_H

#include "session/session.h"

#define ASIDE_FOLDER "%s.old"
#define ORIGINAL_FILE "%s.original.fld"

/* A run that restarts from one of its own numbered dumps leaves those up to that one alone, and
 * numbers its own from there on. Returns that number, or 0. */
int results_inherited_dumps(const Session *session);

/* Keeps for good, and says so in `kept`, a NAME.fld that is a restart file from elsewhere. */
bool results_keep_original(const Session *session, bool *kept, Error *error);

/* Moves the session's results to the folder NAME.old, in place of those that are there, and says in
 * `moved` if there were any. A NAME.fld or NAME.his that is input stays where it is as well. */
bool results_set_aside(const Session *session, bool *moved, Error *error);

/* Makes the series `stem` end at dump `count`, for a run that goes on from there. */
bool results_cut_series(const char *stem, int count, Error *error);

#endif
