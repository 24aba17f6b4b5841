/* nek: solves a session. */
#include <stdio.h>
#include <stdlib.h>

#include "nek/command.h"
#include "nek/options.h"
#include "nek/process.h"
#include "nek/progress.h"
#include "run/run.h"

static bool solve(const Comm *comm, const Options *options, Error *error)
{
    Progress progress = {.residuals = options->residuals,
                         .terminal = process_on_terminal(comm),
                         .ranks = options->run.check && options->ranks > 0 ? options->ranks
                                                                           : comm->size};
    const RunClient client = {&progress, progress_show, progress_say, process_request,
                              process_leave};
    process_prepare(!options->run.check);
    return run_session(comm, &options->run, &client, error);
}

static bool carry_out(const Comm *comm, const Options *options, int count, char **arguments,
                      int *status, Error *error)
{
    if (options->help || options->version) {
        if (comm->rank == 0 && options->help)
            options_print_help(stdout);
        else if (comm->rank == 0)
            puts("nek " LOBATTO_VERSION);
        return true;
    }
    if (options->ranks > 1 && !comm->uses_mpi && !options->run.check)
        return process_launch_ranks(options->ranks, count, arguments, status, error);
    return process_check_ranks(comm, options->ranks, error) && solve(comm, options, error);
}

int main(int count, char **arguments)
{
    command_begin();
    Comm comm = process_begin();
    Error error = {0};
    Options options;
    int status = STATUS_OK;
    const bool ok = options_read(&options, count, arguments, &error) &&
                    carry_out(&comm, &options, count, arguments, &status, &error);
    if (!ok && comm.rank == 0 && *error.message)
        fprintf(stderr, "%s\n", error.message);
    free(options.run.assignments);
    comm_destroy(&comm);
    process_end();
    return command_end("nek", ok ? status : (int)error.status);
}
