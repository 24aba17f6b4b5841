#include "nek/hang_watch.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

double wall_seconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* A process that has died, but has not been waited for, has no program any more. */
static bool runs_this_program(long process)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%ld/exe", process);
    struct stat its, ours;
    return stat(path, &its) == 0 && stat("/proc/self/exe", &ours) == 0 &&
           its.st_dev == ours.st_dev && its.st_ino == ours.st_ino;
}

/* Each thread of the launcher has a list of the processes that it started. */
static int count_live_ranks(pid_t launcher)
{
    char pattern[64], word[24];
    snprintf(pattern, sizeof pattern, "/proc/%ld/task/*/children", (long)launcher);
    glob_t lists = {0};
    int count = 0;
    const bool found = glob(pattern, GLOB_NOSORT, NULL, &lists) == 0;
    for (size_t k = 0; found && k < lists.gl_pathc; k++) {
        FILE *list = fopen(lists.gl_pathv[k], "r");
        if (!list)
            continue;
        while (fscanf(list, "%23s", word) == 1)
            count += runs_this_program(strtol(word, NULL, 10));
        (void)fclose(list);
    }
    globfree(&lists);
    return count;
}

bool hang_watch_expired(HangWatch *watch, bool printed)
{
    enum { PATIENCE = 10 };
    if (printed)
        watch->empty_looks = 0;
    if (watch->all_seen && wall_seconds() < watch->latest_look + 1)
        return false;
    watch->latest_look = wall_seconds();
    const int alive = count_live_ranks(watch->launcher);
    watch->all_seen = watch->all_seen || alive == watch->ranks;
    watch->empty_looks = watch->all_seen && alive == 0 ? watch->empty_looks + 1 : 0;
    return watch->empty_looks >= PATIENCE;
}
