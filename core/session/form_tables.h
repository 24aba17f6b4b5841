/* The file of a [table] block: finding it, reading it and fitting its rows. */
#ifndef LOBATTO_SESSION_FORM_TABLES_H
#define LOBATTO_SESSION_FORM_TABLES_H

#include "session/forms.h"

/* Checks a table's entries and gives it its function: from its file, unless it has its rows. */
bool form_read_table(const Session *session, Form *form, Error *error);

/* FormulaScope.find_table, with the session as its context. */
bool session_find_table(const void *session, const char *name, const Tabulation **table,
                        Error *error);

/* The file of a table, to free; NULL if it does not exist. The table must have the entry FILE. */
char *form_table_path(const Session *session, const Form *form, Error *error);

/* Names the tables' files by absolute paths. */
bool session_anchor_tables(Session *session, Error *error);

#endif
