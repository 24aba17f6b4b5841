#include "nek/process.h"

#include <errno.h>
#include <lapacke.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __SSE3__
#include <pmmintrin.h>
#endif

#include "base/memory.h"
#include "nek/interrupt.h"

/* Present only if the BLAS and CHOLMOD in use bring them. */
void openblas_set_num_threads(int count) __attribute__((weak));
void omp_set_max_active_levels(int levels) __attribute__((weak));

/* Open MPI's launcher, which we have asked to be quiet, tells of a signal as a shell does. */
static bool check_survival(int status, Error *error)
{
    enum { SIGNALLED = 128 };
    return status <= SIGNALLED || status > SIGNALLED + SIGRTMAX ||
           error_failure(error,
                         "nek: a rank was ended by signal %d (%s), and the others with it; check "
                         "the memory, and go on from the last checkpoint with --continue",
                         status - SIGNALLED, strsignal(status - SIGNALLED));
}

bool process_launch_ranks(int ranks, int count, char **arguments, int *status, Error *error)
{
    /* The user has asked for these ranks, so Open MPI need not ask again, nor add to our messages.
     * Other launchers ignore these, and a setting of the user's own stands. */
    static const char *const settings[] = {
        "OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
        "OMPI_MCA_rmaps_base_oversubscribe", "OMPI_MCA_orte_execute_quiet", "OPENBLAS_NUM_THREADS"};
    for (int k = 0; k < COUNT_OF(settings); k++)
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
    /* The ranks cannot tell. */
    if (isatty(STDOUT_FILENO))
        setenv("LOBATTO_TERMINAL", "1", 0);

    char launcher[] = LOBATTO_MPIEXEC, flag[] = "-n", number[16];
    snprintf(number, sizeof number, "%d", ranks);
    char *self = realpath("/proc/self/exe", NULL), **command = NEW_ARRAY(char *, count + 4);
    memcpy(command, (char *[]){launcher, flag, number, self ? self : arguments[0]},
           4 * sizeof *command);
    memcpy(command + 4, arguments + 1, (size_t)(count - 1) * sizeof *command);
    const pid_t child = interrupts_fork_launcher(status);
    if (child == 0 && freopen("/dev/null", "r", stdin))
        execvp(launcher, command);
    if (child <= 0)
        error_failure(error, "nek: %s could not be started (%s); install MPI, or leave out -n",
                      launcher, strerror(errno));
    free(self);
    free(command);
    return child > 0 && check_survival(*status, error);
}

bool process_check_ranks(const Comm *comm, int asked, Error *error)
{
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    const char *size = NULL;
    for (int k = 0; !size && k < COUNT_OF(sizes); k++)
        size = getenv(sizes[k]);
    if (comm->uses_mpi && comm->size == 1 && size && strtol(size, NULL, 10) > 1)
        return error_input(error, "nek", 0,
                           "the launcher started %s ranks, but they cannot reach each other; "
                           "use nek -n, or the launcher of the MPI that nek was built with",
                           size);
    return asked == 0 || !comm->uses_mpi || asked == comm->size ||
           error_input(
               error, "nek", 0,
               "-n asks for %d ranks, but the launcher started %d; leave out one of the two", asked,
               comm->size);
}

void process_prepare(void)
{
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    if (omp_set_max_active_levels)
        omp_set_max_active_levels(0);
#ifdef __GLIBC__
    /* Fields of moderate size then lie side by side, where they can share huge pages. The heap
     * grows in long strides, because each begins with small pages. */
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TOP_PAD, 64 << 20);
#endif
#ifdef __SSE3__
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    _MM_SET_DENORMALS_ZERO_MODE(_MM_DENORMALS_ZERO_ON);
#endif
    (void)signal(SIGXFSZ, SIG_IGN); /* a file size limit is then reported like a full disk */
    (void)signal(SIGUSR1, SIG_IGN); /* until there is something to checkpoint */
}

void process_reserve_work_space(void)
{
    enum { OPENBLAS_BYTES = 129 << 20 };
    free(memory_resize(NULL, OPENBLAS_BYTES, 1));
    LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', 1, (double[]){1}, 1);
}

double process_peak_memory(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? 1024.0 * (double)usage.ru_maxrss : 0;
}
