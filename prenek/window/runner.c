#include "prenek/window/runner.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/program.h"
#include "base/text.h"
#include "base/text_number.h"

enum { TAIL_SIZE = 4096, NOT_FOUND = 127 };

/* The session's name as a word that cannot be taken for an option. */
static char *session_word(const char *name)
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

bool runner_start(Runner *runner, const char *name, const Settings *settings, int ranks,
                  Error *error)
{
    runner_clear(runner);
    runner->output = tmpfile();
    runner->launcher = runner->output ? fork() : -1;
    if (runner->launcher == 0) {
        dup2(fileno(runner->output), STDOUT_FILENO);
        dup2(fileno(runner->output), STDERR_FILENO);
        become("nekb", (char *[]){NULL, session_word(name), ranks > 1 ? "-n" : NULL,
                                  string_format("%d", ranks), NULL});
    }
    if (runner->launcher < 0)
        return error_failure(error, "nekb cannot be started: %s", strerror(errno));
    runner->active = true;
    runner->name = string_copy(name);
    runner->log = string_format("%s.log", name);
    runner->end_time = settings->transient ? settings->end_time : 0;
    runner->step_count = settings->transient ? settings->step_count : 0;
    snprintf(runner->latest, sizeof runner->latest, "Checking the session");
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

static void await_launcher(Runner *runner, const Interpreter *out)
{
    int status = 0;
    if (waitpid(runner->launcher, &status, WNOHANG) == 0)
        return;
    char said[TAIL_SIZE];
    read_tail(runner->output, said);
    runner->launcher = 0;
    runner->solver = status == 0 ? (pid_t)number_after(said, "process ") : 0;
    runner->active = runner->solver > 0;
    interpreter_say(out, "%s%s", runner->active ? "" : "The run did not start: ", said);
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

/* A run that was killed leaves no summary, and one that failed explains itself after its last step.
 */
static void tell_outcome(Runner *runner, const char *tail, const Interpreter *out)
{
    StringList warnings = {0};
    Error absent;
    if (!summary_read(runner->name, &runner->outcome, &warnings, &absent))
        runner->outcome = OUTCOME_FAILED;
    runner->ended = true;
    const bool done = runner->outcome <= OUTCOME_DOUBTFUL;
    const Phrase count =
        phrase_format(", with %d warning%s below", warnings.count, warnings.count == 1 ? "" : "s");
    snprintf(runner->latest, sizeof runner->latest, "Verdict: %s%.64s",
             outcome_name(runner->outcome), done && warnings.count > 0 ? count.text : "");
    const char *ending = tail, *result = strstr(tail, "The result is in");
    for (const char *at = tail; (at = strstr(at, "\nstep ")); at++)
        ending = at + 1;
    if (done)
        interpreter_say(out, "The run has ended. Verdict: %s. %.*s", outcome_name(runner->outcome),
                        result ? (int)strcspn(result, "\n") : 0, result ? result : "");
    else
        interpreter_say(out, "The run has ended. %s", ending);
    for (int k = 0; done && k < warnings.count; k++)
        interpreter_say(out, "Warning: %s", warnings.items[k]);
    string_list_clear(&warnings);
}

static void follow_log(Runner *runner, const Interpreter *out)
{
    runner->active = is_alive(runner->solver);
    char tail[TAIL_SIZE] = "";
    FILE *stream = fopen(runner->log, "r");
    if (stream) {
        read_tail(stream, tail);
        fclose(stream);
    }
    const char *last = strrchr(tail, '\n');
    last = last ? last + 1 : tail;
    snprintf(runner->latest, sizeof runner->latest, "%.250s", last);
    if (text_starts_with(last, "step ") && (runner->end_time > 0 || runner->step_count > 0))
        runner->done = runner->end_time > 0 ? number_after(last, " time ") / runner->end_time
                                            : number_after(last, "step ") / runner->step_count;
    if (!runner->active)
        tell_outcome(runner, tail, out);
}

bool runner_poll(Runner *runner, const Interpreter *out)
{
    if (runner->launcher > 0)
        await_launcher(runner, out);
    else if (runner->active)
        follow_log(runner, out);
    return runner->active;
}

bool runner_stop(const Runner *runner, Error *error)
{
    return (runner->active && runner->solver > 0 && kill(runner->solver, SIGTERM) == 0) ||
           error_input(error, NULL, 0, "no run that was started here is under way");
}

void runner_clear(Runner *runner)
{
    if (runner->output)
        fclose(runner->output);
    free(runner->name);
    free(runner->log);
    *runner = (Runner){0};
}

/* A child in between leaves post to the system, so that nobody need wait for it. */
bool runner_open_post(const char *name, Error *error)
{
    const pid_t child = fork();
    if (child == 0) {
        if (fork() == 0)
            become("post", (char *[]){NULL, session_word(name), NULL});
        _exit(0);
    }
    return (child > 0 && waitpid(child, NULL, 0) == child) ||
           error_failure(error, "post cannot be started: %s", strerror(errno));
}
