#include "postnek/commands/stack.h"

#include <string.h>

#include "base/memory.h"
#include "gui/lettering/tex.h"
#include "postnek/commands/arguments.h"
#include "postnek/figure/curves.h"
#include "postnek/scenes/drawing.h"

static bool ready(Post *post, Error *error)
{
    return post->sweep || (!post->dataset && post->plot.held_count > 0) || post_ready(post, error);
}

static bool is_curve(Post *post, int k)
{
    return k < post->plot.held_count ? post->plot.held[k].curve.held != NULL
                                     : curves_are_shown(post);
}

static Phrase plain(const char *label)
{
    char *text = tex_plain(label);
    const Phrase phrase = phrase_format("%s", text);
    free(text);
    return phrase;
}

Phrase stack_title(Post *post, int k)
{
    const Plot *plot = &post->plot;
    const Layer *layer = plot_layer(plot, k);
    if (layer->curve.held)
        return chart_layer_name(post, layer);
    if (k == plot->held_count && (plot->cleared || curves_are_alone(post)))
        return (Phrase){"New layer"};
    if (is_curve(post, k) && *layer->curve.name)
        return plain(layer->curve.name);
    if (post->sweep)
        return phrase_format("%s", *layer->label      ? layer->label
                                   : *layer->quantity ? layer->quantity
                                                      : "Curve");
    if (layer->format >= FORMAT_HISTORY && *plot->history)
        return phrase_format("%s", plot->history);
    if (layer->format == FORMAT_MESH || layer->format == FORMAT_OBJECT)
        return phrase_format("%s", *layer->label                  ? layer->label
                                   : layer->format == FORMAT_MESH ? "Mesh"
                                                                  : "Object");
    if (layer->format <= FORMAT_FILL && layer->style.ink == INK_PLAIN && !*layer->label)
        return (Phrase){"Surface"};
    return plain(layer_label(layer, post->dataset->snapshot).text);
}

static Phrase place_of(const Site *site, const Snapshot *snapshot)
{
    const Plane plane = site_plane(site, snapshot, 0);
    if (site->kind == SITE_ISOSURFACE)
        return phrase_format("%s = %.4g", site->text, site->level);
    if (site->kind != SITE_PLANES)
        return phrase_format("%s", *site->text                ? site->text
                                   : site->kind == SITE_WALLS ? "the walls"
                                                              : "the boundaries");
    if (site->plane_count > 1)
        return phrase_format("%d planes", site->plane_count);
    return phrase_format("%s = %.4g", direction_label(plane_normal(plane)).text, plane.position);
}

Phrase stack_detail(Post *post, int k)
{
    const Plot *plot = &post->plot;
    const Layer *layer = plot_layer(plot, k);
    if (k == plot->held_count && (plot->cleared || curves_are_alone(post) ||
                                  (!is_curve(post, k) && plot_awaits_layer(plot))))
        return (Phrase){"drawn once it is changed"};
    const bool curve = is_curve(post, k);
    Phrase text =
        curve ? (Phrase){"curve"}
              : phrase_choice(FORMAT_WORDS,
                              layer->format == FORMAT_AUTO ? FORMAT_FILL : (int)layer->format);
    if (!curve && post->dataset->snapshot->dim == 3 && layer->format <= FORMAT_ARROWS)
        text = phrase_format("%s on %s", text.text,
                             place_of(&layer->site, post->dataset->snapshot).text);
    if (layer->style.is_transparent)
        text = phrase_format("%s, opacity %g", text.text, layer->style.opacity);
    if (curve != curves_are_shown(post))
        text = phrase_format("%s, not in this kind of plot", text.text);
    return text;
}

static bool run_layers(const Call *call, Error *error)
{
    Post *post = call->context;
    const Plot *plot = &post->plot;
    if (!ready(post, error))
        return false;
    const int chosen = plot->chosen > 0 ? plot->chosen - 1 : plot->held_count;
    for (int k = 0; k <= plot->held_count; k++)
        interpreter_say(call->interpreter, "%c %d  %s: %s%s", k == chosen ? '*' : ' ', k + 1,
                        stack_title(post, k).text, stack_detail(post, k).text,
                        plot_layer(plot, k)->hidden ? ", hidden" : "");
    return true;
}

/* The layer that the call names, from 0; with no word, the chosen one. */
static bool read_layer(const Call *call, int *k, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    int number = plot->chosen > 0 && call->count == 0 ? plot->chosen : plot->held_count + 1;
    if (!ready(post, error))
        return false;
    if (!call_is(call, "top") && !call_integer(call, 0, 1, plot->held_count + 1, &number, error))
        return error_append(error, "; 'layers' lists them");
    *k = number - 1;
    /* The copy that `hold` left would otherwise cover what is about to be done to the original. */
    if (*k < plot->held_count && !curves_are_shown(post) && plot_awaits_layer(plot))
        plot->layer.hidden = true;
    return true;
}

static bool run_choose(const Call *call, Error *error)
{
    Plot *plot = &((Post *)call->context)->plot;
    int k = 0;
    if (!read_layer(call, &k, error))
        return false;
    plot->chosen = k < plot->held_count ? k + 1 : 0;
    return true;
}

static bool run_hide(const Call *call, Error *error)
{
    int k = 0;
    if (!read_layer(call, &k, error))
        return false;
    plot_layer(&((Post *)call->context)->plot, k)->hidden = call->command->tag;
    return true;
}

static bool run_remove(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    int k = 0;
    if (!read_layer(call, &k, error))
        return false;
    if (k == plot->held_count) {
        /* The layer below takes its place, unless that is a curve, which can no longer change. */
        if (k == 0 || plot->held[k - 1].curve.held) {
            plot->cleared = k > 0 || !post->sweep;
            plot->layer.hidden = !plot->cleared;
            return true;
        }
        plot->layer = plot->held[--k];
        plot->cleared = false;
    }
    memmove(plot->held + k, plot->held + k + 1, (size_t)(--plot->held_count - k) * sizeof(Layer));
    plot->chosen = plot->chosen == k + 1 ? 0 : plot->chosen - (plot->chosen > k + 1);
    return true;
}

static bool run_move(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    int k = 0;
    if (!read_layer(call, &k, error))
        return false;
    const int other = k + call->command->tag, top = plot->held_count;
    if (other < 0 || other > top)
        return error_input(error, NULL, 0, "layer %d is at the %s already; 'layers' lists them",
                           k + 1, other < 0 ? "bottom" : "top");
    if ((k == top || other == top) &&
        (is_curve(post, k) || is_curve(post, other) || plot->cleared || plot_awaits_layer(plot)))
        return error_input(error, NULL, 0,
                           "layer %d is not held yet, and so stays on top; use 'hold' first",
                           top + 1);
    const Layer moved = *plot_layer(plot, k);
    const int chosen = plot->chosen > 0 ? plot->chosen - 1 : top;
    const int now = chosen == k ? other : chosen == other ? k : chosen;
    *plot_layer(plot, k) = *plot_layer(plot, other);
    *plot_layer(plot, other) = moved;
    plot->chosen = now < top ? now + 1 : 0;
    return true;
}

/* Styles --------------------------------------------------------------------------------------- */

static bool run_ink(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    const Ink ink = call_is(call, "auto")    ? INK_AUTO
                    : call_is(call, "value") ? INK_BY_VALUE
                                             : INK_PLAIN;
    Colour colour = {0};
    if (!ready(post, error) ||
        (ink == INK_PLAIN && !curve_colour_read(call->words[0], &colour, error)))
        return false;
    const int k = plot->chosen > 0 ? plot->chosen - 1 : curves_chosen(post);
    if (is_curve(post, k)) {
        plot_layer(plot, k)->curve.style.has_colour = ink == INK_PLAIN;
        plot_layer(plot, k)->curve.style.colour = colour;
    } else {
        call_layer(call)->style.ink = ink;
        call_layer(call)->style.colour = colour;
    }
    return true;
}

static bool run_opacity(const Call *call, Error *error)
{
    double opacity = 1;
    if (!call_number(call, 0, &opacity, error))
        return false;
    if (opacity < 0 || opacity > 1)
        return error_input(
            error, NULL, 0,
            "opacity: %g will not do; give a number from 0, which is invisible, to 1", opacity);
    LayerStyle *style = &call_layer(call)->style;
    style->is_transparent = opacity < 1;
    style->opacity = opacity < 1 ? opacity : 0;
    return true;
}

static bool run_thickness(const Call *call, Error *error)
{
    double factor = 1;
    if (!call_number(call, 0, &factor, error))
        return false;
    if (factor < 0.1 || factor > 20)
        return error_input(error, NULL, 0,
                           "thickness: %g will not do; give a factor from 0.1 to 20", factor);
    call_layer(call)->style.thickness = factor == 1 ? 0 : factor;
    return true;
}

static bool run_clipped(const Call *call, Error *error)
{
    bool clipped = !plot_chosen(&((Post *)call->context)->plot)->style.unclipped;
    if (!call_switch(call, 0, &clipped, error))
        return false;
    call_layer(call)->style.unclipped = !clipped;
    return true;
}

const Command *stack_commands(void)
{
    static const Command commands[] = {
        {"layers", "", "List the layers, from the bottom up; * marks the chosen one", run_layers,
         0},
        {"layer", "NUMBER|top", "Choose the layer that the commands after this change", run_choose,
         0},
        {"layer hide", "[NUMBER]", "Hide a layer, or the chosen one", run_hide, true},
        {"layer show", "[NUMBER]", "Show it again", run_hide, false},
        {"layer remove", "[NUMBER]", "Remove it", run_remove, 0},
        {"layer raise", "[NUMBER]", "Draw it over the next one", run_move, 1},
        {"layer lower", "[NUMBER]", "Draw it under the one before", run_move, -1},
        {"ink", "COLOUR|value|auto", "Draw the layer in one colour, or coloured by its quantity",
         run_ink, 0},
        {"opacity", "FRACTION", "Make its surface transparent: 0 is invisible, and 1 opaque",
         run_opacity, 0},
        {"thickness", "FACTOR", "Make its lines and arrows thicker or thinner", run_thickness, 0},
        {"clipped", "on|off", "Whether the clipping planes cut this layer", run_clipped, 0},
        {0},
    };
    return commands;
}

void stack_style_write(const Layer *layer, FILE *stream)
{
    const LayerStyle *style = &layer->style;
    if (style->ink == INK_BY_VALUE)
        fputs("ink value\n", stream);
    if (style->ink == INK_PLAIN && layer->format < FORMAT_PROFILE) /* or the curve would take it */
        fprintf(stream, "ink %02lx%02lx%02lx\n", lround(255 * style->colour.red),
                lround(255 * style->colour.green), lround(255 * style->colour.blue));
    if (style->is_transparent)
        fprintf(stream, "opacity %.15g\n", style->opacity);
    if (style->thickness > 0)
        fprintf(stream, "thickness %.15g\n", style->thickness);
    if (style->unclipped)
        fputs("clipped off\n", stream);
    if (layer->hidden)
        fputs("layer hide\n", stream);
}

/* Colours that would not show -------------------------------------------------------------------
 */

static bool same_levels(const ColourChoice *a, const ColourChoice *b)
{
    bool same = a->level_count == b->level_count && a->has_levels == b->has_levels;
    for (int k = 0; same && a->has_levels && k < a->level_count; k++)
        same = a->levels[k] == b->levels[k];
    return same;
}

/* Contours follow the range and the levels, and arrows the range, even in one ink. */
static void pass_to_fill(Post *post, const Drawing *own, const Layer *before)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    Layer *layer = plot_chosen(&post->plot), *fill = plot_layer(&post->plot, own->fill->number - 1);
    const ColourChoice *now = &layer->colours, *old = &before->colours;
    const bool label = strcmp(layer->label, before->label) != 0, map = now->map != old->map;
    const bool range =
        own->format == FORMAT_STREAMLINES &&
        (now->has_range != old->has_range || now->low != old->low || now->high != old->high);
    const bool levels = own->format != FORMAT_CONTOURS && !same_levels(now, old);
    if (!own->fill->coloured || strcmp(layer_scalar(layer, snapshot, NULL).text,
                                       layer_scalar(fill, snapshot, NULL).text) != 0) {
        if (!map && !range && !levels)
            return;
        layer->style.ink = INK_BY_VALUE;
        post_remark(post,
                    phrase_format("Layer %d now has colours and a bar of its own; 'ink auto' takes "
                                  "them away, and 'layer %d' chooses the fill under it.",
                                  own->number, own->fill->number)
                        .text);
        return;
    }
    if (label)
        memcpy(fill->label, layer->label, sizeof fill->label);
    if (map)
        fill->colours.map = now->map;
    if (range) {
        fill->colours.has_range = now->has_range;
        fill->colours.low = now->low;
        fill->colours.high = now->high;
    }
    if (levels) {
        fill->colours.has_levels = now->has_levels;
        fill->colours.level_count = now->level_count;
        memcpy(fill->colours.levels, now->levels, sizeof now->levels);
    }
    if (post->has_window && (label || map || range || levels))
        post_remark(post, phrase_format("This changed layer %d, the fill of the same quantity. "
                                        "'ink value' would colour layer %d itself.",
                                        own->fill->number, own->number)
                              .text);
}

void stack_show_colours(Post *post, const Layer *before)
{
    const Layer *layer = plot_chosen(&post->plot);
    if (post->plot.held_count == 0 || !post->dataset || !post->dataset->snapshot ||
        layer->style.ink != INK_AUTO || curves_are_shown(post))
        return;
    int count = 0;
    Drawing *drawings = drawings_list(post, &count);
    for (const Drawing *own = drawings; own < drawings + count; own++)
        if (own->layer == layer && own->fill && !own->coloured && own->format <= FORMAT_STREAMLINES)
            pass_to_fill(post, own, before);
    free(drawings);
}
