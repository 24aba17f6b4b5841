/* The picture of a run: its residuals, and its probes and integrals against time. */
#ifndef LOBATTO_PRENEK_WINDOW_RUN_PLOTS_H
#define LOBATTO_PRENEK_WINDOW_RUN_PLOTS_H

#include "gui/canvas.h"
#include "prenek/run/runner.h"

/* Which of the history's columns are plotted. Zeroed, the choice is automatic. */
typedef struct {
    bool by_hand;
    StringList columns;
    bool listed; /* the run is steady, so their last values are listed, which takes less room */
} PlotChoice;

bool plot_choice_has(const PlotChoice *choice, const RunTable *history, int column);

/* The others stay as they are shown now. */
void plot_choice_set(PlotChoice *choice, const RunTable *history, int column, bool shown);
void plot_choice_clear(PlotChoice *choice);

void run_plots_paint(const Runner *runner, const PlotChoice *choice, cairo_t *cairo, double width,
                     double height);

#endif
