/* A sweep's results, plotted against one of its keys. */
#ifndef LOBATTO_POSTNEK_PLOTS_SWEEP_CHART_H
#define LOBATTO_POSTNEK_PLOTS_SWEEP_CHART_H

#include "postnek/plots/chart.h"

/* The plot's quantity is a formula of the columns. Each combination of the other keys is a curve.
 */
bool chart_of_sweep(const Post *post, Chart *chart, Error *error);

#endif
