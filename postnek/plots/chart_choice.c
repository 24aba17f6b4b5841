#include "postnek/plots/chart_choice.h"

#include "postnek/plots/history_chart.h"
#include "postnek/plots/mean_profile.h"
#include "postnek/plots/profile.h"
#include "postnek/plots/spectrum.h"
#include "postnek/plots/sweep_chart.h"

bool chart_is_wanted(Post *post)
{
    if (post->sweep)
        return true;
    const Layer *layer = &post->plot.layer;
    const Snapshot *snapshot = post->dataset->snapshot;
    if (post->plot.cleared || layer->format >= FORMAT_PROFILE)
        return !post->plot.cleared;
    if (snapshot->dim == 3 || layer->format > FORMAT_ARROWS)
        return false;
    Error later;
    const Quantity *quantity =
        post_quantity(post, layer_scalar(layer, snapshot, NULL).text, &later);
    return quantity && quantity_needs_face(quantity);
}

bool chart_build(Post *post, Chart *chart, Error *error)
{
    const PlotFormat format = post->plot.layer.format;
    if (post->sweep)
        return chart_of_sweep(post, chart, error);
    const Course *course = &post->plot.layer.course;
    if (format < FORMAT_HISTORY)
        return (course->average.kind == AVERAGE_OFF ? chart_of_profile
                                                    : chart_of_means)(post, chart, error);
    if (!chart_of_history(post, chart, error))
        return false;
    return format == FORMAT_HISTORY ||
           (chart_to_spectrum(chart, error) &&
            (!spectrum_takes(course->against) ||
             spectrum_put_against(post, course->against, chart, error)));
}
