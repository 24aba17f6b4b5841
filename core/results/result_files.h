/* Which files in a folder are a session's results. For one rank. */
#ifndef LOBATTO_RESULTS_RESULT_FILES_H
#define LOBATTO_RESULTS_RESULT_FILES_H

#include "session/session.h"

typedef struct {
    char *name;
    const char *ending; /* what follows NAME, within `name`; "" for a file of a series */
    bool holds_fields;  /* it is a dump, a latest state or a checkpoint */
    bool inherited;     /* the session restarts from a dump, and its series goes on from this */
} ResultFile;

typedef struct {
    int count;
    ResultFile *items; /* [file], with the checkpoints first */
} ResultFiles;

/* `folder` is the session's own, or one to which its results were moved. A symbolic link is the
 * user's own arrangement, and is not listed. */
ResultFiles result_files_list(const Session *session, const char *folder);
void result_files_clear(ResultFiles *files);

#endif
