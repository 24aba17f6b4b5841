#include "postnek/scenes/drawing.h"

#include <string.h>

#include "postnek/plots/site.h"

static PlotFormat settle_format(const Dataset *dataset, const Layer *layer)
{
    const Snapshot *snapshot = dataset->snapshot;
    bool has_fields = false;
    for (int k = STORED_VELOCITY; k <= STORED_SCALAR; k++)
        has_fields = has_fields || snapshot->stored[k];
    if (!has_fields && !*layer->quantity && layer->format == FORMAT_AUTO)
        return FORMAT_MESH;
    if (layer->format == FORMAT_AUTO ||
        (layer->format == FORMAT_ARROWS && !layer_is_vector(layer, snapshot)))
        return FORMAT_FILL;
    return layer->format;
}

/* The length of the vector that arrows show. */
static Phrase magnitude_of(const Layer *layer, const Snapshot *snapshot)
{
    return phrase_format("sqrt(%s**2 + %s**2 + %s**2)", layer_component(layer, snapshot, 0).text,
                         layer_component(layer, snapshot, 1).text,
                         layer_component(layer, snapshot, 2).text);
}

bool drawing_prepare(Post *post, const Layer *layer, bool over_fill, Drawing *drawing, Error *error)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    const PlotFormat format = settle_format(post->dataset, layer);
    *drawing = (Drawing){.layer = layer, .format = format, .site = layer->site};
    if (format == FORMAT_MESH || format == FORMAT_OBJECT)
        return true;
    Layer shown = *layer;
    const bool by_length = format == FORMAT_ARROWS ||
                           (format == FORMAT_PROFILES && layer->component == COMPONENT_NORMAL);
    shown.component = by_length ? COMPONENT_SPEED : layer->component;
    const Phrase text = format == FORMAT_ARROWS ? magnitude_of(layer, snapshot)
                                                : layer_scalar(&shown, snapshot, NULL);
    drawing->quantity = post_quantity(post, text.text, error);
    if (!drawing->quantity)
        return false;
    drawing->site = snapshot->dim == 2 ? (Site){0} : site_for(&layer->site, drawing->quantity);
    drawing->label = layer_label(format == FORMAT_ARROWS ? &shown : layer, snapshot);
    drawing->has_arrows = format == FORMAT_ARROWS ||
                          (layer->format == FORMAT_AUTO && layer->component == COMPONENT_AUTO &&
                           layer->derivative < 0 && drawing->site.kind == SITE_PLANES &&
                           strcmp(layer_quantity(layer, snapshot), "velocity") == 0);
    drawing->coloured = format == FORMAT_FILL || format == FORMAT_FISHNET ||
                        (!over_fill && format <= FORMAT_STREAMLINES);
    const bool everywhere = format > FORMAT_ARROWS;
    if (!site_check(post, &drawing->site, error) ||
        !site_summarise(post, everywhere ? NULL : &drawing->site, text.text, &drawing->summary,
                        error))
        return false;
    if (drawing->site.kind == SITE_ISOSURFACE && !everywhere && drawing->summary.size == 0)
        return error_input(
            error, post->dataset->name, 0,
            "%s is nowhere %g; 'measure domain' gives the range of the plot's quantity",
            drawing->site.text, drawing->site.level);
    colour_scale_set(&drawing->scale, &layer->colours, drawing->summary.minimum,
                     drawing->summary.maximum, (int)post->plot.numbers[NUMBER_CONTOURS]);
    return true;
}

int drawing_pen(const Drawing *drawing, double value)
{
    const double part = (value - drawing->scale.low) / (drawing->scale.high - drawing->scale.low);
    return drawing->coloured ? (int)fmin(fmax(part * LINE_COLOURS, 0), LINE_COLOURS - 1) : 0;
}
