/* The targets in post: scripts, and the files that lie beside a run's dumps. */
#include <stdlib.h>
#include <sys/stat.h>

#include "gui/script.h"
#include "postnek/commands/table.h"
#include "postnek/plots/post.h"
#include "postnek/plots/sweep_chart.h"
#include "session/edit/outline.h"
#include "targets.h"
#include "tests/unit/fixture.h"

/* The fuzzer's hooks, with post's own journal hook, which keeps the steps to undo. */
typedef struct {
    InterpreterHooks post, fuzzer;
} Listeners;

static void say(void *context, const char *line)
{
    const InterpreterHooks *fuzzer = &((const Listeners *)context)->fuzzer;
    fuzzer->say(fuzzer->context, line);
}

static void journal(void *context, const Command *command, const char *line)
{
    const Listeners *both = context;
    both->fuzzer.journal(both->fuzzer.context, command, line);
    both->post.journal(both->post.context, command, line);
}

static bool run_in(Post *post, const char *commands, FILE *result, Error *error)
{
    InterpreterHooks *hooks = interpreter_hooks(post->interpreter);
    Listeners both = {.post = *hooks};
    fuzz_listen(post->interpreter, result);
    both.fuzzer = *hooks;
    *hooks = (InterpreterHooks){&both, say, journal, NULL};
    const bool ok = interpreter_run(post->interpreter, commands, error);
    *hooks = both.post;
    return ok;
}

static bool run(const char *commands, FILE *result, Error *error)
{
    Post *post = post_create();
    post_add_commands(post);
    const bool read = run_in(post, commands, result, error);
    post_destroy(post);
    return read;
}

/* Opening the session takes many times longer than reading one of the small files beside it, so it
 * stays open from one input to the next. The commands end by saving what they have read. */
static bool run_in_open_case(const char *commands, FILE *result, Error *error)
{
    static Post *post;
    if (!post) {
        post = post_create();
        post_add_commands(post);
        if (!interpreter_run(post->interpreter, "open case; size 200,150", error))
            abort();
    }
    records_clear(&post->records);
    if (!run_in(post, commands, result, error))
        return false;
    size_t size = 0;
    char *saved = fixture_load("written", &size);
    fputs(saved, result);
    free(saved);
    return true;
}

/* Drawing takes long too, so only one input in so many is drawn. Returns true. */
static bool draw_some(const char *path, bool (*runner)(const char *, FILE *, Error *),
                      const char *commands)
{
    enum { ONE_IN = 32 };
    struct stat status;
    if (stat(path, &status) == 0 && status.st_size % ONE_IN == 0) {
        Error undrawable;
        FILE *sink = fopen("/dev/null", "w");
        runner(commands, sink, &undrawable);
        fclose(sink);
    }
    return true;
}

bool read_post_script(const char *path, FILE *result, Error *error)
{
    (void)path;
    return run("open case; size 200,150; include case.post", result, error);
}

bool read_history(const char *path, FILE *result, Error *error)
{
    return run_in_open_case("history; save history.csv", result, error) &&
           draw_some(path, run_in_open_case, "save chart.svg");
}

bool read_tracks(const char *path, FILE *result, Error *error)
{
    (void)path;
    return run_in_open_case("particles save tracks.vtu", result, error);
}

bool read_streamlines(const char *path, FILE *result, Error *error)
{
    (void)path;
    return run_in_open_case("streamline clear; streamline read; save view.post", result, error);
}

bool read_index(const char *path, FILE *result, Error *error)
{
    (void)path;
    return run("open case; dumps", result, error);
}

/* A record that no longer knows the dump counts as refused, since post then says so. */
bool read_provenance(const char *path, FILE *result, Error *error)
{
    FieldFile *dump = field_file_open("case.fld", 0, error);
    Ledger *ledger = dump ? ledger_read(path, error) : NULL;
    Origin origin = {0};
    const bool found =
        ledger && ledger_find(ledger, "case.fld", field_file_header(dump), &origin, error) &&
        (origin.session || error_input(error, path, 1, "does not know the dump; solve it again"));
    char *outline = found ? outline_format(origin.session) : NULL;
    if (outline)
        fputs(outline, result);
    free(outline);
    free(origin.properties);
    ledger_destroy(ledger);
    field_file_close(dump);
    return found;
}

bool read_summary(const char *path, FILE *result, Error *error)
{
    SweepSummary *summary = sweep_summary_read(path, error);
    if (!summary)
        return false;
    const DataTable *table = &summary->table;
    for (int k = 0; k < table->row_count * table->names.count; k++)
        fprintf(result, "%a\n", table->values[k]);
    sweep_summary_destroy(summary);
    return draw_some(path, run, "open summary.csv; size 200,150; save chart.svg");
}
