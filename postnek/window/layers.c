#include "postnek/window/layers.h"

#include "base/memory.h"
#include "gui/append.h"
#include "gui/script.h"
#include "postnek/commands/arguments.h"
#include "postnek/commands/stack.h"
#include "postnek/figure/curves.h"
#include "postnek/figure/film.h"
#include "postnek/scenes/drawing.h"

typedef struct {
    Phrase label, detail, choose, toggle, edit, remove;
} RowTexts;

void window_fill_layers(PostWindow *window)
{
    Post *post = window->post;
    const Plot *plot = &post->plot;
    const bool readable = !post->dataset || post->dataset->snapshot;
    const int count =
        readable && (plot->held_count > 0 || plot->layer.hidden) ? plot->held_count + 1 : 0;
    RowTexts *texts = NEW_ARRAY(RowTexts, count + 1);
    ListRow *rows = NEW_ARRAY(ListRow, count + 1);
    rows[0] = (ListRow){.label = "Layers", .is_heading = true};
    for (int k = 0; k < count; k++) {
        const Layer *layer = plot_layer(plot, k);
        const bool has_ink = layer->style.ink == INK_PLAIN;
        RowTexts *text = &texts[k];
        *text = (RowTexts){phrase_format("%d  %s", k + 1, stack_title(post, k).text),
                           stack_detail(post, k),
                           phrase_format("layer %d", k + 1),
                           phrase_format("layer %s %d", layer->hidden ? "show" : "hide", k + 1),
                           phrase_format("@ask layer %d", k + 1),
                           phrase_format("layer remove %d", k + 1)};
        rows[k + 1] = (ListRow){
            text->label.text,
            text->detail.text,
            .selected = k + 1 == (plot->chosen > 0 ? plot->chosen : count),
            .has_colour = has_ink || layer->curve.style.has_colour,
            .colour = has_ink ? layer->style.colour : layer->curve.style.colour,
            .command = text->choose.text,
            .toggle = text->toggle.text,
            .shown = !layer->hidden,
            .buttons = {ITEM("Edit", text->edit.text), ITEM("\u00d7", text->remove.text)}};
    }
    shell_set_list(window->shell, rows, count + (count > 0));
    free(rows);
    free(texts);
}

static bool ask(const Call *call, const char *title, char *form)
{
    shell_ask(((PostWindow *)call->context)->shell, title, form);
    free(form);
    return true;
}

static void append_colours(char **form, const Layer *layer, bool has_bar)
{
    const ColourChoice *colours = &layer->colours;
    if (has_bar)
        string_append(form,
                      "; label <\"Label>" CURRENT("%s")
                          HINT("On the colour bar; empty for the quantity's name")
                              EXAMPLE("$T$ (K)"),
                      layer->label);
    string_append(
        form,
        "; colours <Colour map:" COLOUR_MAP_WORDS ">" CURRENT("%s") "; range <,Range>" CURRENT("%s")
            HINT("auto, or the lowest and the highest value") EXAMPLE("0,0.5"),
        phrase_choice(COLOUR_MAP_WORDS, colours->map).text,
        colours->has_range ? phrase_format("%.15g,%.15g", colours->low, colours->high).text
                           : "auto");
}

/* The form has only what can show in this layer. */
static bool run_ask_layer(const Call *call, Error *error)
{
    PostWindow *window = call->context;
    Post *post = window->post;
    const Plot *plot = &post->plot;
    int number = plot->chosen > 0 ? plot->chosen : curves_chosen(post) + 1;
    if (!call_integer(call, 0, 1, plot->held_count + 1, &number, error))
        return false;
    if (number > plot->held_count ? curves_are_shown(post)
                                  : plot->held[number - 1].curve.held != NULL)
        return interpreter_run(call->interpreter, phrase_format("ask curve %d", number).text,
                               error);
    if (!post_ready(post, error))
        return false;
    const Layer *layer = plot_layer(plot, number - 1);
    const LayerStyle *style = &layer->style;
    Drawing own = drawing_alone(post, layer);
    int count = 0;
    Drawing *drawings = drawings_list(post, &count);
    for (int k = 0; k < count; k++)
        own = drawings[k].number == number ? drawings[k] : own;
    char *form = string_format("layer %d", number);
    if (own.coloured)
        append_colours(&form, layer, plot->shows[SHOW_COLOUR_BAR]);
    string_append(&form,
                  "; ink <\"Ink>" CURRENT("%s")
                      HINT("auto; value, to colour it by its quantity; or a colour")
                          EXAMPLE("grey"),
                  style->ink == INK_PLAIN ? curve_colour_text(style->colour).text
                                          : phrase_choice("auto|value", style->ink).text);
    if (drawing_has_surface(&own, post->dataset->snapshot->dim))
        string_append(&form,
                      "; opacity <Opacity>" CURRENT("%g") HINT("0 is invisible, and 1 opaque"),
                      layer_opacity(layer));
    if (drawing_has_lines(&own))
        string_append(&form, "; thickness <Thickness of lines>" CURRENT("%g") HINT("A factor"),
                      layer_thickness(layer));
    free(drawings);
    return ask(call, phrase_format("Layer %d: %s", number, stack_title(post, number - 1).text).text,
               form);
}

static Phrase vector_text(Vector x, int dim)
{
    return dim == 2 ? phrase_format("%.8g,%.8g", x.x[0] + 0.0, x.x[1] + 0.0)
                    : phrase_format("%.8g,%.8g,%.8g", x.x[0] + 0.0, x.x[1] + 0.0, x.x[2] + 0.0);
}

/* Starts from the plane in force, if that is not NULL; or else from one through the mesh's middle.
 */
static bool ask_for_plane(const Call *call, const char *title, const char *start,
                          const Plane *plane, Vector normal)
{
    const Snapshot *snapshot = ((PostWindow *)call->context)->post->dataset->snapshot;
    Vector point =
        vector_scaled(0.5, vector_step(vector_from(snapshot->low), 1, vector_from(snapshot->high)));
    if (plane) {
        normal = plane_normal(*plane);
        point = vector_step(point, -plane_height(*plane, point), normal);
    }
    for (int c = 0; c < 3; c++)
        point.x[c] = fabs(point.x[c]) < COORDINATE_NOISE * snapshot_size(snapshot) ? 0 : point.x[c];
    return ask(call, title,
               string_format("%s <@Point in the plane>" CURRENT("%s") UNIT("length")
                                 HINT("The mesh runs from %s to %s") " <@Normal>" CURRENT("%s")
                                     HINT("A direction, of any length"),
                             start, vector_text(point, snapshot->dim).text,
                             vector_text(vector_from(snapshot->low), snapshot->dim).text,
                             vector_text(vector_from(snapshot->high), snapshot->dim).text,
                             vector_text(normal, snapshot->dim).text));
}

static bool run_ask_slice(const Call *call, Error *error)
{
    Post *post = ((PostWindow *)call->context)->post;
    const Site *site = &plot_chosen(&post->plot)->site;
    const bool adds = call->command->tag;
    return post_ready(post, error) &&
           ask_for_plane(
               call, "Slice",
               phrase_format("slice%s" ABOUT("Plots on a plane at any angle."), adds ? " add" : "")
                   .text,
               !adds && site_is_slanted(site) ? &site->planes[0] : NULL, (Vector){{1, 1, 0}});
}

static bool run_ask_clip(const Call *call, Error *error)
{
    Post *post = ((PostWindow *)call->context)->post;
    const Clipping *clipping = &post->plot.clipping;
    const bool adds = call->command->tag;
    return post_ready(post, error) &&
           ask_for_plane(
               call, "Clip",
               phrase_format(
                   "clip%s" ABOUT("Takes away the side of the plane that the normal points to."),
                   adds ? " add" : "")
                   .text,
               !adds && clipping->count > 0 ? &clipping->planes[0] : NULL,
               (Vector){{adds, adds - 1, 0}});
}

static bool run_ask_film(const Call *call, Error *error)
{
    const Post *leader = film_check_name(call->words[0], error)
                             ? frames_leader(((PostWindow *)call->context)->post, error)
                             : NULL;
    if (!leader)
        return false;
    const DumpList *dumps = &leader->dataset->dumps;
    char *form = string_copy("film");
    string_append_word(&form, call->words[0]);
    string_append(&form, ABOUT("Each of the %d dumps makes a frame. %s"), dumps->count,
                  "The window waits until the film is done.");
    string_append(&form, " rate=<Frames per second=10>");
    string_append(&form, " from=<From time>" CURRENT("%.9g"), dumps->entries[0].header.time);
    string_append(&form, " to=<To time>" CURRENT("%.9g"),
                  dumps->entries[dumps->count - 1].header.time);
    string_append(&form, " every=<Step in dumps=1>" HINT("2 takes every other dump"));
    return ask(call, "Save Film", form);
}

const Command *layer_form_commands(void)
{
    static const Command commands[] = {
        {"ask layer", "[NUMBER]", "A form for the style of a layer", run_ask_layer, 0},
        {"ask slice", "", "A form for a slice", run_ask_slice, false},
        {"ask slice add", "", "The same, for one more", run_ask_slice, true},
        {"ask clip", "", "A form for a clipping plane", run_ask_clip, false},
        {"ask clip add", "", "The same, for one more", run_ask_clip, true},
        {"ask film", "FILE", "A form for the rate and the span of a film", run_ask_film, 0},
        {0},
    };
    return commands;
}
