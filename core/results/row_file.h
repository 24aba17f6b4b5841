/* A text file that grows by whole rows as a run goes on, and can be taken back to a checkpoint.
 * Only one rank uses it. */
#ifndef LOBATTO_RESULTS_ROW_FILE_H
#define LOBATTO_RESULTS_ROW_FILE_H

#include <stdio.h>

#include "base/error.h"

typedef struct {
    char *path;    /* owned */
    FILE *stream;  /* once it has been added to */
    double length; /* of its whole rows, in bytes; 0 until it is begun. A checkpoint keeps this */
} RowFile;

void row_file_release(RowFile *file);

/* Prints some rows, and before them any heading if they are the `first`. */
typedef void RowWriter(const void *context, bool first, FILE *stream);

/* The first rows replace the file. A failure leaves the file as it was. */
bool row_file_add(RowFile *file, RowWriter *writer, const void *context, Error *error);

/* Waits until the disk has the rows. */
void row_file_force(const RowFile *file);

/* Drops what lies beyond `length`. Clears `complete` if rows before that are missing. */
bool row_file_cut_back(RowFile *file, bool *complete, Error *error);

#endif
