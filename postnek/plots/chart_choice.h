/* Which chart a plot asks for, if any. */
#ifndef LOBATTO_POSTNEK_PLOTS_CHART_CHOICE_H
#define LOBATTO_POSTNEK_PLOTS_CHART_CHOICE_H

#include "postnek/plots/chart.h"

/* Whether the plot is a chart: by its format, or as a 2-D plot of what exists only on walls. */
bool chart_is_wanted(Post *post);

/* Builds the plot's chart. Clear its table afterwards, whether or not this succeeds. */
bool chart_build(Post *post, Chart *chart, Error *error);

#endif
