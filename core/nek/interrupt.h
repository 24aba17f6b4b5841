/* What the outside asks of a run in progress: by a signal, or by making the file NAME.stop. */
#ifndef LOBATTO_NEK_INTERRUPT_H
#define LOBATTO_NEK_INTERRUPT_H

#include <sys/types.h>

#include "base/comm.h"

/* In order of precedence. */
typedef enum { REQUEST_NONE, REQUEST_CHECKPOINT, REQUEST_STOP } Request;

typedef struct {
    Comm comm;
    char *stop_file;
    double looked; /* for that file, in wall time */
} Interrupts;

/* From now on, signals wait for interrupts_poll. Removes a NAME.stop left from before. */
Interrupts interrupts_begin(const Comm *comm, const char *stem);
void interrupts_end(Interrupts *interrupts);

/* The strongest request that any rank has had since the last call, or makes itself as `own`.
 * Collective. */
Request interrupts_poll(Interrupts *interrupts, Request own);

/* Forks like fork, but the parent waits here for the child, a launcher, and gives the status with
 * which to exit. Meanwhile it passes its signals on in a form that reaches the ranks. */
pid_t interrupts_fork_launcher(int *status);

#endif
