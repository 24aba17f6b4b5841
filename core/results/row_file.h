/* A text file that grows by whole rows as a run goes on, and can be taken back to a checkpoint.
 * Only one rank uses it. */
#ifndef LOBATTO_RESULTS_ROW_FILE_H
#define LOBATTO_RESULTS_ROW_FILE_H

#include <stdio.h>

#include "base/checkpoint.h"

typedef struct {
    char *path;       /* owned */
    int digits;       /* the significant ones of the time, with which each row begins */
    int heading_rows; /* the lines of the heading that begin with a number */
    FILE *stream;     /* once it has been added to */
    double length;    /* of its whole rows, in bytes; 0 until it is begun */

    /* How far it has got. A checkpoint of release 0.1.0 gives only its own time. */
    double last_time;            /* the latest, as it is printed */
    double row_count, last_rows; /* in all, and at that time; or -1 if that is not known */
} RowFile;

void row_file_release(RowFile *file);

/* Closes it, and forgets how far it has got. */
void row_file_forget(RowFile *file);

/* Prints some rows, and before them any heading if they are the `first`. */
typedef void RowWriter(const void *context, bool first, FILE *stream);

/* The first rows replace the file. A failure leaves the file as it was. */
bool row_file_add(RowFile *file, RowWriter *writer, const void *context, Error *error);

/* Waits until the disk has the rows. */
void row_file_force(const RowFile *file);

/* Writes or reads how far the file has got, as the records `name` and `name`.rows. `time` is the
 * checkpoint's. Collective. */
void row_file_checkpoint(RowFile *file, Checkpoint *checkpoint, const char *name, double time);

/* After a checkpoint is read: drops the rows that came later, by their times, since the file may
 * have been edited. Comments stay. Clears `complete` if earlier rows are missing. */
bool row_file_cut_back(RowFile *file, bool *complete, Error *error);

#endif
