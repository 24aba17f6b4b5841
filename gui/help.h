/* The `help` command: finds commands by their first words, their topic or any word. */
#ifndef LOBATTO_GUI_HELP_H
#define LOBATTO_GUI_HELP_H

#include "gui/interpreter.h"

/* How a command answers a query, from the closest. */
typedef enum { MATCH_NAME, MATCH_TOPIC, MATCH_WORDS, MATCH_KINDS } HelpMatch;

typedef struct {
    const char *topic; /* the heading of its table */
    const Command *command;
    HelpMatch match;
} HelpEntry;

/* Returns [count] entries, the closest first, which the caller frees. An empty query finds all. */
HelpEntry *help_find(const Interpreter *interpreter, const char *query, int *count);

/* From now on `help` hands its query to `show`; with NULL it prints again. */
void help_set_viewer(Interpreter *interpreter, void (*show)(void *context, const char *query),
                     void *context);

bool help_run(const Call *call, Error *error);

#endif
