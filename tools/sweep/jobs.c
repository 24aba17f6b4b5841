/* Running nek, several at a time. The signals that matter are blocked and then waited for, so that
 * an interruption can come at no awkward moment. No wait lasts more than a second. */
#define _GNU_SOURCE /* NOLINT: for sched_getaffinity and getloadavg */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/program.h"
#include "base/safe_file.h"
#include "tools/sweep/sweep.h"

/* In seconds. A scheduler that suspends the whole job stops the runs a moment before the sweep. */
enum { LONGEST_STOP = 3 };

/* The first interruptions are passed on, for the runs to write their checkpoints. */
enum { FATAL_INTERRUPTION = 3 };

/* Those that this process may use, less what the machine's load takes. */
static int free_cores(void)
{
    const double online = (double)sysconf(_SC_NPROCESSORS_ONLN);
    double load = 0;
    cpu_set_t allowed;
    const double own =
        sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : online;
    return (int)fmin(own, getloadavg(&load, 1) == 1 ? online - round(load) : online);
}

static int count_runs(const Sweep *sweep, RunState state)
{
    int count = 0;
    for (int k = 0; k < sweep->run_count; k++)
        count += sweep->runs[k].state == state;
    return count;
}

static bool start(const Sweep *sweep, Run *run, Error *error)
{
    if (!(run->errors = tmpfile()))
        return error_failure(error, "no temporary file can be made (%s); check /tmp",
                             strerror(errno));
    char *log = run_path(run, "log"), *program = program_find("nek"), flag[] = "-n", ranks[16];
    char onward[] = "--continue";
    char *rea = string_format("%s%s.rea", *run->stem == '-' ? "./" : "", run->stem);
    snprintf(ranks, sizeof ranks, "%d", sweep->ranks);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log,
                                     O_WRONLY | O_CREAT | (run->continues ? O_APPEND : O_TRUNC),
                                     0666);
    posix_spawn_file_actions_adddup2(&files, fileno(run->errors), STDERR_FILENO);
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    StringList environment = run_environment(run);
    const int cause =
        posix_spawnp(&run->process, program, &files, &attributes,
                     (char *[]){program, rea, flag, ranks, run->continues ? onward : NULL, NULL},
                     environment.items);
    string_list_clear(&environment);
    if (cause == 0)
        run->state = RUN_GOING;
    else
        error_failure(error,
                      "%s could not be started (%s); check that it is installed beside neksweep, "
                      "and that %s can be written",
                      program, strerror(cause), log);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    free(rea);
    free(program);
    free(log);
    return cause == 0;
}

/* Moves what nek said on standard error to the end of its log, and the start of it to `said`. */
static bool take_errors(Run *run, Error *said, Error *error)
{
    char *path = run_path(run, "log"), block[ERROR_MESSAGE_SIZE];
    FILE *log = fopen(path, "a");
    *said = (Error){0};
    rewind(run->errors);
    for (size_t size; (size = fread(block, 1, sizeof block, run->errors)) > 0;) {
        error_append(said, "%.*s", (int)size - (block[size - 1] == '\n'), block);
        if (log)
            fwrite(block, 1, size, log);
    }
    const bool damaged = !log || ferror(log);
    const bool ok = (log && fclose(log) == 0 && !damaged) || safe_file_failure(error, path, errno);
    fclose(run->errors);
    run->errors = NULL;
    free(path);
    return ok;
}

static bool is_doubtful(const Run *run)
{
    return run->state == RUN_DONE && run->judged && run->outcome != OUTCOME_OK;
}

static void announce(const Sweep *sweep, const Run *run, const char *outcome)
{
    const int ended = count_runs(sweep, RUN_DONE) + count_runs(sweep, RUN_FAILED);
    printf("[%d/%d] %s %s%s", ended, sweep->run_count, run->label,
           run->state == RUN_DONE ? outcome : "failed",
           is_doubtful(run) ? ", and is doubtful" : "");
    printf(run->stale ? " (made again: %s)\n" : "\n", run->stale);
    (void)fflush(stdout);
    if (run->state == RUN_FAILED)
        fprintf(stderr, "%s: %s\n", run->label, run->complaint);
}

/* If the sweep is `stopping`, a run that did not finish is left for the next time. */
static void finish(Sweep *sweep, Run *run, int status, bool stopping)
{
    Error error, unrecorded;
    const bool logged = take_errors(run, &error, &unrecorded);
    const bool recorded = inputs_end(sweep, run, &unrecorded) && logged;
    if (status != 0 && stopping) {
        run->state = RUN_WAITING;
        return;
    }
    if (WIFEXITED(status) && WEXITSTATUS(status) != STATUS_FAILED)
        run_forget_checkpoint(run);
    if (WIFSIGNALED(status))
        error_failure(&error, "nek was ended by a signal (%s)", strsignal(WTERMSIG(status)));
    else if (!*error.message)
        error_failure(&error, "nek ended with status %d; see %s.log", WEXITSTATUS(status),
                      run->stem);
    if (WIFEXITED(status) && WEXITSTATUS(status) == STATUS_BAD_INPUT)
        error.status = STATUS_BAD_INPUT;
    run->state = RUN_DONE;
    if (status == 0 && !recorded)
        error = unrecorded;
    if (status != 0 || !recorded || !sweep_collect(sweep, run, &error) ||
        !run_mark_done(run, &error))
        run_fail(run, &error);
    announce(sweep, run, "done");
}

/* Returns how many runs are still going. One that a signal has stopped is set going again, since
 * nothing else may ever do that; `idle` says that a second has passed. */
static int reap(Sweep *sweep, bool stopping, bool idle)
{
    int status = 0, going = 0;
    for (Run *run = sweep->runs; run < sweep->runs + sweep->run_count; run++) {
        while (run->state == RUN_GOING &&
               waitpid(run->process, &status, WNOHANG | WUNTRACED | WCONTINUED) > 0) {
            run->stopped_for = WIFSTOPPED(status);
            if (WIFEXITED(status) || WIFSIGNALED(status))
                finish(sweep, run, status, stopping);
        }
        if (run->stopped_for > 0 && (stopping || (idle && run->stopped_for++ >= LONGEST_STOP))) {
            fprintf(stderr,
                    "%s: a signal has stopped nek, so it is set going again; to pause the runs, "
                    "stop neksweep too\n",
                    run->label);
            kill(run->process, SIGCONT);
            run->stopped_for = 0;
        }
        going += run->state == RUN_GOING;
    }
    return going;
}

/* Whether a run may start. In a chain, `source` is then the latest before it that succeeded. */
static bool is_ready(const Sweep *sweep, int index, const Run **source)
{
    int last = sweep->key_count - 1;
    while (sweep->keys[last].fixed)
        last--;
    const int first = sweep->chain ? index - index % sweep->keys[last].values.count : index;
    int before = index - 1;
    while (before >= first && sweep->runs[before].state == RUN_FAILED)
        before--;
    *source = before >= first ? &sweep->runs[before] : NULL;
    return !*source || (*source)->state == RUN_DONE;
}

/* Returns how many runs are going. */
static int fill_slots(Sweep *sweep)
{
    int going = count_runs(sweep, RUN_GOING);
    for (int index = 0; index < sweep->run_count && going < sweep->jobs; index++) {
        Run *run = &sweep->runs[index];
        const Run *source = NULL;
        Error error;
        if (run->state != RUN_WAITING || !is_ready(sweep, index, &source))
            continue;
        run->source = source;
        if (!sweep_prepare(sweep, index, &error) ||
            !(run->state == RUN_DONE ? sweep_collect(sweep, run, &error)
                                     : start(sweep, run, &error)))
            run_fail(run, &error);
        if (run->state == RUN_GOING)
            going++;
        else
            announce(sweep, run, "was done before");
    }
    return going;
}

static void interrupt_runs(const Sweep *sweep, int interruptions)
{
    for (int k = 0; k < sweep->run_count; k++)
        if (sweep->runs[k].state == RUN_GOING)
            kill(sweep->runs[k].process, interruptions < FATAL_INTERRUPTION ? SIGTERM : SIGKILL);
}

/* A long summary of short runs is not rewritten for each, but takes a small share of the time. */
static void update_summary(const Sweep *sweep, int *listed, double *due)
{
    enum { SHARE = 50 };
    const int waiting = count_runs(sweep, RUN_WAITING) + count_runs(sweep, RUN_GOING);
    const double now = clock_seconds();
    if (waiting == *listed || now < *due)
        return;
    Error later; /* the last writing reports any fault */
    sweep_write_summary(sweep, &later);
    *listed = waiting;
    *due = now + SHARE * (clock_seconds() - now);
}

/* Returns when no run is left, or a signal has stopped them. */
static void work(Sweep *sweep)
{
    enum { PATIENCE = 3 }; /* seconds */
    const sigset_t awaited = signals_block();
    int interruptions = 0, waited = 0, listed = -1;
    double due = 0;
    for (int going = fill_slots(sweep); going > 0;) {
        update_summary(sweep, &listed, &due);
        const int received = sigtimedwait(&awaited, NULL, &(struct timespec){.tv_sec = 1});
        const bool idle = received < 0 && errno == EAGAIN;
        if (received > 0 && received != SIGCHLD)
            interrupt_runs(sweep, ++interruptions);
        going = reap(sweep, interruptions > 0, idle);
        if (interruptions == 0)
            going = fill_slots(sweep);
        else if (idle && ++waited == PATIENCE && going > 0)
            fprintf(stderr,
                    "neksweep: waiting for the runs to end their steps and write checkpoints; "
                    "interrupt %s more to kill them\n",
                    interruptions == 1 ? "twice" : "once");
    }
}

/* Returns the open folder, or -1. The runs inherit the lock, so it lasts while any is going, even
 * if the sweep is killed. Some file systems have no locks, and go without. */
static int claim_folder(const char *path, Error *error)
{
    const int folder =
        mkdir(path, 0777) == 0 || errno == EEXIST ? open(path, O_RDONLY | O_DIRECTORY) : -1;
    if (folder < 0) {
        safe_file_failure(error, path, errno);
    } else if (flock(folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        error_input(error, path, 0,
                    "another sweep, or one of its runs, is still at work here; wait for it, or "
                    "choose another folder with -o");
        close(folder);
        return -1;
    }
    return folder;
}

static bool all_refused(const Sweep *sweep)
{
    for (int k = 0; k < sweep->run_count; k++)
        if (!sweep->runs[k].refused)
            return false;
    return true;
}

/* Returns how many runs are doubtful. */
static int print_warnings(const Sweep *sweep)
{
    int doubtful = 0;
    for (const Run *run = sweep->runs; run < sweep->runs + sweep->run_count; run++) {
        doubtful += is_doubtful(run);
        for (int k = 0; is_doubtful(run) && k < run->warnings.count; k++)
            printf("Warning: %s: %s\n", run->label, run->warnings.items[k]);
    }
    return doubtful;
}

/* No row may come from other input than the rest. Returns a run whose result has been dropped. */
static const Run *drop_stale_results(Sweep *sweep)
{
    const Run *dropped = NULL;
    for (int index = 0; index < sweep->run_count; index++) {
        const Run *run = &sweep->runs[index];
        if (run->state != RUN_DONE)
            continue;
        sweep_review(sweep, index);
        dropped = !dropped && run->stale ? run : dropped;
    }
    return dropped;
}

static void note_unrecorded(const Sweep *sweep)
{
    int count = 0;
    for (int k = 0; k < sweep->run_count; k++)
        count += sweep->runs[k].state == RUN_DONE && sweep->runs[k].unrecorded;
    if (count > 0)
        printf("Note: %d of the %d results come from an earlier release of nek. Their sessions and "
               "restart files are unchanged, and no table is newer than they are; --fresh makes "
               "them again\n",
               count, sweep->run_count);
}

static bool conclude(Sweep *sweep, Error *error)
{
    const int measured = sweep->columns.count;
    const Run *dropped = drop_stale_results(sweep);
    const int failed = count_runs(sweep, RUN_FAILED), left = count_runs(sweep, RUN_WAITING);
    const bool compared = left > 0 || sweep_compare_orders(sweep, error);
    sweep_print_table(sweep, 0, measured, 8);
    if (sweep->columns.count > measured) {
        printf("\nConvergence: the largest differences from the highest NORDER");
        sweep_print_table(sweep, measured, sweep->columns.count, 3);
    }
    if (!sweep_write_summary(sweep, error))
        return false;
    printf("\nThe summary is in %s/summary.csv\n", sweep->folder);
    const int doubtful = print_warnings(sweep);
    note_unrecorded(sweep);
    if (dropped)
        return error_failure(error,
                             "neksweep: while the sweep went on, %s; %d of %d runs are left out of "
                             "the summary, so repeat the command%s",
                             dropped->stale, left, sweep->run_count,
                             sweep->fresh ? " without --fresh" : "");
    if (left > 0)
        return error_failure(error,
                             "neksweep: interrupted with %d of %d runs left; repeat the "
                             "command%s to go on",
                             left, sweep->run_count, sweep->fresh ? " without --fresh" : "");
    if (all_refused(sweep))
        return error_input(error, "neksweep", 0, "every run was refused; correct the session");
    if (compared && failed == 0 && sweep->strict && doubtful > 0)
        return error_failure(error, "neksweep: %d of %d results are doubtful", doubtful,
                             sweep->run_count);
    return compared && (failed == 0 || error_failure(error, "neksweep: %d of %d runs failed",
                                                     failed, sweep->run_count));
}

bool sweep_run(Sweep *sweep, Error *error)
{
    const int folder = claim_folder(sweep->folder, error);
    if (folder < 0)
        return false;
    if (sweep->jobs == 0)
        sweep->jobs = (int)fmax(1, floor((double)free_cores() / sweep->ranks));
    if (sweep->jobs > 1) { /* or else each mpiexec would bind its ranks to the same first cores */
        setenv("OMPI_MCA_hwloc_base_binding_policy", "none", 0);
        setenv("PRTE_MCA_hwloc_default_binding_policy", "none", 0);
    }
    printf("%d run%s in %s, up to %d at a time\n", sweep->run_count,
           sweep->run_count == 1 ? "" : "s", sweep->folder, sweep->jobs);
    (void)fflush(stdout);
    for (int k = 0; k < sweep->run_count; k++)
        if (sweep->runs[k].state == RUN_FAILED)
            announce(sweep, &sweep->runs[k], "");
    work(sweep);
    const bool ok = conclude(sweep, error);
    close(folder);
    return ok;
}
