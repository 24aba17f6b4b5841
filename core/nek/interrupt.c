#include "nek/interrupt.h"

#include <mpi.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"

#define LOOK_SECONDS 0.2

/* Some senders give one signal twice, to the process and to its group. A later one is meant. */
#define INSISTING_SECONDS 1.0

/* Open MPI's launcher answers SIGTERM by killing the ranks within a second, but passes this on. */
#ifdef OPEN_MPI
#define LAUNCHER_STOP SIGUSR2
#else
#define LAUNCHER_STOP SIGTERM
#endif

/* A handler has nowhere else to write. */
static atomic_int checkpoint_wanted;
static _Atomic double first_stop; /* its wall time, or 0 */

static const int heeded[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2};

static void take_signal(int number)
{
    if (number == SIGUSR1) {
        checkpoint_wanted = 1;
    } else if (first_stop == 0) {
        first_stop = clock_seconds();
    } else if (number == SIGINT && clock_seconds() > first_stop + INSISTING_SECONDS) {
        (void)signal(number, SIG_DFL);
        (void)raise(number);
    }
}

/* Under nohup, a hang-up stays ignored. */
static bool is_heeded(int number)
{
    struct sigaction present;
    return number != SIGHUP ||
           (sigaction(number, NULL, &present) == 0 && present.sa_handler != SIG_IGN);
}

Interrupts interrupts_begin(const Comm *comm, const char *stem)
{
    struct sigaction action = {.sa_handler = take_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (int k = 0; k < COUNT_OF(heeded); k++)
        if (is_heeded(heeded[k]))
            sigaction(heeded[k], &action, NULL);
    /* Ctrl-C ends a `| tee` too, and the run must still get to its checkpoint. */
    (void)signal(SIGPIPE, SIG_IGN);
    const Interrupts interrupts = {*comm, string_format("%s.stop", stem), clock_seconds()};
    if (comm->rank == 0)
        unlink(interrupts.stop_file);
    return interrupts;
}

void interrupts_end(Interrupts *interrupts)
{
    free(interrupts->stop_file);
}

static bool finds_stop_file(Interrupts *interrupts)
{
    const double now = clock_seconds();
    if (interrupts->comm.rank > 0 || now < interrupts->looked + LOOK_SECONDS)
        return false;
    interrupts->looked = now;
    if (!path_is_file(interrupts->stop_file))
        return false;
    unlink(interrupts->stop_file);
    return true;
}

Request interrupts_poll(Interrupts *interrupts, Request own)
{
    if (atomic_exchange(&checkpoint_wanted, 0) && own == REQUEST_NONE)
        own = REQUEST_CHECKPOINT;
    if (first_stop != 0 || finds_stop_file(interrupts))
        own = REQUEST_STOP;
    return (Request)comm_max_one(&interrupts->comm, own);
}

/* A stop is repeated every second, since it is lost on ranks that are yet to start. */
static int relay(pid_t launcher, const sigset_t *awaited)
{
    double stopped = 0;
    int status = 0, number = 0;
    while (waitpid(launcher, &status, WNOHANG) == 0 && sigwait(awaited, &number) == 0) {
        if (number == SIGUSR1 || number == SIGCONT || number == SIGTSTP) {
            kill(launcher, number);
        } else if (number != SIGCHLD) {
            stopped = stopped == 0 ? clock_seconds() : stopped;
            const bool insists = number == SIGINT && clock_seconds() > stopped + INSISTING_SECONDS;
            kill(launcher, insists ? SIGTERM : LAUNCHER_STOP);
            alarm(1);
        }
        if (number == SIGTSTP)
            (void)raise(SIGSTOP);
    }
    /* After a SIGTERM, MPICH's launcher often loses the ranks' status and gives 0. */
    const bool lost = stopped != 0 && LAUNCHER_STOP != SIGUSR2;
    return WIFEXITED(status) && !lost ? WEXITSTATUS(status) : STATUS_FAILED;
}

pid_t interrupts_fork_launcher(int *status)
{
    static const int others[] = {SIGCHLD, SIGTSTP, SIGCONT, SIGALRM};
    sigset_t awaited, before;
    sigemptyset(&awaited);
    for (int k = 0; k < COUNT_OF(heeded); k++)
        if (is_heeded(heeded[k]))
            sigaddset(&awaited, heeded[k]);
    for (int k = 0; k < COUNT_OF(others); k++)
        sigaddset(&awaited, others[k]);
    (void)signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &awaited, &before);
    const pid_t launcher = fork();
    if (launcher > 0) {
        *status = relay(launcher, &awaited);
        return launcher;
    }
    if (launcher == 0) {
        /* Out of reach of the terminal's Ctrl-C, but not outliving a parent that is killed. */
        setsid();
#ifdef __linux__
        prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    return launcher;
}
