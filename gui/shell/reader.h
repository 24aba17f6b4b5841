/* The pane at the right that shows help, or the log of a run, and searches it. */
#ifndef LOBATTO_GUI_SHELL_READER_H
#define LOBATTO_GUI_SHELL_READER_H

#include "gui/shell/state.h"

typedef enum { READER_CLOSED, READER_HELP, READER_LOG } ReaderPage;

Reader *reader_create(Shell *shell);
void reader_destroy(Reader *reader);

/* Help shows the commands that fit the query, and the log the lines that hold it. Fails if there
 * is no log. */
bool reader_open(Reader *reader, ReaderPage page, const char *query, Error *error);
ReaderPage reader_page(const Reader *reader);
TextPane *reader_text(const Reader *reader);
bool reader_has_log(const Reader *reader);

/* Puts the cursor in the field for the query. */
void reader_take_keys(Reader *reader);
void reader_place(Reader *reader, Place place);

#endif
