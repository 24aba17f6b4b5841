/* The runs as processes: the environment that they start in, and the signals that tell of them. */
#include <pthread.h>
#include <string.h>

#include "base/memory.h"
#include "base/read_list.h"
#include "tools/sweep/sweep.h"

extern char **environ;

/* With these, a run would take itself for the rank that a launcher made of neksweep. */
static bool is_withheld(const char *entry)
{
    static const char *const marks[] = {"OMPI_COMM_WORLD_",
                                        "OMPI_UNIVERSE_SIZE=",
                                        "OMPI_APP_CTX_",
                                        "OMPI_NUM_APP_CTX=",
                                        "OMPI_FIRST_RANKS=",
                                        "OMPI_ARGV=",
                                        "OMPI_COMMAND=",
                                        "OMPI_FILE_LOCATION=",
                                        "OMPI_MCA_ess",
                                        "OMPI_MCA_pmix=",
                                        "OMPI_MCA_orte_",
                                        "OMPI_MCA_initial_wdir=",
                                        "PRTE_LAUNCHED=",
                                        "PMI_",
                                        "PMIX_",
                                        "MV2_COMM_WORLD_",
                                        "PALS_",
                                        "HYDI_",
                                        "MPI_LOCAL"};
    bool withheld = false;
    for (int k = 0; k < COUNT_OF(marks); k++)
        withheld |= strncmp(entry, marks[k], strlen(marks[k])) == 0;
    return withheld;
}

static bool is_launched(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_RANK") || getenv("PMIX_RANK") ||
           getenv("MV2_COMM_WORLD_SIZE") || getenv("PALS_RANKID");
}

StringList run_environment(const Run *run)
{
    StringList entries = {0};
    const bool launched = is_launched();
    for (char **entry = environ; *entry; entry++)
        if (!(launched && is_withheld(*entry)) &&
            strncmp(*entry, READ_LIST_VARIABLE "=", strlen(READ_LIST_VARIABLE "=")) != 0)
            string_list_add(&entries, string_copy(*entry));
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
