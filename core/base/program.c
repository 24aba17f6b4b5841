#include "base/program.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"

char *program_find(const char *name)
{
    char own[PATH_MAX] = "";
    char *path =
        readlink("/proc/self/exe", own, sizeof own - 1) > 0 ? path_beside(own, name) : NULL;
    if (path && path_is_file(path))
        return path;
    free(path);
    return string_copy(name);
}

bool program_has_flag(int count, char *const *arguments, const char *flag)
{
    while (--count > 0)
        if (strcmp(arguments[count], flag) == 0)
            return true;
    return false;
}

bool program_describe(int count, char *const *arguments, const char *name, const char *help)
{
    if (program_has_flag(count, arguments, "--help") || program_has_flag(count, arguments, "-h"))
        fputs(help, stdout);
    else if (program_has_flag(count, arguments, "--version"))
        printf("%s %s\n", name, LOBATTO_VERSION);
    else
        return false;
    return true;
}

bool program_option(int count, char *const *arguments, int *at, const char *name,
                    const char **value)
{
    if (strncmp(arguments[*at], name, strlen(name)) != 0)
        return false;
    const char *rest = arguments[*at] + strlen(name);
    const bool is_long = name[1] == '-';
    if (*rest && is_long && *rest != '=')
        return false;
    *value = *rest ? rest + is_long : *at + 1 < count ? arguments[++*at] : "";
    return true;
}

bool program_count(const char *option, const char *text, int least, int most, int *value,
                   Error *error)
{
    char *end = NULL;
    const long number = strtol(text, &end, 10);
    if (end == text || *end || number < least || number > most)
        return error_input(error, option, 0, "'%s' will not do; give a whole number from %d to %d",
                           text, least, most);
    *value = (int)number;
    return true;
}

bool program_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}
