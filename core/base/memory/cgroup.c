#include "base/memory/cgroup.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"

/* Takes over the path. A group with no limit has the word max, or no such file. */
static double read_limit(char *path)
{
    FILE *stream = fopen(path, "r");
    free(path);
    if (!stream)
        return INFINITY;
    char line[32];
    const double bytes = fgets(line, sizeof line, stream) ? strtod(line, NULL) : 0;
    fclose(stream);
    return bytes > 0 ? bytes : INFINITY;
}

/* Consumes `group`. A container may see its own group as the top, and none of the folders below. */
static double least_above(const char *root, const char *mount, char *group, const char *file)
{
    double least = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        *end = '\0';
        least = fmin(
            least, read_limit(string_format("%s/sys/fs/cgroup%s%s/%s", root, mount, group, file)));
    }
    return least;
}

/* A line reads NUMBER:CONTROLLERS:GROUP, with no controllers in version 2. */
static double limit_of_line(const char *root, char *line)
{
    char *controllers = strchr(line, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group)
        return INFINITY;
    *group++ = '\0';
    if (!*controllers)
        return least_above(root, "", group, "memory.max");
    return strstr(controllers, "memory")
               ? least_above(root, "/memory", group, "memory.limit_in_bytes")
               : INFINITY;
}

double cgroup_memory_limit(const char *root)
{
    char *path = string_format("%s/proc/self/cgroup", root), *line = NULL;
    FILE *stream = fopen(path, "r");
    free(path);
    if (!stream)
        return INFINITY;
    double least = INFINITY;
    for (size_t room = 0; getline(&line, &room, stream) > 0;)
        least = fmin(least, limit_of_line(root, line));
    free(line);
    fclose(stream);
    return least;
}
