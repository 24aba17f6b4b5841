/* Finds a launcher that has outlived its ranks. After a rank is killed, Open MPI 4.1's mpiexec ends
 * the others, and then now and again waits for ever. */
#ifndef LOBATTO_NEK_HANG_WATCH_H
#define LOBATTO_NEK_HANG_WATCH_H

#include <stdbool.h>
#include <sys/types.h>

/* Start with the first two members set and the rest 0. */
typedef struct {
    pid_t launcher;
    int ranks;
    bool all_seen;      /* all ranks have been seen alive, as the launcher's own children */
    int empty_looks;    /* how many looks in a row have found none since */
    double latest_look; /* by clock_seconds */
} HangWatch;

/* Call it often, saying whether the launcher has just printed. True once all ranks are dead and it
 * has been silent for ten looks, a second apart. Never true if some run on other machines or under
 * a proxy, or where /proc does not list children. */
bool hang_watch_expired(HangWatch *watch, bool printed);

/* From some fixed moment. */
double wall_seconds(void);

#endif
