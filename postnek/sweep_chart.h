/* A sweep's summary.csv, and its results plotted against one of its keys. */
#ifndef LOBATTO_POSTNEK_SWEEP_CHART_H
#define LOBATTO_POSTNEK_SWEEP_CHART_H

#include "postnek/chart.h"

struct SweepSummary {
    char *title;
    DataTable table; /* a row per run; NaN for a cell that is no number */
    int key_count;   /* the first columns, up to "status" */
    int against;     /* the key along x */
    int scale;       /* among SWEEP_SCALE_WORDS */
};

#define SWEEP_SCALE_WORDS "auto|linear|logx|logy|loglog"

SweepSummary *sweep_summary_read(const char *path, Error *error);
void sweep_summary_destroy(SweepSummary *summary);

/* The plot's quantity is a formula of the columns. Each combination of the other keys is a curve.
 */
bool chart_of_sweep(const Post *post, Chart *chart, Error *error);

const Command *sweep_commands(void);

#endif
