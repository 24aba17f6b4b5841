/* The cells of a table's lines, as people and spreadsheets save them. */
#ifndef LOBATTO_FORMULA_TABLE_CELLS_H
#define LOBATTO_FORMULA_TABLE_CELLS_H

#include "base/error.h"

enum { CELL_SIZE = 80 };

/* The likeliest first. A blank stands for any run of blanks and tabs. */
#define CELL_SEPARATORS ";\t,| "

/* A copy of the line up to a # or a ! that begins a word. The caller frees it. */
char *cells_without_comment(const char *line);

/* Copies a cell without its quotes and outer blanks, and returns where the next begins, or NULL. */
const char *cell_take(const char *at, char separator, char cell[CELL_SIZE]);

/* It may have a decimal comma. */
bool cell_number(const char *cell, double *number);

/* The first line with a decimal point, with a comma, and with one that cannot mark thousands. */
typedef struct {
    long point, comma, sure_comma;
} DecimalMarks;

void marks_notice(DecimalMarks *marks, const char *cell, long line);

/* Refuses commas that could be read in two ways. */
bool marks_check(const DecimalMarks *marks, const char *path, Error *error);

#endif
