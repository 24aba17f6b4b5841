/* The [particles] block: named releases, each a row of particles that start together. */
#ifndef LOBATTO_SESSION_RELEASES_H
#define LOBATTO_SESSION_RELEASES_H

#include "session/session.h"

enum { MOST_PARTICLES = 1000000 };

typedef struct Release {
    char *name;
    char *text;            /* "POINT [KEY=VALUE...]", as written */
    double from[3], to[3]; /* the ends of the row */
    double count;          /* a whole number */
    double start;          /* the time, if that is after the run's start */
    double tau;            /* the time in which a particle takes up the fluid's velocity, or 0 */
    double gravity[3];
    long line;
} Release;

/* Replaces any release of that name. The error has no place. */
bool session_add_release(Session *session, const char *name, const char *text, long line,
                         Error *error);

/* False if there is none of that name. */
bool session_drop_release(Session *session, const char *name);

/* Returns the releases, [*count]. */
const Release *session_releases(const Session *session, int *count);

#endif
