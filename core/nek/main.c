/* nek: solves a session. */
#include <stdio.h>
#include <stdlib.h>

#include "nek/process.h"
#include "run/run.h"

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
    if (options->ranks > 1 && !comm->uses_mpi && !options->check)
        return process_launch_ranks(options->ranks, count, arguments, status, error);
    if (!process_check_ranks(comm, options->ranks, error))
        return false;
    process_prepare();
    return run_session(comm, options, error);
}

int main(int count, char **arguments)
{
    const Comm comm = comm_start();
    Error error = {0};
    Options options;
    int status = STATUS_OK;
    const bool ok = options_read(&options, count, arguments, &error) &&
                    carry_out(&comm, &options, count, arguments, &status, &error);
    if (!ok && comm.rank == 0 && *error.message)
        fprintf(stderr, "%s\n", error.message);
    free(options.assignments);
    comm_stop(&comm);
    return ok ? status : (int)error.status;
}
