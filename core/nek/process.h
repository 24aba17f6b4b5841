/* Setting up the process that solves. */
#ifndef LOBATTO_NEK_PROCESS_H
#define LOBATTO_NEK_PROCESS_H

#include "base/error.h"

/* Runs this program again under mpiexec, with the same arguments, and gives its exit status. */
bool process_launch_ranks(int ranks, int count, char **arguments, int *status, Error *error);

/* One thread, and no slow arithmetic on vanishing numbers. */
void process_prepare(void);

/* In bytes: this machine's memory, and the most that this process has held. */
double process_machine_memory(void);
double process_peak_memory(void);

#endif
