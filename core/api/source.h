/* Where a session comes from, with the settings that have been changed since. A run uses its
 * session up, so each gets one of its own from here. */
#ifndef LOBATTO_API_SOURCE_H
#define LOBATTO_API_SOURCE_H

#include <sys/stat.h>

#include "base/comm.h"
#include "session/session.h"

/* It starts zeroed. */
typedef struct {
    char *name;
    char *text;             /* of its .rea, or NULL if that is a file */
    StringList assignments; /* each "KEY=VALUE", in order */

    bool read;          /* at least once, with these two as they then were: */
    char *path;         /* its file */
    struct stat file;   /* the same */
    struct stat folder; /* the working directory, if the name is relative to that */
} Source;

void source_clear(Source *source);

/* The session with all the assignments, and then with more[count]. Collective. */
Session *source_read(Source *source, const Comm *comm, int count, const char *const *more,
                     Error *error);

/* Notes one that its session has taken. */
void source_add(Source *source, const char *assignment);

/* Refuses to go on in another working directory, where the name would mean other files. */
bool source_check_folder(const Source *source, Error *error);

#endif
