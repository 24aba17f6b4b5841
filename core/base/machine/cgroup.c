#include "base/machine/cgroup.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"

/* A limit is the number in one file, over a second one where there is a period. */
typedef struct {
    const char *controller;             /* version 1 mounts each under its name */
    const char *file_1, *period_file_1; /* of version 1 */
    const char *file_2;                 /* of version 2, which holds both numbers */
} Resource;

/* A group with no limit has the word max, or -1, or no such file. */
static double read_limit(const char *folder, const char *file)
{
    char *path = string_format("%s/%s", folder, file), line[64], *rest = line;
    FILE *stream = fopen(path, "r");
    free(path);
    if (!stream)
        return INFINITY;
    const double amount = fgets(line, sizeof line, stream) ? strtod(line, &rest) : 0;
    fclose(stream);
    if (!(amount > 0))
        return INFINITY;
    const double period = strtod(rest, NULL);
    return period > 0 ? amount / period : amount;
}

/* Consumes `group`. A container may see its own group as the top, and none of the folders below. */
static double least_above(const char *root, const char *mount, char *group, const char *file,
                          const char *period_file)
{
    double least = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        *end = '\0';
        char *folder = string_format("%s/sys/fs/cgroup/%s%s", root, mount, group);
        const double period = period_file ? read_limit(folder, period_file) : 1;
        if (isfinite(period))
            least = fmin(least, read_limit(folder, file) / period);
        free(folder);
    }
    return least;
}

static bool lists(char *controllers, const char *wanted)
{
    char *rest = NULL;
    const char *name = strtok_r(controllers, ",", &rest);
    while (name && strcmp(name, wanted) != 0)
        name = strtok_r(NULL, ",", &rest);
    return name != NULL;
}

/* A line reads NUMBER:CONTROLLERS:GROUP, with no controllers in version 2. */
static double limit_of_line(const char *root, const Resource *resource, char *line)
{
    char *controllers = strchr(line, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group)
        return INFINITY;
    *group++ = '\0';
    if (!*controllers)
        return least_above(root, "", group, resource->file_2, NULL);
    return lists(controllers, resource->controller)
               ? least_above(root, resource->controller, group, resource->file_1,
                             resource->period_file_1)
               : INFINITY;
}

static double least_limit(const char *root, const Resource *resource)
{
    char *path = string_format("%s/proc/self/cgroup", root), *line = NULL;
    FILE *stream = fopen(path, "r");
    free(path);
    if (!stream)
        return INFINITY;
    double least = INFINITY;
    for (size_t room = 0; getline(&line, &room, stream) > 0;)
        least = fmin(least, limit_of_line(root, resource, line));
    free(line);
    fclose(stream);
    return least;
}

double cgroup_memory_limit(const char *root)
{
    return least_limit(root, &(Resource){"memory", "memory.limit_in_bytes", NULL, "memory.max"});
}

double cgroup_core_limit(const char *root)
{
    return least_limit(root,
                       &(Resource){"cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us", "cpu.max"});
}
