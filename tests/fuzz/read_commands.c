/* The commands' arguments, and what a sweep finds in the folder of an earlier run. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/read_list.h"
#include "base/text.h"
#include "models/descriptions.h"
#include "nek/options.h"
#include "session/check/check.h"
#include "session/override.h"
#include "session/read/read.h"
#include "targets.h"
#include "tools/sweep/sweep.h"

typedef int Main(int count, char **arguments);

/* The Makefile gives these names to each main, and to what it calls to open a window or to solve.
 */
Main prenek_main, postnek_main, sweep_main, convert_main;
void *absent_window_create(void *interpreter);
bool absent_window_run(void *first, void *second, Error *error);
void absent_window_destroy(void *window);
bool absent_sweep_run(Sweep *sweep, Error *error);

void *absent_window_create(void *interpreter)
{
    (void)interpreter;
    return NULL;
}

bool absent_window_run(void *first, void *second, Error *error)
{
    (void)first, (void)second;
    return error_input(error, NULL, 0, "there is no window");
}

void absent_window_destroy(void *window)
{
    (void)window;
}

bool absent_sweep_run(Sweep *sweep, Error *error)
{
    return sweep_write_summary(sweep, error);
}

static int nek_main(int count, char **arguments)
{
    Options options;
    Error error = {0};
    Fault fault = {0};
    Session *session = options_read(&options, count, arguments, &fault) && options.name
                           ? session_read(options.name, model_descriptions(), &error)
                           : NULL;
    bool ok = session != NULL;
    for (int k = 0; ok && k < options.assignment_count; k++)
        ok = session_set(session, options.assignments[k], &error);
    ok = ok && session_check(session, &error);
    session_destroy(session);
    free((void *)options.assignments);
    return ok ? STATUS_OK : (int)error.status + (int)fault.status;
}

static int run_quietly(Main *command, const Text *arguments)
{
    const int kept[2] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    const int sink = open("/dev/null", O_WRONLY);
    (void)fflush(stdout);
    dup2(sink, STDOUT_FILENO);
    dup2(sink, STDERR_FILENO);
    const int status = command((int)arguments->line_count, arguments->lines);
    (void)fflush(stdout);
    for (int k = 0; k < 2; k++) {
        dup2(kept[k], STDOUT_FILENO + k);
        close(kept[k]);
    }
    close(sink);
    return status;
}

/* Each line is an argument, and the first names the command. */
bool read_arguments(const char *path, FILE *result, Error *error)
{
    static const struct {
        const char *name;
        Main *run;
    } commands[] = {{"nek", nek_main},
                    {"pre", prenek_main},
                    {"post", postnek_main},
                    {"neksweep", sweep_main},
                    {"nekconvert", convert_main}};
    (void)result;
    Text *arguments = text_read(path, error);
    int status = STATUS_BAD_INPUT;
    for (int k = 0; arguments && arguments->line_count > 0 && k < COUNT_OF(commands); k++)
        if (strcmp(arguments->lines[0], commands[k].name) == 0)
            status = run_quietly(commands[k].run, arguments);
    text_destroy(arguments);
    return status == STATUS_OK || error_input(error, path, 1, "the status is %d", status);
}

/* The one input is the run's history, and both its marks. */
bool read_sweep_state(const char *path, FILE *result, Error *error)
{
    static const char *const marks[] = {"case.done", "case.begun"};
    for (int k = 0; k < COUNT_OF(marks); k++) {
        unlink(marks[k]);
        if (link(path, marks[k]) != 0)
            abort();
    }
    char stem[] = "case";
    Run run = {.state = RUN_DONE, .folder = stem, .stem = stem};
    Sweep sweep = {.name = stem, .folder = stem, .run_count = 1, .runs = &run};
    const bool read = sweep_prepare(&sweep, 0, error) && sweep_collect(&sweep, &run, error) &&
                      sweep_write_summary(&sweep, error);
    for (int k = 0; k < sweep.columns.count; k++)
        fprintf(result, "%s %a\n", sweep.columns.items[k], run_result(&run, k));
    string_list_clear(&sweep.columns);
    string_list_clear(&run.warnings);
    free(run.results);
    free(run.stale);
    return read;
}

/* As the record of a run's inputs, and as the list of names from which that is made. */
bool read_sweep_inputs(const char *path, FILE *result, Error *error)
{
    StringList names = {0};
    read_list_load(path, &names);
    string_list_clear(&names);
    char *stem = path_without_extension(path);
    Run run = {.state = RUN_DONE, .folder = stem, .stem = stem};
    Sweep sweep = {.name = stem, .folder = stem, .run_count = 1, .runs = &run};
    char *reason = inputs_changed(&sweep, &run);
    const bool whole = !reason || !strstr(reason, "is missing or cut off") ||
                       error_input(error, path, 1, "%s", reason);
    fprintf(result, "%s\n", reason ? reason : "unchanged");
    free(reason);
    free(stem);
    return whole;
}

bool read_verdict(const char *path, FILE *result, Error *error)
{
    char *stem = path_without_extension(path);
    Outcome outcome = OUTCOME_FAILED;
    StringList warnings = {0};
    const bool ok = summary_read(stem, &outcome, &warnings, error);
    fprintf(result, "%s\n", outcome_name(outcome));
    for (int k = 0; k < warnings.count; k++)
        fprintf(result, "%s\n", warnings.items[k]);
    string_list_clear(&warnings);
    free(stem);
    return ok;
}
