/* Trying edits on a copy of the draft, to tell what they would do. */
#ifndef LOBATTO_PRENEK_RUN_REHEARSAL_H
#define LOBATTO_PRENEK_RUN_REHEARSAL_H

#include "prenek/commands/editor.h"

typedef struct {
    const Editor *real; /* borrowed; its draft must not change while this lasts */
    Editor *editor;     /* the copy, as the latest trial left it */
    bool changes_cells; /* in that trial */
    bool is_faulty;     /* it made overlapping, inverted or ill-joined elements */

    int steps;    /* of the copy, before any trial */
    Phrase said;  /* by the commands */
    Phrase brief; /* the dimensionless numbers, before any trial */
} Rehearsal;

Rehearsal *rehearsal_create(const Editor *real);
void rehearsal_destroy(Rehearsal *rehearsal);

/* Takes back the last trial, and tries those of the commands that are edits and touch no file.
 * `outcome` receives some sentences, which for any other command say what it is for. */
bool rehearsal_try(Rehearsal *rehearsal, const char *commands, Phrase *outcome, Error *error);

/* Whether the latest trial made this cell of the copy, or changed its shape. */
bool rehearsal_reshapes(const Rehearsal *rehearsal, int cell);

/* `preview`. Its context is the Editor. */
extern const Command rehearsal_commands[];

#endif
