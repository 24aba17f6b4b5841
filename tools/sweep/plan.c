/* The runs' folders and sessions. Each folder gets a whole .rea with its values in it, so that nek,
 * pre and post work there with no overrides.
 *
 * A finished run is marked by NAME.done, which holds a checksum of that .rea and of the files it
 * restarts from. A change to any of them therefore has the run repeated. */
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
#include "session/edit.h"
#include "session/transfer.h"
#include "tools/sweep/sweep.h"

/* Adds `piece` to a text that starts as NULL. */
static void append(char **text, const char *separator, const char *piece)
{
    char *longer = *text ? string_format("%s%s%s", *text, separator, piece) : string_copy(piece);
    free(*text);
    *text = longer;
}

/* A folder's name is made of characters that need no quotes. */
static void append_plain(char **text, const char *separator, const char *piece)
{
    append(text, separator, "");
    for (const char *c = piece; *c; c++) {
        const bool plain = text_is_letter(*c) || text_is_digit(*c) || strchr(".+-", *c);
        append(text, "", plain ? (char[]){*c, '\0'} : *c == '/' ? "over" : *c == '*' ? "x" : "_");
    }
}

static void name_run(const Sweep *sweep, int index, const char *session_name)
{
    Run *run = &sweep->runs[index];
    for (int k = 0; k < sweep->key_count; k++) {
        if (sweep->keys[k].fixed)
            continue;
        append(&run->label, " ", sweep->keys[k].name);
        append(&run->label, "=", sweep_value(sweep, index, k));
        append_plain(&run->folder, "-", sweep->keys[k].name);
        append_plain(&run->folder, "_", sweep_value(sweep, index, k));
    }
    run->stem = string_format("%s/%s/%s", sweep->folder, run->folder, session_name);
}

static bool set_value(Session *session, const char *key, const char *text, double *number,
                      Error *error)
{
    const Value value = {.statement = string_format("%s=%s", key, text), .line = LINE_OVERRIDDEN};
    Error no_number;
    bool on = false;
    if (!session_evaluate(session, &value, session->constant_count, number, &no_number))
        *number = switch_from_text(text, &on) && on;
    const bool ok = session_set(session, value.statement, error);
    free(value.statement);
    return ok;
}

static Session *read_session(const Sweep *sweep, int index, Error *error)
{
    Session *session = session_read(sweep->name, error);
    bool ok = session != NULL;
    for (int k = 0; ok && k < sweep->key_count; k++)
        ok = set_value(session, sweep->keys[k].name, sweep_value(sweep, index, k),
                       &sweep->runs[index].numbers[k], error);
    if (ok)
        return session;
    session_destroy(session);
    return NULL;
}

static void name_folder(Sweep *sweep, const char *session_name)
{
    sweep->folder = string_copy(session_name);
    for (int k = 0; k < sweep->key_count; k++)
        if (!sweep->keys[k].fixed)
            append_plain(&sweep->folder, "-", sweep->keys[k].name);
}

static bool check_folder(const Sweep *sweep, const Run *run, const Session *session, Error *error)
{
    for (const Run *other = sweep->runs; other < run; other++)
        if (strcmp(other->folder, run->folder) == 0)
            return error_input(error, "neksweep", 0,
                               "%s and %s would share a folder; give each value once", other->label,
                               run->label);
    char *rea = string_format("%s.rea", run->stem);
    const bool apart = !program_same_file(rea, session->path);
    free(rea);
    return apart || error_input(error, session->path, 0,
                                "a run would replace this file; choose another folder with -o");
}

void run_fail(Run *run, const Error *error)
{
    run->state = RUN_FAILED;
    run->complaint = string_copy(error->message);
    run->refused = error->status == STATUS_BAD_INPUT;
}

static bool plan_run(Sweep *sweep, int index, Error *error)
{
    Run *run = &sweep->runs[index];
    run->numbers = NEW_ARRAY(double, sweep->key_count);
    Session *session = read_session(sweep, index, error);
    if (!session)
        return false;
    if (!sweep->folder)
        name_folder(sweep, path_name(session->stem));
    name_run(sweep, index, path_name(session->stem));
    sweep->history_nodes = session->history_count;
    const bool ok = check_folder(sweep, run, session, error);
    if (ok && !session_check(session, error))
        run_fail(run, error);
    session_destroy(session);
    return ok;
}

bool sweep_plan(Sweep *sweep, Error *error)
{
    double count = 1;
    for (int k = 0; k < sweep->key_count; k++)
        count *= sweep->keys[k].values.count;
    if (count > MAX_RUNS)
        return error_input(error, "neksweep", 0, "this makes %.0f runs; ask for %d at most", count,
                           MAX_RUNS);
    sweep->run_count = (int)count;
    sweep->runs = NEW_ARRAY(Run, sweep->run_count);
    bool any = false;
    for (int index = 0; index < sweep->run_count; index++) {
        if (!plan_run(sweep, index, error))
            return false;
        any |= sweep->runs[index].state != RUN_FAILED;
    }
    return any || error_input(error, NULL, 0, "%s", sweep->runs[0].complaint);
}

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

/* A file that cannot be read adds nothing; nek will say what is wrong with it. */
static unsigned long add_file(unsigned long sum, const char *path)
{
    unsigned char block[1 << 16];
    FILE *stream = path && path_is_file(path) ? fopen(path, "rb") : NULL;
    for (size_t size; stream && (size = fread(block, 1, sizeof block, stream)) > 0;)
        sum = crc32_z(sum, block, size);
    if (stream)
        fclose(stream);
    return sum;
}

static bool point_restarts(Session *session, const Run *source, Error *error)
{
    if (!source)
        return session_anchor_restarts(session, error);
    char *file = string_format("../%s/%s.fld", source->folder, path_name(source->stem));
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
        sum = add_file(sum, place ? place : path);
        free(place);
    }
    return session->user_file ? add_file(sum, session->user_file) : sum;
}

static bool bears_fingerprint(const Run *run, const char *mark)
{
    Error absent;
    size_t size = 0;
    char *text = text_read_bytes(mark, &size, &absent);
    const bool same = text && size > 0 && strtoul(text, NULL, 16) == run->fingerprint;
    free(text);
    return same;
}

static bool is_done(const Run *run, const char *mark)
{
    char *fld = string_format("%s.fld", run->stem), *his = string_format("%s.his", run->stem);
    const bool done = bears_fingerprint(run, mark) && path_is_file(fld) && path_is_file(his);
    free(fld);
    free(his);
    return done;
}

static bool save(const char *path, const char *text, Error *error)
{
    SafeFile *file = safe_file_create(path, error);
    if (file)
        fputs(text, safe_file_stream(file));
    return file && safe_file_commit(file, error);
}

static bool save_fingerprint(const Run *run, const char *mark, Error *error)
{
    char *text = string_format("%08lx\n", run->fingerprint);
    const bool ok = save(mark, text, error);
    free(text);
    return ok;
}

bool run_mark_done(const Run *run, Error *error)
{
    char *mark = string_format("%s.done", run->stem);
    const bool ok = save_fingerprint(run, mark, error);
    free(mark);
    return ok;
}

void run_forget_checkpoint(const Run *run)
{
    char *mark = string_format("%s.begun", run->stem);
    unlink(mark);
    free(mark);
}

/* NAME.begun holds the fingerprint of the input from which the folder's checkpoint came. */
static bool mark_begun(const Sweep *sweep, Run *run, Error *error)
{
    char *mark = string_format("%s.begun", run->stem), *kept = string_format("%s.chk", run->stem);
    char *earlier = string_format("%s~", kept);
    run->continues =
        !sweep->fresh && !run->has_user_file && bears_fingerprint(run, mark) && path_is_file(kept);
    if (!run->continues) {
        unlink(kept);
        unlink(earlier);
    }
    const bool ok = save_fingerprint(run, mark, error);
    free(earlier);
    free(kept);
    free(mark);
    return ok;
}

static bool install(const Sweep *sweep, Run *run, const char *text, Error *error)
{
    char *mark = string_format("%s.done", run->stem), *rea = string_format("%s.rea", run->stem);
    char *folder = path_folder(rea);
    bool ok = true;
    if (!sweep->fresh && is_done(run, mark))
        run->state = RUN_DONE;
    else if ((mkdir(folder, 0777) != 0 && errno != EEXIST) ||
             (unlink(mark) != 0 && errno != ENOENT))
        ok = safe_file_failure(error, folder, errno);
    else
        ok = save(rea, text, error) && mark_begun(sweep, run, error);
    free(folder);
    free(rea);
    free(mark);
    return ok;
}

/* Through a link, nek finds SIZE and the included files where they are. */
static bool link_user_file(const Session *session, const Run *run, Error *error)
{
    if (!session->user_file)
        return true;
    char *target = realpath(session->user_file, NULL);
    const char *extension = path_extension(session->user_file);
    char *path =
        string_format("%s%s%s", run->stem, text_equal(extension, ".c") ? ".user" : "", extension);
    const bool ok = target && (program_same_file(path, target) || symlink(target, path) == 0);
    if (!ok)
        safe_file_failure(error, path, errno);
    free(target);
    free(path);
    return ok;
}

bool sweep_prepare(const Sweep *sweep, int index, const Run *source, Error *error)
{
    Run *run = &sweep->runs[index];
    Session *session = read_session(sweep, index, error);
    char *text = NULL;
    size_t size = 0;
    bool ok = session && point_restarts(session, source, error);
    if (ok) {
        adopt_listed_probes(session);
        FILE *stream = open_memstream(&text, &size);
        if (stream)
            session_print(session, stream);
        ok = (stream && fclose(stream) == 0) || safe_file_failure(error, run->stem, ENOMEM);
    }
    if (ok)
        run->fingerprint = fingerprint(session, text, size, source ? source->stem : NULL);
    run->has_user_file = ok && session->user_file;
    ok = ok && install(sweep, run, text, error) && link_user_file(session, run, error);
    free(text);
    session_destroy(session);
    return ok;
}
