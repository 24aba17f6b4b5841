/* The command line of nek. */
#ifndef LOBATTO_NEK_OPTIONS_H
#define LOBATTO_NEK_OPTIONS_H

#include <stdio.h>

#include "user/library.h"

/* The strings are borrowed from the arguments. */
typedef struct {
    const char *name;
    bool help, version, check, continues, strict;
    int checkpoint_seconds; /* 0 for no interval */
    int ranks;              /* 0 if not given */
    BuildMode build;
    int assignment_count;
    const char **assignments; /* [assignment], to be freed */
} Options;

bool options_read(Options *options, int count, char **arguments, Error *error);
void options_print_help(FILE *stream);

#endif
