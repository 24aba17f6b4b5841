/* Clearing the way for a run, without losing what the run before it wrote. For one rank. */
#ifndef LOBATTO_RESULTS_SET_ASIDE_H
#define LOBATTO_RESULTS_SET_ASIDE_H

#include "session/session.h"

#define ASIDE_FOLDER "%s.old"

/* Moves the session's results to the folder NAME.old, in place of those that are there, and says in
 * `moved` if there were any. Input stays where it is. If NAME.fld came from elsewhere, runs replace
 * NAME.latest.fld in its stead, which begins as a copy of it. */
bool results_set_aside(const Session *session, bool *moved, Error *error);

/* Makes the series `stem` end at dump `count`, for a run that goes on from there. */
bool results_cut_series(const char *stem, int count, Error *error);

#endif
