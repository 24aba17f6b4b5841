/* Clearing the way for a run, without losing what the runs before it wrote. For one rank. */
#ifndef LOBATTO_RESULTS_SET_ASIDE_H
#define LOBATTO_RESULTS_SET_ASIDE_H

#include "session/session.h"

#define ASIDE_FOLDER "%s.old"

/* Moves the session's results to the folder NAME.old, in place of those that are there. Results of
 * a run that did not finish never displace those, and go to NAME.unfinished. Adds to `notes` a
 * sentence on what went where. Input stays where it is. If NAME.fld came from elsewhere, runs
 * replace NAME.latest.fld in its stead, which begins as a copy of it. */
bool results_set_aside(const Session *session, StringList *notes, Error *error);

/* What is written after results_set_aside counts as unfinished until this call. */
void results_mark_finished(const char *stem);

/* Makes the series `stem` end at dump `count`, for a run that goes on from there. */
bool results_cut_series(const char *stem, int count, Error *error);

#endif
