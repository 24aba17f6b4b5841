/* Profiles along a straight line, and along walls. */
#ifndef LOBATTO_POSTNEK_PLOTS_PROFILE_H
#define LOBATTO_POSTNEK_PLOTS_PROFILE_H

#include "postnek/plots/chart.h"

bool chart_of_profile(Post *post, Chart *chart, Error *error);

/* Adds rows of distance, position and value along a line, and the integral to `result`. */
bool chart_add_line(Post *post, const Layer *layer, Line line, Chart *chart, Error *error);

/* The last one set; or else that along x through the point or the middle. */
Line profile_line(const Post *post);

/* To the right of a line in the x-y plane, going along it. */
Vector line_normal(Line line);

#endif
