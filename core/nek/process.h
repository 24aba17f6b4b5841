/* All that nek does to its process, beyond command.h: MPI's start and end, the environment of the
 * launcher, and signals. The manual's page on running lists it for users. */
#ifndef LOBATTO_NEK_PROCESS_H
#define LOBATTO_NEK_PROCESS_H

#include <mpi.h>

#include "nek/fault.h"

typedef struct {
    bool launched; /* by mpiexec or the like, and so MPI is running */
    int rank, size;
} Ranks;

/* Starts MPI if a launcher has started this process. */
Ranks process_begin(void);
void process_end(void);

/* Runs this program again under mpiexec, with the same arguments, and gives its exit status. */
bool process_launch_ranks(int ranks, int count, char **arguments, int *status, Fault *fault);

/* Refuses a launcher that belongs to another MPI, or has started other than the `asked` ranks. */
bool process_check_ranks(const Ranks *ranks, int asked, Fault *fault);

/* Gives a simulation the ranks, and the means to start MPI and to end the process. If it `solves`,
 * signals now become requests to it; otherwise they have their usual effect. */
LobattoStatus process_connect(Lobatto *run, const Ranks *ranks, bool solves);

bool process_on_terminal(const Ranks *ranks);

#endif
