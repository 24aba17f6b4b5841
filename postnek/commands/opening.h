/* The parts of a script that open the run, and choose what is plotted. */
#ifndef LOBATTO_POSTNEK_COMMANDS_OPENING_H
#define LOBATTO_POSTNEK_COMMANDS_OPENING_H

#include <stdio.h>

#include "postnek/plots/post.h"

/* The run or the sweep, its dump and settings, and the script's variables. */
void opening_write(const Post *post, FILE *stream);

/* The layers that are no held curves. Without `held_too`, only the present one, as it would show.
 */
void opening_write_layers(const Post *post, bool held_too, FILE *stream);

/* False for those that tell which dump is shown. */
bool variable_is_users(const char *name);

/* A stream into memory. Closing it returns the text, which the caller frees. */
typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} Draft;

bool draft_open(Draft *draft, Error *error);
char *draft_close(Draft *draft);

#endif
