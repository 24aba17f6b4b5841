#include "postnek/scenes/drawing.h"

#include <string.h>

#include "base/memory.h"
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

static void settle(const Post *post, const Layer *layer, const Drawing *fill, Drawing *drawing)
{
    const PlotFormat format = settle_format(post->dataset, layer);
    const Ink ink = layer->style.ink;
    *drawing = (Drawing){.layer = layer, .fill = fill, .format = format, .site = layer->site};
    drawing->coloured =
        format <= FORMAT_STREAMLINES && ink != INK_PLAIN &&
        (ink == INK_BY_VALUE || !fill || format == FORMAT_FILL || format == FORMAT_FISHNET);
    drawing->has_arrows = format == FORMAT_ARROWS ||
                          (layer->format == FORMAT_AUTO && layer->component == COMPONENT_AUTO &&
                           layer->derivative < 0 && ink != INK_PLAIN &&
                           (layer->site.kind == SITE_PLANES || post->dataset->snapshot->dim == 2) &&
                           strcmp(layer_quantity(layer, post->dataset->snapshot), "velocity") == 0);
}

static const Drawing *fill_under(const Post *post, const Drawing *drawings, int count,
                                 const Layer *layer)
{
    const bool in_space = layer->format == FORMAT_STREAMLINES && post->plot.seed_count > 0;
    while (count-- > 0)
        if (drawings[count].format == FORMAT_FILL &&
            (post->dataset->snapshot->dim == 2 ||
             (!in_space && site_equal(&drawings[count].layer->site, &layer->site))))
            return &drawings[count];
    return NULL;
}

static void find_covered(Drawing *drawings, int count)
{
    for (const Drawing *over = drawings + count - 1; over > drawings; over--) {
        if (!over->fill || over->format != FORMAT_FILL)
            continue;
        Drawing *under = drawings + (over->fill - drawings);
        under->covered = (over->covered || !over->layer->style.is_transparent) &&
                         !under->has_arrows && over->clip.count <= under->clip.count;
    }
}

/* A cut belongs to what bounds or crosses the whole domain, and needs values inside it. */
static bool may_have_cut(Post *post, const Drawing *drawing)
{
    const Layer *layer = drawing->layer;
    const bool bare = drawing->format == FORMAT_MESH || drawing->format == FORMAT_OBJECT;
    if (layer->style.unclipped || (site_is_of_faces(&layer->site) && *layer->site.text))
        return false;
    if (bare || drawing->format > FORMAT_ARROWS || layer->site.kind == SITE_ISOSURFACE)
        return bare;
    Error later;
    const Quantity *quantity =
        post_quantity(post, layer_scalar(layer, post->dataset->snapshot, NULL).text, &later);
    return quantity && !quantity_needs_face(quantity);
}

/* The cut goes to the layers of one location: the uppermost boundary, or else the uppermost planes.
 */
static void share_out_cut(Post *post, Drawing *drawings, int count)
{
    const Clipping *clipping = &post->plot.clipping;
    const Site *site = NULL;
    if (clipping->count == 0 || clipping->cut_off || post->dataset->snapshot->dim == 2)
        return;
    for (Drawing *drawing = drawings; drawing < drawings + count; drawing++) {
        drawing->has_cut = may_have_cut(post, drawing);
        if (drawing->has_cut &&
            (!site || !site_is_of_faces(site) || site_is_of_faces(&drawing->site)))
            site = &drawing->site;
    }
    for (Drawing *drawing = drawings; site && drawing < drawings + count; drawing++)
        drawing->has_cut = drawing->has_cut && site_equal(&drawing->site, site);
}

Drawing *drawings_list(Post *post, int *count)
{
    static const Layer mesh = {.format = FORMAT_MESH, .derivative = -1};
    const Plot *plot = &post->plot;
    Drawing *drawings = NEW_ARRAY(Drawing, plot->held_count + 1);
    *count = 0;
    for (int k = 0; k < plot->held_count + !(plot->cleared || plot_awaits_layer(plot)); k++) {
        const Layer *layer = plot_layer(plot, k);
        if (layer->hidden || layer->curve.held)
            continue;
        settle(post, layer, fill_under(post, drawings, *count, layer), &drawings[*count]);
        drawings[(*count)++].number = k + 1;
    }
    if (plot->cleared || *count == 0)
        settle(post, &mesh, NULL, &drawings[(*count)++]);
    for (int k = 0; k < *count; k++)
        if (!drawings[k].layer->style.unclipped)
            drawings[k].clip = clip_of_scene(&plot->clipping, post->dataset->snapshot);
    find_covered(drawings, *count);
    share_out_cut(post, drawings, *count);
    return drawings;
}

Drawing drawing_alone(const Post *post, const Layer *layer)
{
    Drawing drawing;
    settle(post, layer, NULL, &drawing);
    return drawing;
}

bool drawing_has_surface(const Drawing *drawing, int dim)
{
    const PlotFormat format = drawing->format;
    return format == FORMAT_FILL || format == FORMAT_OBJECT ||
           (!drawing->fill && (format == FORMAT_FISHNET || (dim == 3 && format <= FORMAT_ARROWS)));
}

bool drawing_has_lines(const Drawing *drawing)
{
    const PlotFormat format = drawing->format;
    return drawing->has_arrows ||
           (format != FORMAT_FILL && format != FORMAT_OBJECT && format != FORMAT_VALUE);
}

Site drawing_cut(const Post *post, int k)
{
    const Plane plane = post->plot.clipping.planes[k];
    return (Site){.plane_count = 1,
                  .planes = {{-1, -plane.position, vector_scaled(-1, plane_normal(plane))}}};
}

/* Black on a light surface, and white on a dark one. */
static Colour ink_of(const Drawing *drawing)
{
    const LayerStyle *style = &drawing->layer->style;
    const Drawing *fill = drawing->format == FORMAT_FILL ? drawing : drawing->fill;
    if (style->ink == INK_PLAIN && drawing->format != FORMAT_FILL)
        return style->colour;
    const bool dark =
        fill && layer_opacity(fill->layer) > 0.6 &&
        (fill->coloured ? !fill->scale.diverging : colour_luma(fill->layer->style.colour) < 0.5);
    return dark ? COLOUR_PAPER : COLOUR_INK;
}

static bool prepare(Post *post, Drawing *drawing, Error *error)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    const Layer *layer = drawing->layer;
    const PlotFormat format = drawing->format;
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
    const bool everywhere = format > FORMAT_ARROWS;
    if (!site_check(post, &drawing->site, error) ||
        !site_summarise(post, everywhere ? NULL : &drawing->site, text.text, &drawing->summary,
                        error))
        return false;
    if (drawing->site.kind == SITE_ISOSURFACE && !everywhere && drawing->summary.size == 0 &&
        !post->in_series)
        return error_input(
            error, post->dataset->name, 0,
            "%s is nowhere %g; 'measure domain' gives the range of the plot's quantity",
            drawing->site.text, drawing->site.level);
    Summary *whole = &drawing->summary;
    for (int k = 0; drawing->has_cut && k < post->plot.clipping.count; k++) {
        const Site cut = drawing_cut(post, k);
        Summary summary;
        if (!site_summarise(post, &cut, text.text, &summary, error))
            return false;
        whole->minimum = fmin(whole->minimum, summary.minimum);
        whole->maximum = fmax(whole->maximum, summary.maximum);
    }
    colour_scale_set(&drawing->scale, &layer->colours, whole->minimum, whole->maximum,
                     (int)post->plot.numbers[NUMBER_CONTOURS]);
    return true;
}

/* Two quantities in the same colours could not be told apart. */
static void take_second_map(const Post *post, const Drawing *drawings, Drawing *drawing)
{
    ColourChoice choice = drawing->layer->colours;
    if (choice.map != MAP_AUTO || !drawing->coloured || drawing->scale.diverging)
        return;
    const Drawing *first = drawings;
    while (!first->coloured || (first->covered && first < drawing) || first->scale.diverging)
        first++;
    const ColourMap taken = first->layer->colours.map;
    if ((taken != MAP_AUTO && taken != MAP_VIRIDIS) || first->quantity == drawing->quantity ||
        strcmp(first->label.text, drawing->label.text) == 0)
        return;
    choice.map = MAP_INFERNO;
    colour_scale_set(&drawing->scale, &choice, drawing->summary.minimum, drawing->summary.maximum,
                     (int)post->plot.numbers[NUMBER_CONTOURS]);
}

bool drawings_prepare(Post *post, Drawing *drawings, int count, Error *error)
{
    for (Drawing *drawing = drawings; drawing < drawings + count; drawing++) {
        if (!prepare(post, drawing, error))
            return false;
        take_second_map(post, drawings, drawing);
        drawing->ink = ink_of(drawing);
    }
    return true;
}

bool drawing_prepare(Post *post, const Layer *layer, Drawing *drawing, Error *error)
{
    *drawing = drawing_alone(post, layer);
    return drawings_prepare(post, drawing, 1, error);
}

int drawing_pen(const Drawing *drawing, double value)
{
    const double part = (value - drawing->scale.low) / (drawing->scale.high - drawing->scale.low);
    return drawing->coloured ? (int)fmin(fmax(part * LINE_COLOURS, 0), LINE_COLOURS - 1) : 0;
}

bool drawing_streams_on_planes(const Post *post, const Drawing *drawing)
{
    const Plot *plot = &post->plot;
    const Site *site = &drawing->site;
    return drawing->format == FORMAT_STREAMLINES && plot->seed_count == 0 && !plot->has_sheet &&
           site->kind == SITE_PLANES &&
           (site_is_slanted(site) || drawing->fill || (post->shown.flat && site_axis(site) >= 0));
}
