#include "ranks.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fixture.h"

void run_on_ranks(const char *program, const char *ranks, const char *argument)
{
    const pid_t child = fork();
    if (child == 0) {
        setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 1);
        setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 1);
        setenv("OMPI_MCA_rmaps_base_oversubscribe", "1", 1);
        setenv("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe", 1);
        /* Only whole stacks tell MPI's own leaks, in modules it has unloaded, from ours. */
        setenv("ASAN_OPTIONS", "fast_unwind_on_malloc=0", 1);
        execlp(LOBATTO_MPIEXEC, LOBATTO_MPIEXEC, "-n", ranks, program, argument, (char *)NULL);
        _exit(1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
}
