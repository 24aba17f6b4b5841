/* The history of the plot's quantity at a history point, or of a formula of any columns. */
#ifndef LOBATTO_POSTNEK_PLOTS_HISTORY_CHART_H
#define LOBATTO_POSTNEK_PLOTS_HISTORY_CHART_H

#include "postnek/plots/chart.h"

bool chart_of_history(Post *post, Chart *chart, Error *error);

#endif
