/* X-Y plots: profiles, histories and spectra, as tables that can be drawn or saved. */
#ifndef LOBATTO_POSTNEK_PLOTS_CHART_H
#define LOBATTO_POSTNEK_PLOTS_CHART_H

#include "postnek/plots/post.h"

/* Starts zeroed. */
typedef struct {
    DataTable table; /* a NaN leaves a gap */
    int x_column;    /* its values need not rise */
    int first_curve; /* this column and those after it are drawn */
    Phrase x_title, y_title, caption;
    Phrase place;      /* a few words for a legend on where it was taken; or empty */
    bool span_applied; /* the span has chosen the rows, and says nothing about x */
    bool logarithmic;  /* in y */
    bool logarithmic_x;
    bool of_runs;            /* each point is a run of a sweep, and gets a mark */
    double x_end;            /* where to stop drawing, or 0 */
    const char *result_name; /* of a number that sums it up, or NULL */
    double result;
} Chart;

#endif
