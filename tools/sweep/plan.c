/* The list of runs: their values and names, and whether their sessions are sound. */
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/safe_file.h"
#include "base/text.h"
#include "models/descriptions.h"
#include "session/check/check.h"
#include "session/options.h"
#include "session/override.h"
#include "session/read/read.h"
#include "session/record.h"
#include "session/values.h"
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

Session *sweep_read_session(const Sweep *sweep, int index, Error *error)
{
    Session *session = session_read(sweep->name, model_descriptions(), error);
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

char *run_path(const Run *run, const char *ending)
{
    return string_format("%s.%s", run->stem, ending);
}

bool run_save(const Run *run, const char *ending, const char *text, Error *error)
{
    char *path = run_path(run, ending);
    SafeFile *file = safe_file_create(path, error);
    free(path);
    if (file)
        fputs(text, safe_file_stream(file));
    return file && safe_file_commit(file, error);
}

static bool plan_run(Sweep *sweep, int index, Error *error)
{
    Run *run = &sweep->runs[index];
    run->numbers = NEW_ARRAY(double, sweep->key_count);
    Session *session = sweep_read_session(sweep, index, error);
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
