/* A run's folder. It gets a whole .rea with its values in it, so that nek, pre and post work there
 * with no overrides.
 *
 * A finished run is marked by NAME.done, which holds its fingerprint: a checksum of that .rea, of
 * the files it restarts from and of the user file. The run is repeated if that has changed, or any
 * other file that it read. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/safe_file.h"
#include "base/text.h"
#include "results/field_file.h"
#include "session/edit/transfer.h"
#include "session/forms.h"
#include "session/write/write.h"
#include "tools/sweep/sweep.h"

/* The list in a Nek5000 .his does not travel with the .rea, so its points become named probes. */
static void adopt_listed_probes(Session *session)
{
    session->probes = memory_resize(session->probes,
                                    (size_t)session->probe_count + session->listed_probe_count + 1,
                                    sizeof(Probe));
    for (int k = 0; k < session->listed_probe_count; k++) {
        Probe *probe = &session->probes[session->probe_count++];
        *probe = session->listed_probes[k];
        probe->name = string_format("probe%d", k + 1);
    }
}

static bool point_restarts(Session *session, const Run *source, Error *error)
{
    if (!source)
        return session_anchor_restarts(session, error);
    char *latest = field_latest_path(source->stem);
    char *file = string_format("../%s/%s", source->folder, path_name(latest));
    free(latest);
    const bool ok = session_restart_only_from(session, file, error);
    free(file);
    return ok;
}

static unsigned long fingerprint(const Session *session, const char *text, size_t size,
                                 const char *chained_from)
{
    unsigned long sum = crc32_z(0, (const unsigned char *)text, size);
    for (int k = 0; k < session->restart_count; k++) {
        const char *path = session->restarts[k].path;
        char *place = chained_from ? path_beside(chained_from, path) : NULL;
        sum = checksum_add_file(sum, place ? place : path);
        free(place);
    }
    return session->user_file ? checksum_add_file(sum, session->user_file) : sum;
}

/* The run's session as it would be now, with its text; and its fingerprint. NULL on failure. */
static Session *compose(const Sweep *sweep, int index, char **text, Error *error)
{
    Run *run = &sweep->runs[index];
    Session *session = sweep_read_session(sweep, index, error);
    size_t size = 0;
    bool ok = session && point_restarts(session, run->source, error);
    if (ok) {
        adopt_listed_probes(session);
        FILE *stream = open_memstream(text, &size);
        if (stream)
            session_print(session, stream);
        ok = (stream && fclose(stream) == 0) || safe_file_failure(error, run->stem, ENOMEM);
    }
    if (!ok) {
        session_destroy(session);
        return NULL;
    }
    run->fingerprint = fingerprint(session, *text, size, run->source ? run->source->stem : NULL);
    run->has_user_file = session->user_file != NULL;
    return session;
}

static bool has_file(const Run *run, const char *ending)
{
    char *path = run_path(run, ending);
    const bool found = path_is_file(path);
    free(path);
    return found;
}

static bool remove_file(const Run *run, const char *ending, Error *error)
{
    char *path = run_path(run, ending);
    const bool ok = unlink(path) == 0 || errno == ENOENT || safe_file_failure(error, path, errno);
    free(path);
    return ok;
}

static bool bears_fingerprint(const Run *run, const char *ending)
{
    Error absent;
    size_t size = 0;
    char *mark = run_path(run, ending), *text = text_read_bytes(mark, &size, &absent);
    const bool same = text && size > 0 && strtoul(text, NULL, 16) == run->fingerprint;
    free(text);
    free(mark);
    return same;
}

static bool save_fingerprint(const Run *run, const char *ending, Error *error)
{
    char *text = string_format("%08lx\n", run->fingerprint);
    const bool ok = run_save(run, ending, text, error);
    free(text);
    return ok;
}

/* That of the link through which nek finds the user file, and SIZE and the included files beside
 * it; NULL if there is no such file. */
static const char *link_ending(const Session *session)
{
    const char *extension = session->user_file ? path_extension(session->user_file) : NULL;
    return !extension ? NULL : text_equal(extension, ".c") ? "user.c" : extension + 1;
}

static bool is_linked(const Session *session, const Run *run)
{
    char *link = session->user_file ? run_path(run, link_ending(session)) : NULL;
    const bool linked = !link || program_same_file(link, session->user_file);
    free(link);
    return linked;
}

/* Release 0.1.0 kept no list of what a run had read. The times of the tables can stand in for one,
 * but nothing tells what a user file included or opened. */
static char *unrecorded_change(const Session *session, const Run *run, const char *ending)
{
    char *mark = run_path(run, ending), *reason = NULL;
    if (session->user_file)
        reason = string_copy("an earlier release did not record what its user file read");
    for (int k = 0; !reason && k < session->form_count; k++) {
        const Form *form = &session->forms[k];
        if (form->kind != FORM_TABLE || !form->entries[TABLE_FILE].statement)
            continue;
        char *name = form_entry_text(&form->entries[TABLE_FILE]);
        char *path = path_beside(session->path, name);
        if (file_touched_since(path, mark))
            reason = string_format("%s is newer than the run", path);
        free(path);
        free(name);
    }
    free(mark);
    return reason;
}

/* Why the input is not that for which the mark with this ending was made; NULL if it is. */
static char *find_change(Sweep *sweep, const Session *session, const Run *run, const char *ending)
{
    if (!bears_fingerprint(run, ending))
        return string_copy("the session, its user file or a restart file has changed");
    if (!is_linked(session, run))
        return string_copy("the user file is in another place");
    return has_file(run, "inputs") ? inputs_changed(sweep, run)
                                   : unrecorded_change(session, run, ending);
}

static bool is_finished(const Run *run)
{
    char *fld = field_latest_path(run->stem);
    const bool done = has_file(run, "done") && path_is_file(fld) && has_file(run, "his");
    free(fld);
    return done;
}

bool run_mark_done(const Run *run, Error *error)
{
    return save_fingerprint(run, "done", error);
}

void run_forget_checkpoint(const Run *run)
{
    Error unremoved;
    remove_file(run, "begun", &unremoved);
}

/* NAME.begun holds the fingerprint of the input from which the folder's checkpoint came. A sweep
 * that was killed has left its run's list unfinished. */
static bool may_continue(Sweep *sweep, const Session *session, Run *run)
{
    Error unended;
    if (sweep->fresh || run->has_user_file || !has_file(run, "begun") || !has_file(run, "chk") ||
        (has_file(run, "reads") && !inputs_end(sweep, run, &unended)))
        return false;
    free(run->stale);
    run->stale = find_change(sweep, session, run, "begun");
    return !run->stale;
}

/* A link that an earlier session needed would give this one routines that it does not have. */
static bool link_user_file(const Session *session, const Run *run, Error *error)
{
    static const char *const endings[] = {"user.c", "user", "usr"};
    bool ok = true;
    for (int k = 0; ok && k < COUNT_OF(endings); k++) {
        char *path = run_path(run, endings[k]), first = 0;
        ok = readlink(path, &first, 1) < 0 || remove_file(run, endings[k], error);
        free(path);
    }
    if (!ok || is_linked(session, run))
        return ok;
    char *target = realpath(session->user_file, NULL), *path = run_path(run, link_ending(session));
    ok = (target && symlink(target, path) == 0) || safe_file_failure(error, path, errno);
    free(target);
    free(path);
    return ok;
}

static bool install(Sweep *sweep, const Session *session, Run *run, const char *text, Error *error)
{
    char *folder = path_folder(run->stem);
    const bool made =
        mkdir(folder, 0777) == 0 || errno == EEXIST || safe_file_failure(error, folder, errno);
    free(folder);
    run->continues = may_continue(sweep, session, run);
    return made && remove_file(run, "done", error) && run_save(run, "rea", text, error) &&
           (run->continues ||
            (remove_file(run, "chk", error) && remove_file(run, "chk~", error))) &&
           link_user_file(session, run, error) && inputs_begin(sweep, run, error) &&
           save_fingerprint(run, "begun", error);
}

bool sweep_prepare(Sweep *sweep, int index, Error *error)
{
    Run *run = &sweep->runs[index];
    char *text = NULL;
    Session *session = compose(sweep, index, &text, error);
    if (session && !sweep->fresh && is_finished(run) &&
        !(run->stale = find_change(sweep, session, run, "done"))) {
        run->state = RUN_DONE;
        run->unrecorded = !has_file(run, "inputs");
    }
    const bool ok =
        session && (run->state == RUN_DONE || install(sweep, session, run, text, error));
    free(text);
    session_destroy(session);
    return ok;
}

void sweep_review(Sweep *sweep, int index)
{
    Run *run = &sweep->runs[index];
    char *text = NULL;
    Error error;
    Session *session = compose(sweep, index, &text, &error);
    free(run->stale);
    run->stale = !session ? string_copy(error.message)
                 : run->source && run->source->state != RUN_DONE
                     ? string_copy(run->source->stale)
                     : find_change(sweep, session, run, "done");
    if (run->stale)
        run->state = RUN_WAITING;
    free(text);
    session_destroy(session);
}
