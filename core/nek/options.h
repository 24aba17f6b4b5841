/* The command line of nek. */
#ifndef LOBATTO_NEK_OPTIONS_H
#define LOBATTO_NEK_OPTIONS_H

#include <stdio.h>

#include "run/client.h"

/* The strings are borrowed from the arguments; the list of assignments is to be freed. */
typedef struct {
    RunOptions run;
    bool help, version, residuals;
    int ranks; /* 0 if not given */
} Options;

bool options_read(Options *options, int count, char **arguments, Error *error);
void options_print_help(FILE *stream);

#endif
