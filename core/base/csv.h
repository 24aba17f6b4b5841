/* Text in the cells of a CSV file (RFC 4180). A spreadsheet would take a cell that begins with one
 * of = + - @ for a formula, so such a cell gets the apostrophe by which spreadsheets mark text. */
#ifndef LOBATTO_BASE_CSV_H
#define LOBATTO_BASE_CSV_H

#include <stdio.h>

/* Writes the cell, and then `end`. */
void csv_write_text(FILE *stream, const char *text, char end);

/* Returns the text of the cell at `*at`, and moves to the separator after it or to the line's end.
 * The caller frees it. */
char *csv_take_cell(const char **at, char separator);

#endif
