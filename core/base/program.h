/* What Lobatto's commands have in common as programs. */
#ifndef LOBATTO_BASE_PROGRAM_H
#define LOBATTO_BASE_PROGRAM_H

#include "base/error.h"

/* The command of that name beside this program if there is one; otherwise the bare name, to be
 * looked for in the PATH. The caller frees it. */
char *program_find(const char *name);

/* Whether any argument after the program's name is `flag`. */
bool program_has_flag(int count, char *const *arguments, const char *flag);

/* Prints `help` for --help or -h, or the version for --version. False if neither is asked for. */
bool program_describe(int count, char *const *arguments, const char *name, const char *help);

/* Whether arguments[*at] is the option `name`, as "NAME VALUE", "--NAME=VALUE" or "-NVALUE". If so
 * it moves on to the value, which is "" if there is none. */
bool program_option(int count, char *const *arguments, int *at, const char *name,
                    const char **value);

/* Reads an option's value, a whole number from `least` to `most`. */
bool program_count(const char *option, const char *text, int least, int most, int *value,
                   Error *error);

/* Whether both names lead to one file that exists. */
bool program_same_file(const char *a, const char *b);

#endif
