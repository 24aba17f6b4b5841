#define _GNU_SOURCE /* NOLINT: asks for sched_getaffinity */
#include "base/machine/cores.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

#include "base/machine/cgroup.h"
#include "base/memory.h"

#ifdef __linux__
/* A core goes by the number of its first thread. */
static int core_of(const char *root, int thread)
{
    char *path = string_format("%s/sys/devices/system/cpu/cpu%d/topology/thread_siblings_list",
                               root, thread);
    FILE *stream = fopen(path, "r");
    free(path);
    if (!stream)
        return thread;
    char line[32];
    const long first = fgets(line, sizeof line, stream) ? strtol(line, NULL, 10) : thread;
    fclose(stream);
    return first >= 0 && first < thread ? (int)first : thread;
}

static long allowed_cores(const char *root)
{
    cpu_set_t threads, cores;
    if (sched_getaffinity(0, sizeof threads, &threads) != 0)
        return sysconf(_SC_NPROCESSORS_ONLN);
    CPU_ZERO(&cores);
    for (int thread = 0; thread < CPU_SETSIZE; thread++)
        if (CPU_ISSET(thread, &threads))
            CPU_SET(core_of(root, thread), &cores);
    return CPU_COUNT(&cores);
}
#else
static long allowed_cores(const char *root)
{
    (void)root;
    return sysconf(_SC_NPROCESSORS_ONLN);
}
#endif

int cores_available(const char *root)
{
    return (int)fmax(1, fmin((double)allowed_cores(root), floor(cgroup_core_limit(root))));
}
