/* A sweep's summary.csv, and the values that its runs used. */
#ifndef LOBATTO_POSTNEK_DATA_SWEEP_SUMMARY_H
#define LOBATTO_POSTNEK_DATA_SWEEP_SUMMARY_H

#include "formula/formula.h"
#include "postnek/data/data_table.h"

typedef struct {
    char *folder; /* as its row has it; or NULL */
    bool done;
    int constant_count;
    FormulaConstant *constants; /* [constant_count], which own their names; once needed */
} SummaryRun;

typedef struct {
    char *path, *title;
    DataTable table;  /* a row per run; NaN for a cell that is no number */
    int key_count;    /* the first columns, up to "status" */
    int against;      /* the key with the most values */
    SummaryRun *runs; /* [row] */
} SweepSummary;

SweepSummary *sweep_summary_read(const char *path, Error *error);
void sweep_summary_destroy(SweepSummary *summary);

double sweep_summary_cell(const SweepSummary *summary, int row, int column);

/* The variables, and then the constants and parameters that a row's run used, as its folder has
 * them. The caller frees the scope's `constants`, if it succeeds. */
bool sweep_summary_constants(SweepSummary *summary, int row, const FormulaScope *variables,
                             FormulaScope *scope, Error *error);

#endif
