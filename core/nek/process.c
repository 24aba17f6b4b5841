#include "nek/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "nek/command.h"
#include "nek/hang_watch.h"

#define LENGTH(array) (sizeof(array) / sizeof *(array))

/* Signals -------------------------------------------------------------------------------------- */

/* A handler has nowhere else to write. */
static atomic_bool checkpoint_wanted, stop_wanted, insisted;
static _Atomic double first_stop; /* its wall time */

static const int heeded[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2};

/* Returns the mask as it was. */
static sigset_t mask_signals(int how)
{
    sigset_t signals, before;
    sigemptyset(&signals);
    for (size_t k = 0; k < LENGTH(heeded); k++)
        sigaddset(&signals, heeded[k]);
    pthread_sigmask(how, &signals, &before);
    return before;
}

/* A thread inherits its maker's mask, and OpenBLAS makes some before main. With the signals blocked
 * before that, only the main thread ever takes one, which the library relies on while METIS runs.
 */
static void hold_signals(void)
{
    mask_signals(SIG_BLOCK);
}
__attribute__((section(".preinit_array"), used)) static void (*const at_load)(void) = hold_signals;

/* Only a person at the keyboard can insist: by another Ctrl-C, a second or more later. */
static void take_signal(int number, siginfo_t *origin, void *context)
{
    (void)context;
    if (number == SIGUSR1)
        checkpoint_wanted = true;
    else if (!atomic_exchange(&stop_wanted, true))
        first_stop = wall_seconds();
    else if (number == SIGINT && origin->si_code > 0 && wall_seconds() > first_stop + 1)
        insisted = true;
}

static void take_signal_or_end(int number, siginfo_t *origin, void *context)
{
    take_signal(number, origin, context);
    if (insisted) {
        (void)signal(SIGINT, SIG_DFL);
        (void)raise(SIGINT);
    }
}

/* Under nohup, a hang-up stays ignored. */
static void heed_signals(void (*handler)(int, siginfo_t *, void *))
{
    struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_RESTART | SA_SIGINFO}, old;
    sigfillset(&action.sa_mask);
    for (size_t k = 0; k < LENGTH(heeded); k++)
        if (heeded[k] != SIGHUP ||
            (sigaction(SIGHUP, NULL, &old) == 0 && old.sa_handler != SIG_IGN))
            sigaction(heeded[k], &action, NULL);
}

static LobattoRequest take_request(void *context)
{
    (void)context;
    if (stop_wanted)
        return LOBATTO_STOP;
    return atomic_exchange(&checkpoint_wanted, false) ? LOBATTO_WRITE_CHECKPOINT : LOBATTO_CARRY_ON;
}

/* MPI. Every variable is set only if the user has not set it. ---------------------------------- */

static const char *first_set(const char *const *names)
{
    while (*names && !getenv(*names))
        names++;
    return *names ? getenv(*names) : NULL;
}

/* For hypre, on one rank. Open MPI then starts no daemon and looks for no network cards. It must
 * not see SLURM_STEP_ID, which it takes for a sign that srun has ranks ready for it. */
static void start_mpi_alone(void)
{
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    setenv("HWLOC_COMPONENTS", "-gl", 0);
    const char *given = getenv("SLURM_STEP_ID");
    char *step = given ? strdup(given) : NULL;
    unsetenv("SLURM_STEP_ID");
    const sigset_t before = mask_signals(SIG_BLOCK);
    MPI_Init(NULL, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (step)
        setenv("SLURM_STEP_ID", step, 1);
    free(step);
}

Ranks process_begin(void)
{
    if (!first_set((const char *[]){"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK",
                                    "MV2_COMM_WORLD_SIZE", "PALS_RANKID", NULL}))
        return (Ranks){.size = 1};
    /* On one machine, Open MPI need not spend a fifth of a second looking for network cards. */
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (all && here && strcmp(all, here) == 0) {
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", "^tcp,openib,ofi,uct,usnic", 0);
        setenv("OMPI_MCA_osc", "^ucx", 0);
        setenv("PMIX_MCA_gds", "hash", 0); /* nor clear megabytes for a few addresses */
        /* What fits one fragment then goes at once, without a handshake and a system call. */
        setenv("OMPI_MCA_btl_vader_eager_limit", "32768", 0);
    }
    MPI_Init(NULL, NULL);
    Ranks ranks = {.launched = true};
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks.size);
    return ranks;
}

void process_end(void)
{
    int started = 0;
    MPI_Initialized(&started);
    if (started)
        MPI_Finalize();
}

/* A rank that fails may be the only one, so it does not wait for the others. */
static void leave(void *context, int status)
{
    if (status == LOBATTO_OK)
        process_end();
    else
        (void)fprintf(stderr, "%s\n", lobatto_message(context));
    exit(command_end("nek", status));
}

LobattoStatus process_connect(Lobatto *run, const Ranks *ranks, bool solves)
{
    if (solves)
        heed_signals(take_signal_or_end);
    else
        (void)signal(SIGUSR1, SIG_IGN);
    mask_signals(SIG_UNBLOCK);
    lobatto_on_poll(run, take_request, NULL);
    lobatto_on_exit(run, leave, run);
    lobatto_on_mpi_wanted(run, start_mpi_alone);
    return ranks->launched ? lobatto_use_communicator(run, MPI_COMM_WORLD) : LOBATTO_OK;
}

bool process_check_ranks(const Ranks *ranks, int asked, Fault *fault)
{
    const char *size = first_set(
        (const char *[]){"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", NULL});
    if (ranks->launched && ranks->size == 1 && size && strtol(size, NULL, 10) > 1)
        return fault_set(fault, LOBATTO_BAD_INPUT,
                         "nek: the launcher started %s ranks, but they cannot reach each other; "
                         "use nek -n, or the launcher of the MPI that nek was built with",
                         size);
    return asked == 0 || !ranks->launched || asked == ranks->size ||
           fault_set(
               fault, LOBATTO_BAD_INPUT,
               "nek: -n asks for %d ranks, but the launcher started %d; leave out one of the two",
               asked, ranks->size);
}

/* A launcher gives its ranks a terminal or a pipe, wherever its own output goes. */
bool process_on_terminal(const Ranks *ranks)
{
    return getenv("LOBATTO_TERMINAL") || (!ranks->launched && isatty(STDOUT_FILENO));
}

/* The launcher of nek -n ----------------------------------------------------------------------- */

/* Open MPI's launcher answers SIGTERM by killing the ranks within a second, but passes this on. */
#ifdef OPEN_MPI
#define LAUNCHER_STOP SIGUSR2
#else
#define LAUNCHER_STOP SIGTERM
#endif

static void set_launcher_environment(int ranks)
{
    /* The user has asked for these ranks, so Open MPI need not ask again, nor add to our messages.
     * Other launchers ignore these. */
    static const char *const settings[] = {
        "OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
        "OMPI_MCA_rmaps_base_oversubscribe", "OMPI_MCA_orte_execute_quiet", "OPENBLAS_NUM_THREADS"};
    for (size_t k = 0; k < LENGTH(settings); k++)
        setenv(settings[k], "1", 0);
    setenv("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe", 0);
    /* Else hwloc visits every X display in search of graphics cards, and dies if one closes. Ranks
     * that fit this machine start sooner without a list of its devices, the plug-ins that make it,
     * or a shared directory. */
    const bool few = ranks <= sysconf(_SC_NPROCESSORS_ONLN);
    setenv("HWLOC_COMPONENTS", few ? "-gl,-pci,-opencl,-linuxio,-x86" : "-gl", 0);
    if (few) {
        setenv("HWLOC_PLUGINS_BLACKLIST", "hwloc_gl,hwloc_pci,hwloc_opencl,hwloc_xml_libxml", 0);
        setenv("PMIX_MCA_gds", "hash", 0);
    }
    /* Without these two, Slurm's variables describe no allocation, and the ranks start here. */
    if (getenv("SLURM_JOBID") && !(getenv("SLURM_NODELIST") && getenv("SLURM_TASKS_PER_NODE"))) {
        setenv("OMPI_MCA_ras", "^slurm", 0);
        setenv("OMPI_MCA_plm", "^slurm", 0);
    }
    if (isatty(STDOUT_FILENO))
        setenv("LOBATTO_TERMINAL", "1", 0);
}

static bool errors_go_with_output(void)
{
    struct stat output, errors;
    return fstat(STDOUT_FILENO, &output) == 0 && fstat(STDERR_FILENO, &errors) == 0 &&
           output.st_dev == errors.st_dev && output.st_ino == errors.st_ino;
}

/* Out of reach of the terminal's Ctrl-C, but not outliving a parent that is killed. A launcher
 * drops output that it cannot write, so it writes to us. Returns only if it fails. */
static void become_launcher(char *const *command, int output)
{
    setsid();
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
    if (errors_go_with_output())
        dup2(output, STDERR_FILENO);
    dup2(output, STDOUT_FILENO);
    close(output);
    mask_signals(SIG_UNBLOCK);
    if (freopen("/dev/null", "r", stdin))
        execvp(command[0], command);
}

/* Waits a little for output, and copies it. Returns whether there was any. */
static bool copy_output(struct pollfd *output)
{
    enum { MILLISECONDS = 100 };
    char bytes[BUFSIZ];
    if (poll(output, 1, output->fd < 0 ? 1 : MILLISECONDS) <= 0)
        return false;
    const ssize_t count = read(output->fd, bytes, sizeof bytes);
    if (count <= 0) {
        output->fd = -1;
        return false;
    }
    (void)fwrite(bytes, 1, (size_t)count, stdout); /* command_end reports a failure */
    (void)fflush(stdout);
    return true;
}

/* Ctrl-Z. */
static void pass_on_suspension(pid_t launcher, const sigset_t *suspension)
{
    if (sigtimedwait(suspension, NULL, &(struct timespec){0}) != SIGTSTP)
        return;
    kill(launcher, SIGTSTP);
    (void)raise(SIGSTOP);
    kill(launcher, SIGCONT);
}

/* A signal would kill a launcher or a rank that is just starting. So requests wait until the ranks
 * have printed something or had ten seconds, and a stop is repeated every second. */
static bool relay(pid_t launcher, int ranks, int descriptor, int *exit_status, Fault *fault)
{
    sigset_t suspension;
    sigemptyset(&suspension);
    sigaddset(&suspension, SIGTSTP);
    pthread_sigmask(SIG_BLOCK, &suspension, NULL);
    heed_signals(take_signal);
    mask_signals(SIG_UNBLOCK);
    struct pollfd output = {.fd = descriptor, .events = POLLIN};
    double ready = wall_seconds() + 10, stopped = 0;
    HangWatch watch = {.launcher = launcher, .ranks = ranks};
    bool hung = false;
    int status = 0;
    while (waitpid(launcher, &status, WNOHANG) == 0) {
        const bool printed = copy_output(&output);
        ready = printed ? 0 : ready;
        hung = hung || hang_watch_expired(&watch, printed);
        pass_on_suspension(launcher, &suspension);
        const double now = wall_seconds();
        const LobattoRequest request = now > ready ? take_request(NULL) : LOBATTO_CARRY_ON;
        if (hung) {
            kill(launcher, SIGKILL);
        } else if (atomic_exchange(&insisted, false)) {
            kill(launcher, SIGTERM);
        } else if (request == LOBATTO_WRITE_CHECKPOINT) {
            kill(launcher, SIGUSR1);
        } else if (request == LOBATTO_STOP && now > stopped + 1) {
            kill(launcher, LAUNCHER_STOP);
            stopped = now;
        }
    }
    while (copy_output(&output))
        continue;
    /* After a SIGTERM, MPICH's launcher often loses the ranks' status and gives 0. */
    const bool lost = stopped != 0 && LAUNCHER_STOP != SIGUSR2;
    *exit_status = WIFEXITED(status) && !lost ? WEXITSTATUS(status) : LOBATTO_FAILED;
    return !hung || fault_set(fault, LOBATTO_FAILED,
                              "nek: all ranks have ended, but their launcher hung and was "
                              "stopped; a rank may have been killed, so check the memory, and go "
                              "on from the last checkpoint with --continue");
}

/* Open MPI's launcher, which we have asked to be quiet, tells of a signal as a shell does. */
static bool check_survival(int status, Fault *fault)
{
    enum { SIGNALLED = 128 };
    return status <= SIGNALLED || status > SIGNALLED + SIGRTMAX ||
           fault_set(fault, LOBATTO_FAILED,
                     "nek: a rank was ended by signal %d (%s), and the others with it; check "
                     "the memory, and go on from the last checkpoint with --continue",
                     status - SIGNALLED, strsignal(status - SIGNALLED));
}

bool process_launch_ranks(int ranks, int count, char **arguments, int *status, Fault *fault)
{
    set_launcher_environment(ranks);
    char launcher[] = LOBATTO_MPIEXEC, flag[] = "-n", number[16];
    snprintf(number, sizeof number, "%d", ranks);
    char **command = calloc((size_t)count + 4, sizeof *command);
    if (!command)
        return fault_set(fault, LOBATTO_FAILED, "nek: out of memory");
    char *self = realpath("/proc/self/exe", NULL);
    memcpy(command, (char *[]){launcher, flag, number, self ? self : arguments[0]},
           4 * sizeof *command);
    memcpy(command + 4, arguments + 1, (size_t)(count - 1) * sizeof *command);
    (void)signal(SIGCHLD, SIG_DFL);
    int ends[2];
    const pid_t child = pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0)
        become_launcher(command, ends[1]);
    bool ok = false;
    if (child > 0) {
        close(ends[1]);
        ok = relay(child, ranks, ends[0], status, fault);
        close(ends[0]);
    } else {
        fault_set(fault, LOBATTO_FAILED,
                  "nek: %s could not be started (%s); install MPI, or leave out -n", launcher,
                  strerror(errno));
    }
    free(self);
    free(command);
    return ok && check_survival(*status, fault);
}
