/* A function of one variable, from the rows of a text or CSV file (docs/reference/vessels.md). */
#ifndef LOBATTO_FORMULA_TABLE_H
#define LOBATTO_FORMULA_TABLE_H

#include "base/phrase.h"

enum { MAX_MODES = 1000 };

typedef struct {
    int count;
    double *x, *y; /* [count], at least 2, with x rising */
    int modes;     /* from a waveform's first line, or 0 */
    Phrase doubt;  /* see text_doubt() */
} TableRows;

/* columns[2] hold the variable and the value, counted from 1; zeros ask for a file of just two
 * columns. Release the rows even on failure. */
bool table_rows_read(TableRows *rows, const char *path, const int columns[2], Error *error);
void table_rows_release(TableRows *rows);

typedef enum { FIT_LINEAR, FIT_SPLINE, FIT_PERIODIC } TableFit;

typedef struct Tabulation Tabulation;

/* Copies the rows. A periodic fit has `modes` terms, the mean included, and a `period` that is no
 * less than the span of x. */
Tabulation *table_create(const TableRows *rows, TableFit fit, int modes, double period);
void table_destroy(Tabulation *table);

double table_value(const Tabulation *table, double x);

/* 0 unless it is periodic. */
double table_period(const Tabulation *table);

#endif
