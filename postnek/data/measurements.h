/* A user's own table of numbers, from a text or CSV file. */
#ifndef LOBATTO_POSTNEK_DATA_MEASUREMENTS_H
#define LOBATTO_POSTNEK_DATA_MEASUREMENTS_H

#include "base/phrase.h"
#include "postnek/data/data_table.h"

typedef struct {
    char heading[192]; /* with its unit */
    int numbers;       /* how many it has */
    long bad_line;     /* the first where it holds neither a number nor a gap, or 0 */
    char bad_cell[80];
} MeasuredColumn;

typedef struct {
    char *path;
    /* A cell with no number is NaN. A name is the heading without its unit, or else c1, c2... */
    DataTable table;
    MeasuredColumn *columns; /* [column] */
    Phrase doubt;            /* see text_doubt() */
} Measurements;

Measurements *measurements_read(const char *path, Error *error);
void measurements_destroy(Measurements *measurements);

/* The column with this heading, name, or number from 1; or COLUMN_NONE or COLUMN_SEVERAL. */
int measurements_find(const Measurements *measurements, const char *text);

/* The first with numbers, other than `taken`. */
int measurements_usual_column(const Measurements *measurements, int taken);

/* For a message: "the columns are 1: x, 2: u". */
Phrase measurements_list_columns(const Measurements *measurements);

/* Refuses a column that has no numbers, or has words among them. */
bool measurements_check(const Measurements *measurements, int column, Error *error);

#endif
