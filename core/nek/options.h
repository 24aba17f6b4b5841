/* The command line of nek. */
#ifndef LOBATTO_NEK_OPTIONS_H
#define LOBATTO_NEK_OPTIONS_H

#include <stdio.h>

#include "nek/fault.h"

/* The strings are borrowed from the arguments; the list of assignments is to be freed. */
typedef struct {
    const char *name; /* of the session, as in "runs/cavity" */
    int assignment_count;
    const char **assignments; /* [assignment], each "KEY=VALUE" */
    LobattoCompiling compiling;
    int checkpoint_seconds;
    bool check, continues, strict;
    bool help, version, residuals;
    int ranks;       /* 0 if not given, */
    bool auto_ranks; /* or if given as auto */
} Options;

bool options_read(Options *options, int count, char **arguments, Fault *fault);
void options_print_help(FILE *stream);

#endif
