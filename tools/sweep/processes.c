/* The runs as processes: the environment that they start in, and the signals that tell of them. */
#include <pthread.h>
#include <string.h>

#include "base/child.h"
#include "base/memory.h"
#include "base/read_list.h"
#include "tools/sweep/sweep.h"

StringList run_environment(const Run *run)
{
    StringList entries = child_environment();
    char *list = run_path(run, "reads"), *place = realpath(list, NULL);
    string_list_add(&entries, string_format(READ_LIST_VARIABLE "=%s", place ? place : list));
    string_list_add(&entries, NULL);
    free(place);
    free(list);
    return entries;
}

static pthread_t waiter; /* a handler takes no context */

/* A library may have started threads before main, which block nothing. A signal that one of them
 * gets would be lost, or would end the sweep and leave its runs going. */
static void pass_on(int received)
{
    pthread_kill(waiter, received);
}

sigset_t signals_block(void)
{
    static const int wanted[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP};
    sigset_t awaited;
    sigemptyset(&awaited);
    for (int k = 0; k < COUNT_OF(wanted); k++) {
        struct sigaction present;
        if (wanted[k] == SIGCHLD ||
            (sigaction(wanted[k], NULL, &present) == 0 && present.sa_handler != SIG_IGN))
            sigaddset(&awaited, wanted[k]);
    }
    pthread_sigmask(SIG_BLOCK, &awaited, NULL);
    waiter = pthread_self();
    for (int k = 0; k < COUNT_OF(wanted); k++)
        if (sigismember(&awaited, wanted[k]))
            sigaction(wanted[k], &(struct sigaction){.sa_handler = pass_on, .sa_flags = SA_RESTART},
                      NULL);
    return awaited;
}
