/* How much memory the process may have, and has had. */
#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/machine/cgroup.h"
#include "base/memory.h"

enum { TRIFLE = 1 << 20 };

double memory_available(int sharers)
{
    static const int limits[] = {RLIMIT_AS, RLIMIT_DATA};
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double bytes = fmin(installed, cgroup_memory_limit("")) / sharers;
    struct rlimit limit;
    for (int k = 0; k < COUNT_OF(limits); k++)
        if (getrlimit(limits[k], &limit) == 0 && (double)limit.rlim_cur < bytes)
            bytes = (double)limit.rlim_cur;
    return bytes;
}

double memory_peak(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? 1024.0 * (double)usage.ru_maxrss : 0;
}

bool memory_check(double need, const char *file, const char *remedy, Error *error)
{
    /* Finding the limit takes longer than most small jobs do. */
    const double available = need < TRIFLE ? TRIFLE : memory_available(1);
    return need <= available ||
           error_input(error, file, 0,
                       "this needs about %.3g GB of memory, and the machine has %.3g GB; %s",
                       need / 1e9, available / 1e9, remedy);
}
