/* A preview of the statements that use TIME, over the whole run. An estimate of the error knows
 * only the past, and would step over a pulse that follows a quiet hour. Every rank finds the same
 * by itself. */
#ifndef LOBATTO_SOLVE_FORCING_H
#define LOBATTO_SOLVE_FORCING_H

#include "session/session.h"

typedef struct Forcing Forcing;

/* `end` is infinite if it is not known, and then there is no preview. */
Forcing *forcing_create(const Session *session, double start, double end);
void forcing_destroy(Forcing *forcing);

/* Whether a statement or routine of one of the session's fields may use TIME. */
bool forcing_drives(const Forcing *forcing, int field);

/* Whether no statement is known to remain that changes after `time`, by more than this share of its
 * range. */
bool forcing_is_over(const Forcing *forcing, double time, double share);

/* Whether a straight line from one time to the other follows every statement to this share of its
 * range, as far as the preview can tell. */
bool forcing_is_straight(const Forcing *forcing, double from, double to, double share);

/* How far a field's statements go, between two times, beyond their values at both: a share of their
 * range. */
double forcing_skipped(const Forcing *forcing, int field, double from, double to);

#endif
