/* A profile of the mean over parallel planes, or round an axis. */
#ifndef LOBATTO_POSTNEK_PLOTS_MEAN_PROFILE_H
#define LOBATTO_POSTNEK_PLOTS_MEAN_PROFILE_H

#include "postnek/plots/chart.h"
#include "postnek/quantities/section.h"

/* Both need the layer to have an average. */

bool chart_of_means(Post *post, Chart *chart, Error *error);

/* Of the one plane, cylinder or ring at a position or a radius. */
bool section_measure(Post *post, double level, Moments *moments, Error *error);

#endif
