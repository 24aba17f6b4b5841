/* A sweep's summary.csv, and the choices for its plot. */
#ifndef LOBATTO_POSTNEK_DATA_SWEEP_SUMMARY_H
#define LOBATTO_POSTNEK_DATA_SWEEP_SUMMARY_H

#include "postnek/data/data_table.h"

typedef struct {
    char *path, *title;
    DataTable table; /* a row per run; NaN for a cell that is no number */
    int key_count;   /* the first columns, up to "status" */
    int against;     /* the key along x */
    int scale;       /* among SWEEP_SCALE_WORDS */
} SweepSummary;

#define SWEEP_SCALE_WORDS "auto|linear|logx|logy|loglog"

SweepSummary *sweep_summary_read(const char *path, Error *error);
void sweep_summary_destroy(SweepSummary *summary);

double sweep_summary_cell(const SweepSummary *summary, int row, int column);

#endif
