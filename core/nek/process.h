/* All that nek does to its process, beyond command.h: MPI's start and end, the environment of the
 * launcher, threads and signals. docs/running.md lists it for users. */
#ifndef LOBATTO_NEK_PROCESS_H
#define LOBATTO_NEK_PROCESS_H

#include "run/client.h"

/* Starts MPI if a launcher has started this process, and gives all ranks. */
Comm process_begin(void);
void process_end(void);

/* Runs this program again under mpiexec, with the same arguments, and gives its exit status. */
bool process_launch_ranks(int ranks, int count, char **arguments, int *status, Error *error);

/* Refuses a launcher that belongs to another MPI, or has started other than the `asked` ranks. */
bool process_check_ranks(const Comm *comm, int asked, Error *error);

/* One thread, and no slow arithmetic on vanishing numbers. If it `solves`, signals now become
 * requests; otherwise they have their usual effect. */
void process_prepare(bool solves);

bool process_on_terminal(const Comm *comm);

/* The callbacks of a RunClient. They use no context. */
Request process_request(void *context);
void process_leave(void *context, Status status);

#endif
