/* Histories of a point's fields, or of a formula of the columns of NAME.his. */
#ifndef LOBATTO_POSTNEK_PLOTS_HISTORY_CHART_H
#define LOBATTO_POSTNEK_PLOTS_HISTORY_CHART_H

#include "postnek/plots/chart.h"
#include "postnek/quantities/section.h"

/* Against the layer's formula, if it has one; the time is then the second column. For a spectrum it
 * is always against the time. */
bool chart_of_history(Post *post, Chart *chart, Error *error);

/* Refuses a formula that a history cannot be plotted against. */
bool history_check_against(Post *post, const char *text, Error *error);

/* Of the history's one curve, over the plot's span; or else that of `average`, or else all of it.
 * Sets `span` to the times that it has within that. */
bool history_measure_curve(Post *post, Moments *moments, double span[2], Error *error);

#endif
