/* NAME.journal: the commands that built a session, written as the user works.
 *
 * It is a script that rebuilds the session. A line "# saved CHECKSUM" follows each save, so
 * commands after the last such line are work that a crash would have lost. A journal goes on from
 * one sitting to the next while its checksum is that of NAME.rea. Otherwise a new one starts from a
 * copy of the session, NAME.start.rea, and the old one is kept as NAME.journal~. Nothing is written
 * before the first edit. */
#ifndef LOBATTO_PRENEK_WINDOW_JOURNAL_H
#define LOBATTO_PRENEK_WINDOW_JOURNAL_H

#include "prenek/commands/editor.h"

typedef struct Journal Journal;

/* Takes the interpreter's journal hook. The draft must have a name. */
Journal *journal_create(Editor *editor);
void journal_destroy(Journal *journal);

/* True if an earlier sitting left commands that were never saved. */
bool journal_has_unsaved_work(const Journal *journal);

/* Runs the journal, which brings that work back. */
bool journal_recover(Journal *journal, Error *error);

/* Drops all that was not saved, from this sitting or the one before; NAME.journal~ keeps it. */
void journal_discard(Journal *journal);

#endif
