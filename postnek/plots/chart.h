/* X-Y plots: profiles, histories and spectra, as tables that can be drawn or saved. */
#ifndef LOBATTO_POSTNEK_PLOTS_CHART_H
#define LOBATTO_POSTNEK_PLOTS_CHART_H

#include "postnek/plots/post.h"

/* Starts zeroed. */
typedef struct {
    DataTable table; /* column 0 runs along x; a NaN leaves a gap */
    int first_curve; /* this column and those after it are drawn */
    Phrase x_title, y_title, caption;
    bool logarithmic; /* in y */
    bool logarithmic_x;
    bool of_runs;            /* each point is a run of a sweep, and gets a mark */
    double x_end;            /* where to stop drawing, or 0 */
    const char *result_name; /* of a number that sums it up, or NULL */
    double result;
} Chart;

/* Whether the plot is a chart: by its format, or as a 2-D plot of what exists only on walls. */
bool chart_is_wanted(Post *post);

/* Builds the plot's chart. Clear its table afterwards, whether or not this succeeds. */
bool chart_build(Post *post, Chart *chart, Error *error);

/* The parts of chart_build, in profile.c, history_chart.c and spectrum.c. */
bool chart_of_profile(Post *post, Chart *chart, Error *error);
bool chart_of_history(Post *post, Chart *chart, Error *error);
bool chart_to_spectrum(Chart *chart, Error *error);

/* Adds rows of distance, position and value along a line, and the integral to `result`. */
bool chart_add_line(Post *post, const Layer *layer, Line line, Chart *chart, Error *error);

/* To the right of a line in the x-y plane, going along it. */
Vector line_normal(Line line);

void chart_draw(Post *post, const Chart *chart, cairo_t *cairo, double width, double height);

#endif
