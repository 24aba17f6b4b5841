/* Setting up the process that solves. */
#ifndef LOBATTO_NEK_PROCESS_H
#define LOBATTO_NEK_PROCESS_H

#include "base/comm.h"

/* Runs this program again under mpiexec, with the same arguments, and gives its exit status. */
bool process_launch_ranks(int ranks, int count, char **arguments, int *status, Error *error);

/* Refuses a launcher that belongs to another MPI, or has started other than the `asked` ranks. */
bool process_check_ranks(const Comm *comm, int asked, Error *error);

/* One thread, and no slow arithmetic on vanishing numbers. */
void process_prepare(void);

/* Has OpenBLAS take its work space while there is room. Under a limit on memory it would later ask
 * for it again and again, for ever. */
void process_reserve_work_space(void);

/* In bytes: the most that this process has held. */
double process_peak_memory(void);

#endif
