/* Fortran source as a string of lines: enough to find a statement in it, and to write one. */
#ifndef LOBATTO_NEK5000_FORTRAN_H
#define LOBATTO_NEK5000_FORTRAN_H

#include <stddef.h>

#include "base/error.h"

/* The statements of a file in fixed form, one to a line and without comments. */
char *read_statements(const char *path, Error *error);

const char *next_line(const char *line);

/* True if a Fortran name occurs in the first `length` characters of the text. */
bool has_word(const char *text, size_t length, const char *word);

/* The first line of `text` that begins with `start` and has `word`; or NULL. */
const char *line_with(const char *text, const char *start, const char *word);

/* Appends to a string that may start as NULL. */
void text_add(char **text, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
