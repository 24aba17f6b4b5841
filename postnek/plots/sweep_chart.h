/* A sweep's results, plotted against one of its keys, or against any formula. */
#ifndef LOBATTO_POSTNEK_PLOTS_SWEEP_CHART_H
#define LOBATTO_POSTNEK_PLOTS_SWEEP_CHART_H

#include "postnek/plots/chart.h"

/* The plot's quantity is a formula of the columns, and of each run's constants and parameters. Each
 * combination of the other keys is a curve.
 */
bool chart_of_sweep(const Post *post, Chart *chart, Error *error);

/* Refuses a formula that cannot be worked out for the runs. */
bool sweep_check_formula(const Post *post, const char *text, Error *error);

#endif
