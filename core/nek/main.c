/* nek: solves a session. It is a client of the public library, and uses nothing else of Lobatto. */
#include <stdio.h>
#include <stdlib.h>

#include "nek/command.h"
#include "nek/options.h"
#include "nek/process.h"

static void print(void *context, const char *text)
{
    (void)context;
    fputs(text, stdout);
    (void)fflush(stdout); /* a failure stays with the stream, and is reported at the end */
}

static LobattoStatus configure(Lobatto *run, const Ranks *ranks, const Options *options)
{
    const int values[][2] = {{LOBATTO_KEEP_HISTORY, false},
                             {LOBATTO_CHECKPOINT_SECONDS, options->checkpoint_seconds},
                             {LOBATTO_COMPILE, (int)options->compiling},
                             {LOBATTO_REDRAW_PROGRESS, process_on_terminal(ranks)},
                             {LOBATTO_PLANNED_RANKS, options->ranks},
                             {LOBATTO_LOG_RATES, options->residuals},
                             {LOBATTO_ADVISE_RANKS, !ranks->launched && options->ranks == 0}};
    LobattoStatus status = lobatto_set_all(run, options->assignment_count, options->assignments);
    for (size_t k = 0; status == LOBATTO_OK && k < sizeof values / sizeof *values; k++)
        status = lobatto_configure(run, (LobattoOption)values[k][0], values[k][1]);
    return status == LOBATTO_OK && options->continues ? lobatto_resume(run, NULL) : status;
}

static LobattoStatus work(Lobatto *run, const Ranks *ranks, const Options *options)
{
    lobatto_on_log(run, print, NULL);
    LobattoStatus status = process_connect(run, ranks, !options->check);
    status = status == LOBATTO_OK ? lobatto_open(run, options->name) : status;
    status = status == LOBATTO_OK ? configure(run, ranks, options) : status;
    return status == LOBATTO_OK ? (options->check ? lobatto_check : lobatto_solve)(run) : status;
}

/* The log has given the warnings of a doubtful result already. */
static bool solve(const Ranks *ranks, const Options *options, int *exit_status, Fault *fault)
{
    Lobatto *run = lobatto_create();
    const LobattoStatus status = run ? work(run, ranks, options) : LOBATTO_FAILED;
    const bool ok = status == LOBATTO_OK || status == LOBATTO_DOUBTFUL ||
                    fault_set(fault, status == LOBATTO_STOPPED ? LOBATTO_FAILED : status, "%s",
                              lobatto_message(run));
    if (status == LOBATTO_DOUBTFUL && options->strict)
        *exit_status = LOBATTO_FAILED;
    lobatto_destroy(run);
    return ok;
}

/* One, if the session has a fault: the run itself will then report it. */
static int choose_ranks(const Options *options)
{
    Lobatto *run = lobatto_create();
    int ranks = 1;
    if (run && lobatto_open(run, options->name) == LOBATTO_OK &&
        lobatto_set_all(run, options->assignment_count, options->assignments) == LOBATTO_OK)
        (void)lobatto_suggest_ranks(run, &ranks);
    lobatto_destroy(run);
    return ranks;
}

static bool carry_out(const Ranks *ranks, Options *options, int count, char **arguments,
                      int *status, Fault *fault)
{
    if (options->help || options->version) {
        if (ranks->rank == 0 && options->help)
            options_print_help(stdout);
        else if (ranks->rank == 0)
            printf("nek %s\n", lobatto_version());
        return true;
    }
    if (options->auto_ranks && !ranks->launched)
        options->ranks = choose_ranks(options);
    if (options->ranks > 1 && !ranks->launched && !options->check)
        return process_launch_ranks(options->ranks, count, arguments, status, fault);
    return process_check_ranks(ranks, options->ranks, fault) &&
           solve(ranks, options, status, fault);
}

int main(int count, char **arguments)
{
    command_begin();
    const Ranks ranks = process_begin();
    Fault fault = {0};
    Options options;
    int status = LOBATTO_OK;
    const bool ok = options_read(&options, count, arguments, &fault) &&
                    carry_out(&ranks, &options, count, arguments, &status, &fault);
    if (!ok && ranks.rank == 0)
        fprintf(stderr, "%s\n", fault.message);
    free((void *)options.assignments);
    process_end();
    return command_end("nek", ok ? status : (int)fault.status);
}
