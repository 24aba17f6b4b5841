/* Shields the process from METIS, whether it is called directly or by CHOLMOD or UMFPACK. METIS
 * takes over SIGTERM and SIGABRT, puts their handlers back as ones that work only once, and reseeds
 * rand(). Between these two calls SIGTERM waits, and afterwards all three are as they were.
 *
 * Only the calling thread is shielded, so a program keeps SIGTERM blocked in its other threads. */
#ifndef LOBATTO_BASE_PROCESS_GUARD_H
#define LOBATTO_BASE_PROCESS_GUARD_H

typedef struct ProcessGuard ProcessGuard;

ProcessGuard *process_guard_begin(void);
void process_guard_end(ProcessGuard *guard);

#endif
