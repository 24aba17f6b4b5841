#include "postnek/commands/idle.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/script.h"
#include "gui/words.h"
#include "postnek/figure/curves.h"
#include "postnek/plots/site.h"
#include "postnek/scenes/drawing.h"
#include "postnek/scenes/particles.h"

/* What the picture holds. A bit for each format makes a set of them. */
typedef struct {
    Post *post;
    const Plot *plot;
    bool chart, solid;
    int count;
    Drawing *drawings;  /* [count], unless it is a chart */
    const Layer *layer; /* that the command changed */
    const Drawing *own; /* its drawing, or NULL */
    int formats;        /* of them all */
} Facts;

#define WITH(format) (1 << FORMAT_##format)

static const char NOT_IN_CHART[] = "it is for plots in space, and this is an x-y plot";
/* A drag repeats these, and may well end where it was. */
static const char MOUSE_COMMANDS[] = "|view|zoom|zoom by|centre|xrange|";
static const char HIDDEN[] = "the layer is hidden; 'layer show' shows it";

static bool is_bare(const Drawing *drawing)
{
    return drawing->format == FORMAT_MESH || drawing->format == FORMAT_OBJECT;
}

/* Each of these returns why its settings do not show, or NULL if they do. */

static const char *need_layer(const Facts *facts)
{
    const Drawing *own = facts->own;
    if (facts->chart && facts->layer->hidden)
        return HIDDEN;
    if (facts->chart)
        return facts->layer == &facts->plot->layer
                   ? NULL
                   : "the chosen layer is no part of this x-y plot; 'layer top' chooses the curve";
    if (!own)
        return HIDDEN;
    return own->covered ? "a later fill covers this layer; 'layers' lists them, and 'layer hide "
                          "NUMBER' hides one"
                        : NULL;
}

static const char *need_scene_layer(const Facts *facts)
{
    return facts->chart ? NOT_IN_CHART : need_layer(facts);
}

static const char *need_quantity(const Facts *facts)
{
    if (facts->own && is_bare(facts->own))
        return "the mesh and the object show no quantity; try 'format fill'";
    if (facts->own && facts->own->format == FORMAT_FILL && !facts->own->coloured)
        return "the layer is in one colour; 'ink value' colours it by its quantity";
    if (facts->own && facts->own->format == FORMAT_STREAMLINES && !facts->own->coloured &&
        strcmp(facts->layer->quantity, "velocity") != 0)
        return "these streamlines follow the velocity, in one colour; 'ink value' colours them by "
               "the quantity";
    return facts->chart ? need_layer(facts) : facts->own ? NULL : need_layer(facts);
}

static const char *need_vector(const Facts *facts)
{
    const Snapshot *snapshot = facts->post->dataset ? facts->post->dataset->snapshot : NULL;
    if (!snapshot ||
        (facts->layer->component != COMPONENT_AUTO && !layer_is_vector(facts->layer, snapshot) &&
         facts->layer->component != COMPONENT_SPEED))
        return "the quantity is a scalar, and has no components";
    return facts->own && facts->own->format == FORMAT_ARROWS ? "arrows show the whole vector"
                                                             : need_quantity(facts);
}

static const char *need_format(const Facts *facts)
{
    if (facts->own && facts->layer->format == FORMAT_ARROWS && facts->own->format != FORMAT_ARROWS)
        return "arrows need a vector, so this scalar is filled instead; try 'quantity velocity'";
    if (facts->chart && facts->layer->format != FORMAT_AUTO &&
        facts->layer->format <= FORMAT_ARROWS)
        return facts->post->sweep
                   ? NOT_IN_CHART
                   : "in 2-D a quantity that exists only on walls is shown as a curve";
    return NULL;
}

/* The drawing whose colours the layer's settings reach; see stack_show_colours. */
static const char *need_colours(const Facts *facts)
{
    const Drawing *own = facts->own;
    if (facts->chart || !own || own->coloured)
        return facts->chart ? "a curve has one colour, which 'ink' sets" : need_layer(facts);
    if (own->format > FORMAT_STREAMLINES)
        return "this format has no scale of colours; try 'format fill'";
    const Layer *fill = own->fill && own->fill->coloured ? own->fill->layer : NULL;
    const Snapshot *snapshot = facts->post->dataset->snapshot;
    const bool shared = fill && own->layer->style.ink == INK_AUTO &&
                        strcmp(fill->label, own->layer->label) == 0 &&
                        fill->colours.map == own->layer->colours.map &&
                        strcmp(layer_scalar(fill, snapshot, NULL).text,
                               layer_scalar(own->layer, snapshot, NULL).text) == 0;
    return shared ? NULL
                  : "the layer is drawn in one colour; 'ink value' colours it, and 'layer NUMBER' "
                    "chooses another";
}

static const char *need_levels(const Facts *facts)
{
    return facts->own && facts->own->format == FORMAT_CONTOURS ? NULL
           : facts->chart                                      ? NOT_IN_CHART
                                                               : need_colours(facts);
}

static const char *need_range(const Facts *facts)
{
    const int follow = WITH(CONTOURS) | WITH(ARROWS) | WITH(FISHNET) | WITH(PROFILES);
    return facts->chart || (facts->own && (1 << facts->own->format & follow)) ? need_layer(facts)
                                                                              : need_colours(facts);
}

static const char *need_label(const Facts *facts)
{
    if (facts->chart || (facts->own && (1 << facts->own->format & (WITH(VALUE) | WITH(PROFILES)))))
        return facts->plot->chosen > 0 && facts->plot->held[facts->plot->chosen - 1].curve.held
                   ? NULL
                   : need_layer(facts);
    if (!facts->plot->shows[SHOW_COLOUR_BAR])
        return "a label goes on the colour bar; 'bar on' shows that";
    return facts->own && facts->own->coloured ? NULL : need_colours(facts);
}

static const char *need_ink(const Facts *facts)
{
    if (facts->own &&
        (facts->own->format == FORMAT_VALUE ||
         (facts->own->format > FORMAT_STREAMLINES && facts->layer->style.ink == INK_BY_VALUE)))
        return "this format cannot be coloured in that way";
    return facts->chart ? NULL : need_layer(facts);
}

static const char *need_surface(const Facts *facts)
{
    const Drawing *own = facts->own;
    const bool has = !own || drawing_has_surface(own, facts->solid ? 3 : 2);
    return has ? need_scene_layer(facts)
               : "the layer has lines but no surface; 'layer NUMBER' chooses another";
}

static const char *need_lines(const Facts *facts)
{
    const Drawing *own = facts->own;
    if (facts->chart)
        return "the width of a curve is set by 'curve width=POINTS'";
    return own && !drawing_has_lines(own) ? "the layer has no lines or arrows of its own"
                                          : need_layer(facts);
}

static const char *need_site(const Facts *facts)
{
    const Drawing *own = facts->own;
    const bool faces = site_is_of_faces(&facts->layer->site);
    if (facts->chart || !own)
        return facts->chart && facts->layer->format >= FORMAT_HISTORY
                   ? "a history has no location but its point"
                   : need_layer(facts);
    if (!facts->solid)
        return "in 2-D a boundary is a line; 'format profile' plots along it";
    if (own->format == FORMAT_STREAMLINES &&
        (facts->layer->site.kind != SITE_PLANES || facts->plot->seed_count > 0))
        return "these streamlines run freely through the domain; 'streamline plane' keeps them to "
               "a plane";
    return own->format == FORMAT_VALUE || (is_bare(own) && !faces)
               ? "this format does not lie on that location; try 'format fill'"
               : NULL;
}

static const char *need_line(const Facts *facts)
{
    return (facts->chart && facts->plot->layer.format < FORMAT_HISTORY) ||
                   facts->formats & WITH(PROFILES)
               ? NULL
               : "'format profile' plots along the line";
}

static const char *need_point(const Facts *facts)
{
    return facts->chart || facts->formats & WITH(VALUE)
               ? NULL
               : "'format value' shows the quantity at the point, and 'format history' its history";
}

static const char *need_chart(const Facts *facts)
{
    return facts->chart ? NULL
                        : "it is for x-y plots, such as 'format profile' and 'format history'";
}

static const char *need_right_axis(const Facts *facts)
{
    for (int k = 0; k <= facts->plot->held_count; k++) {
        const Layer *layer = plot_layer(facts->plot, k);
        if (!layer->hidden && layer->curve.style.side == CURVE_SIDE_RIGHT)
            return need_chart(facts);
    }
    return "no curve is on the right-hand axis; 'curve axis=right' puts one there";
}

static const char *need_scene(const Facts *facts)
{
    return facts->chart ? NOT_IN_CHART : NULL;
}

static const char *need_solid(const Facts *facts)
{
    return facts->chart ? NOT_IN_CHART : facts->solid ? NULL : "it is for 3-D meshes";
}

static bool is_on_walls(Post *post, const Layer *layer)
{
    Error later;
    const Quantity *quantity =
        post_quantity(post, layer_scalar(layer, post->dataset->snapshot, NULL).text, &later);
    return quantity && quantity_needs_face(quantity);
}

static const char *need_faces(const Facts *facts)
{
    for (int k = 0; facts->solid && k < facts->count; k++)
        if (facts->drawings[k].format == FORMAT_OBJECT ||
            site_is_of_faces(&facts->drawings[k].site) ||
            is_on_walls(facts->post, facts->drawings[k].layer))
            return NULL;
    return "it is for plots on the walls or boundaries of a 3-D mesh";
}

static const char *need_bar(const Facts *facts)
{
    for (int k = 0; k < facts->count; k++)
        if (facts->drawings[k].coloured)
            return NULL;
    return "nothing in this plot has a scale of colours";
}

static const char *need_particles(const Facts *facts)
{
    return facts->chart                                  ? NOT_IN_CHART
           : particles_are_tracked(facts->post->dataset) ? NULL
                                                         : "this run tracked no particles";
}

static const char *need_clip(const Facts *facts)
{
    return facts->chart                      ? NOT_IN_CHART
           : facts->plot->clipping.count > 0 ? NULL
                                             : "nothing is clipped; 'clip x' adds a clipping plane";
}

static const char *need_clips(const Facts *facts)
{
    return facts->plot->clipping.count == 1 ? "a corner needs two planes; 'clip add' adds one"
                                            : need_clip(facts);
}

static const char *need_cut(const Facts *facts)
{
    bool has_cut = facts->plot->clipping.cut_off;
    for (int k = 0; k < facts->count; k++)
        has_cut = has_cut || facts->drawings[k].has_cut;
    return has_cut || need_clip(facts)
               ? need_clip(facts)
               : "only a layer on planes, walls or all boundaries of a 3-D mesh has a cut";
}

static bool is_of_walls(const Facts *facts)
{
    const Layer *layer = &facts->plot->layer;
    return facts->chart && facts->post->dataset && layer->format < FORMAT_HISTORY &&
           (site_is_of_faces(&layer->site) || is_on_walls(facts->post, layer));
}

static const char *need_wall_profile(const Facts *facts)
{
    return is_of_walls(facts)
               ? NULL
               : "it is for a profile along a wall; choose 'walls' and 'format profile'";
}

static const char *need_centre(const Facts *facts)
{
    const Course *course = &facts->plot->layer.course;
    return facts->chart &&
                   (*course->against || course->average.kind != AVERAGE_OFF || is_of_walls(facts))
               ? NULL
               : "it is for a curve against the angle or the radius, which 'against' chooses";
}

static const char *need_axes(const Facts *facts)
{
    const Shown *shown = &facts->post->shown;
    return facts->chart ||
                   (facts->plot->shows[SHOW_AXES] && (shown->kind != SHOWN_SCENE || shown->flat))
               ? NULL
               : "this view has no axes to label; 'view face' or 'view z' gives some";
}

static const char *need_elements(const Facts *facts)
{
    const int surfaces = WITH(FILL) | WITH(CONTOURS) | WITH(FISHNET) | WITH(ARROWS) | WITH(OBJECT);
    const bool flat = !facts->solid || facts->post->shown.flat;
    if (facts->chart || facts->formats & surfaces || (flat && facts->formats != WITH(MESH)))
        return need_scene(facts);
    return "there is no surface to draw the elements on; try 'format fill'";
}

static const char *need_backdrop(const Facts *facts)
{
    const bool bounded = facts->formats & WITH(OBJECT) ||
                         (facts->count == 1 && facts->drawings->format <= FORMAT_ARROWS &&
                          site_is_of_faces(&facts->drawings->site));
    return bounded ? "a plot of the boundaries has no backdrop" : need_solid(facts);
}

static const char *need_free_contours(const Facts *facts)
{
    for (int k = 0; k < facts->count; k++)
        if (facts->drawings[k].format == FORMAT_CONTOURS &&
            facts->drawings[k].layer->colours.level_count == 0)
            return NULL;
    return facts->formats & WITH(CONTOURS)
               ? "'levels' has set the contours; 'levels smooth' frees them"
               : "there are no contours; try 'format contours'";
}

static const char *need_spacing(const Facts *facts)
{
    bool even = facts->formats & (WITH(ARROWS) | WITH(PROFILES));
    for (const Drawing *drawing = facts->drawings;
         drawing && drawing < facts->drawings + facts->count; drawing++)
        even = even || (drawing->format == FORMAT_STREAMLINES && facts->plot->seed_count == 0 &&
                        (!facts->solid || facts->plot->has_sheet ||
                         drawing_streams_on_planes(facts->post, drawing)));
    return even ? NULL : "there are no arrows, and no streamlines that fill a plane";
}

static const char *need_new_streamline(const Facts *facts)
{
    return !facts->post->has_window && facts->plot->seed_count > 0
               ? NULL
               : "it is for the streamlines that 'streamline X,Y' adds from now on";
}

typedef struct {
    const char *commands; /* between bars */
    const char *(*why_not)(const Facts *facts);
    int formats; /* or else it needs one of these, for want of which: */
    const char *reason;
    bool gives_numbers; /* so that it may serve `measure` and the like, and no picture */
} Need;

static const Need needs[] = {
    {"|quantity|derivative|", need_quantity, .gives_numbers = true},
    {"|component|", need_vector, .gives_numbers = true},
    {"|plane|slice|slice add|walls|boundaries|isosurface|", need_site, .gives_numbers = true},
    {"|line|line add|", need_line, .gives_numbers = true},
    {"|point|", need_point, .gives_numbers = true},
    {"|span|against|", need_chart, .gives_numbers = true},
    {"|resolution profile|", need_line, .gives_numbers = true},
    {"|format|", .why_not = need_format},
    {"|label|", .why_not = need_label},
    {"|colours|colors|", .why_not = need_colours},
    {"|range|", .why_not = need_range},
    {"|levels|levels at|", .why_not = need_levels},
    {"|ink|", .why_not = need_ink},
    {"|opacity|", .why_not = need_surface},
    {"|thickness|", .why_not = need_lines},
    {"|scale|reverse|legend|grid|curve|xrange|yrange|", .why_not = need_chart},
    {"|y2label|y2range|y2scale|", .why_not = need_right_axis},
    {"|view|view face|zoom|zoom by|zoom box|centre|center|", .why_not = need_scene},
    {"|axes|resolution fill|resolution curves|", .why_not = need_scene},
    {"|clip|clip add|", .why_not = need_scene},
    {"|clipped|", .why_not = need_clip},
    {"|clip corner|", .why_not = need_clips},
    {"|clip cut|", .why_not = need_cut},
    {"|backdrop|", .why_not = need_backdrop},
    {"|cutaway|", .why_not = need_faces},
    {"|bar|", .why_not = need_bar},
    {"|particles|", .why_not = need_particles},
    {"|resolution contours|", .why_not = need_free_contours},
    {"|resolution fishnet|fishnet height|", NULL, WITH(FISHNET),
     "there is no fishnet; try 'format fishnet'", false},
    {"|arrow density|", NULL, WITH(ARROWS), "there are no arrows; try 'format arrows'", false},
    {"|arrow size|", NULL, WITH(ARROWS) | WITH(PROFILES),
     "there are no arrows; try 'format arrows'", false},
    {"|spacing|", .why_not = need_spacing},
    {"|streamline settings|", need_new_streamline, .gives_numbers = true},
    {"|start|direction|", need_wall_profile, .gives_numbers = true},
    {"|about|", need_centre, .gives_numbers = true},
    {"|xlabel|ylabel|", .why_not = need_axes},
    {"|elements|", .why_not = need_elements},
    {"|streamline plane|", NULL, WITH(STREAMLINES),
     "there are no streamlines; try 'format streamlines'", true},
};
_Static_assert(COUNT_OF(needs) <= MAX_NEEDS, "Unseen has a place for each need");

static bool is_among(const char *name, const char *names)
{
    return strstr(names, phrase_format("|%s|", name).text) != NULL;
}

/* `number` counts layers from 1. */
static const char *why_idle(Post *post, const Need *need, int number)
{
    const Plot *plot = &post->plot;
    Facts facts = {post, plot, curves_are_shown(post), .layer = plot_layer(plot, number - 1)};
    if (!facts.chart) {
        facts.solid = post->dataset->snapshot->dim == 3;
        facts.drawings = drawings_list(post, &facts.count);
        number -= number > plot->held_count && plot_awaits_layer(plot);
    }
    for (const Drawing *drawing = facts.drawings; drawing && drawing < facts.drawings + facts.count;
         drawing++) {
        facts.own = drawing->number == number ? drawing : facts.own;
        facts.formats |= 1 << drawing->format | (drawing->has_arrows ? WITH(ARROWS) : 0);
    }
    const char *reason = need->why_not                   ? need->why_not(&facts)
                         : facts.formats & need->formats ? NULL
                                                         : need->reason;
    free(facts.drawings);
    return reason;
}

static int chosen_number(const Plot *plot)
{
    return plot_chosen(plot) == &plot->layer ? plot->held_count + 1 : plot->chosen;
}

/* Whether the command saves a file, and that is or is not a picture. */
static bool saves(const Post *post, const Command *command, const char *line, bool picture)
{
    StringList words = {0};
    Error other;
    const bool does = strcmp(command->name, "save") == 0 &&
                      words_split(&words, post->interpreter, line, &other) && words.count > 1 &&
                      canvas_check_name(words.items[1], &other) == picture;
    string_list_clear(&words);
    return does;
}

/* A later layer starts with the settings of the one before, and so may be the one to show them. */
static void review(Post *post, bool saved)
{
    for (int k = 0; k < COUNT_OF(needs); k++) {
        if (!post->unseen.settings[k].command)
            continue;
        const char *reason = why_idle(post, &needs[k], post->unseen.settings[k].layer);
        if (!reason || !why_idle(post, &needs[k], chosen_number(&post->plot)))
            post->unseen.settings[k].command = NULL;
        else if (saved)
            post->unseen.settings[k].reason = reason;
    }
}

/* What is not in the picture is as good as off. Only an x-y plot cannot lose its axes. */
static bool switches_off(const Command *command, const char *line)
{
    const char *last = strrchr(line, ' ');
    return last && text_equal(last + 1, "off") && strcmp(command->name, "axes") != 0;
}

void idle_check(Post *post, const Command *command, const char *line, bool changed)
{
    Unseen *unseen = &post->unseen;
    unseen->awaited = NULL;
    const bool ready =
        post->sweep || curves_are_alone(post) || (post->dataset && post->dataset->snapshot);
    const bool numbers =
        saves(post, command, line, false) ||
        is_among(command->name, "|measure|measure line|measure history|measure section|"
                                "wall units|difference|norm|value|plot|streamline save|");
    for (int k = 0; k < COUNT_OF(needs); k++) {
        if (is_among(command->name,
                     "|undo|redo|layer hide|layer remove|layer raise|layer lower|") ||
            (needs[k].gives_numbers && numbers) ||
            (!unseen->settings[k].reason && is_among(command->name, "|open|panel|")))
            unseen->settings[k].command = NULL;
        if (!is_among(command->name, needs[k].commands))
            continue;
        if (interpreter_is_replaying(post->interpreter) || switches_off(command, line)) {
            unseen->settings[k].command = NULL;
            continue;
        }
        const char *reason = post->has_window && ready
                                 ? why_idle(post, &needs[k], chosen_number(&post->plot))
                                 : NULL;
        if (reason)
            post_remark(post, phrase_format("'%s' does not show in this picture: %s.",
                                            command->name, reason)
                                  .text);
        if (post->has_window && !reason && !is_among(command->name, MOUSE_COMMANDS))
            unseen->awaited = command;
        if (changed && !post->has_window) {
            unseen->settings[k].command = command;
            unseen->settings[k].layer = chosen_number(&post->plot);
            unseen->settings[k].reason = NULL;
        }
    }
    const bool saved = !post->has_window && (is_among(command->name, "|frames|film|dump screen|") ||
                                             saves(post, command, line, true));
    if (ready && (saved || strcmp(command->name, "hold") == 0))
        review(post, saved);
}

void idle_check_picture(Post *post, bool same)
{
    const Command *command = post->unseen.awaited;
    post->unseen.awaited = NULL;
    if (command && same)
        post_remark(post, phrase_format("'%s' leaves the picture as it was.", command->name).text);
}

void idle_report(Post *post)
{
    for (int k = 0; k < COUNT_OF(needs); k++)
        if (post->unseen.settings[k].command && post->unseen.settings[k].reason)
            post_remark(post, phrase_format("Note: '%s' does not show in the saved picture: %s.",
                                            post->unseen.settings[k].command->name,
                                            post->unseen.settings[k].reason)
                                  .text);
}
