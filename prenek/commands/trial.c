#include "prenek/commands/trial.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/child.h"
#include "base/memory.h"
#include "prenek/draft.h"
#include "session/edit/transfer.h"
#include "session/write/write.h"

/* The set-up takes about a microsecond a point. PRESOLVE is a steady solve within it. */
enum { MOST_POINTS = 4000000, MOST_PRESOLVED_POINTS = 50000, MOST_BYTES_PER_POINT = 2000 };

bool trial_is_short(const Session *session)
{
    bool presolves = false;
    for (int k = 0; k < session->restart_count; k++)
        presolves |= !session->restarts[k].path;
    const double points =
        session->mesh->element_count * pow(session->settings.norder, session->mesh->dim);
    return points <= (presolves ? MOST_PRESOLVED_POINTS : MOST_POINTS) &&
           points * MOST_BYTES_PER_POINT < memory_available(1);
}

static bool try_in(const char *folder, Session *session, Error *error)
{
    char *copy = string_format("%s/trial.rea", folder), nek[] = "nek", check[] = "--check";
    const bool written =
        session_anchor_restarts(session, error) && session_write(session, copy, error);
    if (!written)
        error->status = STATUS_FAILED;
    const bool accepted = written && (child_run((char *[]){nek, copy, check, NULL}, error) ||
                                      error_drop_origin(error, copy));
    unlink(copy);
    free(copy);
    return accepted;
}

bool trial_run(Session *session, Error *error)
{
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent == '/' ? parent : "/tmp";
    char *folder = string_format("%s/lobatto-XXXXXX", parent);
    const bool made = mkdtemp(folder) || error_failure(error, "no folder can be made in %s (%s)",
                                                       parent, strerror(errno));
    const bool accepted = made && try_in(folder, session, error);
    if (made)
        rmdir(folder);
    free(folder);
    return accepted;
}
