#include "prenek/run/runner.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/text.h"
#include "base/text_number.h"
#include "gui/append.h"
#include "session/conditions.h"

enum { TAIL_SIZE = 4096, NOT_FOUND = 127 };

/* The session's name as a word that cannot be taken for an option. */
static char *name_as_word(const char *name)
{
    return string_format("%s%s", *name == '-' ? "./" : "", name);
}

/* Ends a child process by turning it into the program. */
_Noreturn static void become(const char *program, char **words)
{
    unsetenv("LOBATTO_WINDOW_MAP");
    execvp(words[0] = program_find(program), words);
    fprintf(stderr, "%s cannot be started: %s\n", program, strerror(errno));
    _exit(NOT_FOUND);
}

Runner *runner_create(Editor *editor)
{
    Runner *runner = NEW(Runner);
    runner->editor = editor;
    return runner;
}

void runner_forget(Runner *runner)
{
    if (runner->output)
        fclose(runner->output);
    feed_clear(&runner->feed);
    string_list_clear(&runner->end.warnings);
    free(runner->end.cause);
    free(runner->end.advice);
    free(runner->name);
    free(runner->log);
    *runner = (Runner){.editor = runner->editor, .starts = runner->starts, .ranks = runner->ranks};
}

void runner_destroy(Runner *runner)
{
    if (runner)
        runner_forget(runner);
    free(runner);
}

/* Zeroed if there is no such file. */
static struct stat status_of(const char *name, const char *ending)
{
    char *path = string_format("%s%s", name, ending);
    struct stat status;
    if (stat(path, &status) != 0)
        status = (struct stat){0};
    free(path);
    return status;
}

static double age_order(const struct stat *a, const struct stat *b)
{
    return (double)(a->st_mtim.tv_sec - b->st_mtim.tv_sec) +
           1e-9 * (double)(a->st_mtim.tv_nsec - b->st_mtim.tv_nsec);
}

static void take_session(Runner *runner)
{
    const Draft *draft = runner->editor->draft;
    runner_forget(runner);
    runner->name = string_copy(draft->name);
    runner->log = string_format("%s.log", draft->name);
    runner->openings = runner->editor->openings;
    runner->version = draft->now.version;
    runner->settings = draft->session->settings;
}

bool runner_start(Runner *runner, int ranks, bool continues, Error *error)
{
    Feed earlier = {0};
    Error none;
    if (continues &&
        (same_text(runner->name, runner->editor->draft->name) || runner_recall(runner, &none))) {
        earlier = runner->feed;
        runner->feed = (Feed){0};
        feed_carry_over(&earlier);
    }
    take_session(runner);
    runner->feed = earlier;
    runner->ranks = ranks;
    runner->continues = continues;
    runner->previous = status_of(runner->name, SUMMARY_ENDING);
    runner->output = tmpfile();
    (void)fflush(stdout);
    runner->launcher = runner->output ? fork() : -1;
    if (runner->launcher == 0) {
        dup2(fileno(runner->output), STDOUT_FILENO);
        dup2(fileno(runner->output), STDERR_FILENO);
        char *words[7] = {NULL, name_as_word(runner->name), "--residuals"}, **next = words + 3;
        if (continues)
            *next++ = "--continue";
        next[0] = ranks > 1 ? "-n" : NULL;
        next[1] = string_format("%d", ranks);
        become("nekb", words);
    }
    if (runner->launcher < 0)
        return error_failure(error, "nekb cannot be started: %s", strerror(errno));
    runner->phase = PHASE_CHECKING;
    runner->starts++;
    return true;
}

/* The end of a stream, without the last line's end. */
static void read_tail(FILE *stream, char tail[TAIL_SIZE])
{
    if (fseek(stream, 1 - TAIL_SIZE, SEEK_END) != 0)
        rewind(stream);
    size_t length = fread(tail, 1, TAIL_SIZE - 1, stream);
    while (length > 0 && tail[length - 1] == '\n')
        length--;
    tail[length] = '\0';
}

static double number_after(const char *text, const char *word)
{
    const char *at = strstr(text, word);
    double number = 0;
    return at && text_scan_number(at + strlen(word), &number) ? number : 0;
}

static bool await_launcher(Runner *runner)
{
    int status = 0;
    if (waitpid(runner->launcher, &status, WNOHANG) == 0)
        return false;
    char said[TAIL_SIZE];
    read_tail(runner->output, said);
    runner->launcher = 0;
    runner->solver = status == 0 ? (pid_t)number_after(said, "process ") : 0;
    runner->phase = runner->solver > 0 ? PHASE_SOLVING : PHASE_REFUSED;
    if (runner->solver > 0) {
        interpreter_say(runner->editor->interpreter, "%s", said);
        return true;
    }
    runner->end = (RunEnd){.outcome = OUTCOME_FAILED, .cause = string_copy(said)};
    runner_say_end(runner);
    return true;
}

/* A process that has ended lingers as a zombie until its new parent notices. */
static bool is_alive(pid_t process)
{
    char *path = string_format("/proc/%ld/stat", (long)process), state[TAIL_SIZE] = "";
    FILE *stream = fopen(path, "r");
    free(path);
    if (stream) {
        state[fread(state, 1, sizeof state - 1, stream)] = '\0';
        fclose(stream);
    }
    return kill(process, 0) == 0 && !strstr(state, ") Z ");
}

/* A copy, or NULL. */
static char *text_in(const cJSON *summary, const char *name)
{
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(summary, name));
    return text ? string_copy(text) : NULL;
}

static bool read_summary(Runner *runner, Error *error)
{
    RunEnd *end = &runner->end;
    if (!summary_read(runner->name, &end->outcome, &end->warnings, error))
        return false;
    char *path = string_format("%s" SUMMARY_ENDING, runner->name);
    size_t size = 0;
    char *bytes = text_read_bytes(path, &size, error);
    cJSON *summary = bytes ? cJSON_ParseWithLength(bytes, size) : NULL;
    end->cause = end->outcome == OUTCOME_FAILED ? text_in(summary, "message") : NULL;
    end->advice = text_in(summary, "advice");
    end->became_steady = cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(summary, "became_steady"));
    const cJSON *time = cJSON_GetObjectItemCaseSensitive(summary, "time");
    const cJSON *steps = cJSON_GetObjectItemCaseSensitive(summary, "steps");
    if (cJSON_IsNumber(time) && cJSON_IsNumber(steps) && steps->valuedouble > 0) {
        runner->feed.time = time->valuedouble;
        runner->feed.step = steps->valuedouble;
    }
    cJSON_Delete(summary);
    free(bytes);
    free(path);
    return true;
}

/* The last of the log's last lines that begins so, or NULL. */
static const char *line_of_ending(const Runner *runner, const char *start)
{
    const StringList *ending = &runner->feed.ending;
    for (int k = ending->count - 1; k >= 0; k--)
        if (text_starts_with(ending->items[k], start))
            return ending->items[k];
    return NULL;
}

/* A summary that was there before is not this run's, unless it found nothing left to do. */
static void conclude(Runner *runner)
{
    const struct stat now = status_of(runner->name, SUMMARY_ENDING);
    const bool renewed =
        now.st_ino != runner->previous.st_ino || age_order(&now, &runner->previous) != 0;
    const char *idle = NULL;
    static const char *const signs[] = {"The run is complete", "The run became steady",
                                        "The user file has ended the run"};
    for (int k = 0; runner->continues && !runner->feed.advancing && !idle && k < COUNT_OF(signs);
         k++)
        idle = line_of_ending(runner, signs[k]);
    Error absent;
    runner->phase = PHASE_ENDED;
    if ((renewed || idle) && read_summary(runner, &absent)) {
        if (idle && !runner->end.cause)
            runner->end.cause = string_format("There was nothing to continue. %s", idle);
        return;
    }
    const StringList *ending = &runner->feed.ending;
    runner->end.outcome = OUTCOME_FAILED;
    runner->end.cause = string_copy("nek ended without a verdict: it was killed, ran out of memory "
                                    "or could not set the problem up.");
    if (ending->count > 0)
        string_append(&runner->end.cause, " Its log ends:");
    for (int k = ending->count > 3 ? ending->count - 3 : 0; k < ending->count; k++)
        string_append(&runner->end.cause, "\n%s", ending->items[k]);
}

/* Beside a Nek5000 probe list, the table has a file of its own. */
static bool read_history(Runner *runner)
{
    const bool apart = status_of(runner->name, ".table.his").st_ino != 0;
    char *path = string_format("%s%s.his", runner->name, apart ? ".table" : "");
    const bool grown = feed_read_history(&runner->feed, path);
    free(path);
    return grown;
}

static bool follow(Runner *runner)
{
    const bool alive = is_alive(runner->solver);
    bool news = feed_read_log(&runner->feed, runner->log);
    /* Until its first step, the history there may be that of the run before. */
    if (runner->feed.advancing)
        news |= read_history(runner);
    /* Before it has printed, it may not yet take the signal as a request. */
    if (alive && runner->stopping && !runner->signalled && runner->feed.log_read > 1)
        runner->signalled = kill(runner->solver, SIGTERM) == 0;
    if (alive)
        return news;
    conclude(runner);
    if (runner->end.outcome <= OUTCOME_DOUBTFUL)
        read_history(runner);
    runner_say_end(runner);
    return true;
}

bool runner_poll(Runner *runner)
{
    return runner->phase == PHASE_CHECKING ? await_launcher(runner)
                                           : runner->phase == PHASE_SOLVING && follow(runner);
}

bool runner_stop(Runner *runner, Error *error)
{
    runner->stopping = runner_is_active(runner);
    return runner->stopping ||
           error_input(error, NULL, 0, "no run that was started here is under way");
}

bool runner_recall(Runner *runner, Error *error)
{
    const char *name = runner->editor->draft->name;
    const struct stat summary = name ? status_of(name, SUMMARY_ENDING) : (struct stat){0};
    if (summary.st_ino == 0)
        return error_input(error, NULL, 0,
                           "this session has no verdict: it has not been run, is being run by "
                           "another program, or was killed; use 'run'");
    take_session(runner);
    /* A log that is much older belongs to an earlier run. */
    const struct stat log = status_of(name, ".log"), session = status_of(name, ".rea");
    if (age_order(&log, &summary) > -2)
        feed_read_log(&runner->feed, runner->log);
    if (age_order(&session, &summary) > 0 || !draft_is_saved(runner->editor->draft))
        runner->version = -1;
    read_history(runner);
    runner->phase = read_summary(runner, error) ? PHASE_ENDED : PHASE_NONE;
    return runner->phase == PHASE_ENDED;
}

double runner_share_done(const Runner *runner)
{
    const Settings *settings = &runner->settings;
    const Feed *feed = &runner->feed;
    if (!settings->transient || (settings->end_time <= 0 && settings->step_count <= 0))
        return 0;
    return fmax(0, fmin(1, settings->end_time > 0 ? feed->time / settings->end_time
                                                  : feed->step / settings->step_count));
}

bool runner_can_continue(const Runner *runner)
{
    const char *name = runner->editor->draft->name;
    return name && !runner_is_active(runner) &&
           (status_of(name, ".chk").st_ino != 0 || status_of(name, ".chk~").st_ino != 0);
}

void runner_say_end(const Runner *runner)
{
    const Interpreter *out = runner->editor->interpreter;
    const RunEnd *end = &runner->end;
    const char *result = line_of_ending(runner, "The result is in");
    if (runner->phase == PHASE_REFUSED) {
        interpreter_say(out, "The run did not start: %s", end->cause);
        return;
    }
    interpreter_say(out, "The run has ended. Verdict: %s.%s%s", outcome_name(end->outcome),
                    result ? " " : "", result ? result : "");
    if (end->cause)
        interpreter_say(out, "%s%s", end->outcome == OUTCOME_FAILED ? "Error: " : "", end->cause);
    for (int k = 0; k < end->warnings.count; k++)
        interpreter_say(out, "Warning: %s", end->warnings.items[k]);
    if (end->advice)
        interpreter_say(out, "%s", end->advice);
}

/* A child in between leaves post to the system, so that nobody need wait for it. */
bool runner_open_post(const char *name, Error *error)
{
    const pid_t child = fork();
    if (child == 0) {
        if (fork() == 0)
            become("post", (char *[]){NULL, name_as_word(name), NULL});
        _exit(0);
    }
    return (child > 0 && waitpid(child, NULL, 0) == child) ||
           error_failure(error, "post cannot be started: %s", strerror(errno));
}
