#include "postnek/commands/screen.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/commands/arguments.h"
#include "postnek/commands/axes.h"

static const double MIN_ZOOM = 1e-2, MAX_ZOOM = 1e9;

static bool read_between(const Call *call, int index, double minimum, double maximum, double *value,
                         Error *error)
{
    return call_number(call, index, value, error) &&
           ((*value >= minimum && *value <= maximum) ||
            error_input(error, NULL, 0, "%s: %g will not do; give a number from %g to %g",
                        call->command->name, *value, minimum, maximum));
}

static bool run_number(const Call *call, Error *error)
{
    Post *post = call->context;
    const int setting = call->command->tag;
    const NumberRange *range = number_range((NumberSetting)setting);
    double value = range->usual;
    if (!call_is(call, "auto") &&
        !read_between(call, 0, range->minimum, range->maximum, &value, error))
        return false;
    post->plot.numbers[setting] = range->whole ? rint(value) : value;
    post->paths_known = false;
    return true;
}

static bool run_show(const Call *call, Error *error)
{
    return call_switch(call, 0, &((Post *)call->context)->plot.shows[call->command->tag], error);
}

static bool run_arrow_density(const Call *call, Error *error)
{
    int density = 0;
    if (!call_choice(call, 0, ARROW_DENSITY_WORDS, &density, error))
        return false;
    ((Post *)call->context)->plot.arrow_density = (ArrowDensity)density;
    return true;
}

static Camera *camera_of(const Call *call)
{
    return &((Post *)call->context)->plot.camera;
}

static bool run_view(const Call *call, Error *error)
{
    static const double named[][2] = {{0, 0}, {0, 0}, {0, -90}, {90, -90}, {25, -60}};
    double angles[2];
    int word = -1;
    if (call->count == 1 && call_choice(call, 0, "auto|x|y|z|oblique", &word, error))
        memcpy(angles, named[word], sizeof angles);
    else if (call_numbers(call, 0, 2, 2, angles, error) < 0)
        return call_misused(call, error);
    Camera *camera = camera_of(call);
    camera->has_angles = word != 0;
    camera->elevation = fmod(angles[0], 360);
    camera->azimuth = fmod(angles[1], 360);
    return true;
}

static bool run_zoom(const Call *call, Error *error)
{
    double zoom = 1;
    if (!read_between(call, 0, MIN_ZOOM, MAX_ZOOM, &zoom, error))
        return false;
    camera_of(call)->zoom = zoom;
    return true;
}

static bool run_zoom_by(const Call *call, Error *error)
{
    double factor = 1;
    if (!read_between(call, 0, 1 / MAX_ZOOM, MAX_ZOOM, &factor, error))
        return false;
    Camera *camera = camera_of(call);
    camera->zoom = fmax(fmin(camera->zoom, 1), fmin(camera->zoom * factor, MAX_ZOOM));
    return true;
}

static bool run_zoom_out(const Call *call, Error *error)
{
    (void)error;
    Post *post = call->context;
    Camera *camera = &post->plot.camera;
    camera->zoom = 1;
    camera->has_centre = camera->has_region = post->plot.has_span = post->paths_known = false;
    post->plot.chart.axes[0].has_end[0] = post->plot.chart.axes[0].has_end[1] = false;
    return true;
}

static bool run_zoom_box(const Call *call, Error *error)
{
    Post *post = call->context;
    Vector corners[2];
    if (!call_points(call, 2, corners, error))
        return false;
    const double part =
        vector_distance(corners[0], corners[1]) / snapshot_size(post->dataset->snapshot);
    if (!(part > 1 / MAX_ZOOM && part < 1 / MIN_ZOOM))
        return error_input(
            error, NULL, 0,
            "this box is far too small or too large; give opposite corners of a part of the mesh");
    Camera *camera = &post->plot.camera;
    for (int c = 0; c < 3; c++) {
        camera->low[c] = fmin(corners[0].x[c], corners[1].x[c]);
        camera->high[c] = fmax(corners[0].x[c], corners[1].x[c]);
    }
    camera->zoom = 1;
    camera->has_region = true;
    camera->has_centre = post->paths_known = false;
    return true;
}

static bool run_centre(const Call *call, Error *error)
{
    Vector centre = {{0}};
    if (call_numbers(call, 0, 2, 3, centre.x, error) < 0)
        return false;
    camera_of(call)->centre = centre;
    camera_of(call)->has_centre = true;
    return true;
}

static bool run_title(const Call *call, Error *error)
{
    Plot *plot = &((Post *)call->context)->plot;
    if (!call_label(call, 0, plot->title, error))
        return false;
    plot->has_title = !call_is(call, "auto");
    return true;
}

static bool run_annotate(const Call *call, Error *error)
{
    Plot *plot = &((Post *)call->context)->plot;
    Annotation annotation = {0};
    if (!read_between(call, 0, -1, 2, &annotation.x, error) ||
        !read_between(call, 1, -1, 2, &annotation.y, error) ||
        !call_label(call, 2, annotation.text, error))
        return false;
    plot->annotations =
        memory_grow(plot->annotations, (size_t)plot->annotation_count, sizeof annotation);
    plot->annotations[plot->annotation_count++] = annotation;
    return true;
}

static bool run_annotate_clear(const Call *call, Error *error)
{
    (void)error;
    ((Post *)call->context)->plot.annotation_count = 0;
    return true;
}

static const Command commands[] = {
    {"resolution fill", "COUNT|auto", "The fewest cells across an element in a colour fill",
     run_number, NUMBER_FILL_CELLS},
    {"resolution curves", "COUNT|auto", "The fewest segments in a curved side", run_number,
     NUMBER_CURVE_SEGMENTS},
    {"resolution contours", "COUNT|auto", "The number of contour lines", run_number,
     NUMBER_CONTOURS},
    {"resolution fishnet", "COUNT|auto", "Fishnet lines across an element", run_number,
     NUMBER_FISHNET_LINES},
    {"resolution profile", "COUNT|auto", "Points in a profile", run_number, NUMBER_PROFILE_POINTS},
    {"arrow density", ARROW_DENSITY_WORDS,
     "Evenly spaced, or at all nodes, every other, or centres", run_arrow_density, 0},
    {"arrow size", "FACTOR|auto", "The length of arrows and of a set of profiles", run_number,
     NUMBER_ARROW_SIZE},
    {"fishnet height", "FACTOR|auto", "The relief of a fishnet", run_number, NUMBER_FISHNET_HEIGHT},
    {"spacing", "PIXELS|auto", "Between even arrows or streamlines", run_number, NUMBER_SPACING},
    {"axes", "on|off", "Show the axes", run_show, SHOW_AXES},
    {"elements", "on|off", "Show the elements' boundaries", run_show, SHOW_ELEMENTS},
    {"backdrop", "on|off", "In 3-D, show the far walls and the domain's edges", run_show,
     SHOW_BACKDROP},
    {"cutaway", "on|off", "Leave out the near walls and boundaries", run_show, SHOW_CUTAWAY},
    {"bar", "on|off", "Show the colour bar", run_show, SHOW_COLOUR_BAR},
    {"particles", "on|off", "Show the tracks of the run's particles", run_show, SHOW_PARTICLES},
    {"view", "ALTITUDE,AZIMUTH|x|y|z|oblique|auto...", "Where to look from, in degrees", run_view,
     0},
    {"zoom", "FACTOR", "Magnify the whole mesh, or the zoom box", run_zoom, 0},
    {"zoom by", "FACTOR", "Multiply the zoom factor", run_zoom_by, 0},
    {"zoom box", "X,Y[,Z] [X,Y[,Z]]...", "Show the box with these opposite corners", run_zoom_box,
     0},
    {"zoom out", "", "Show everything", run_zoom_out, 0},
    {"centre", "X,Y[,Z]...", "The point in the middle of the frame", run_centre, 0},
    {"center", "X,Y[,Z]...", "The same", run_centre, 0},
    {"title", "[TEXT|auto...]", "The title; with no text, none", run_title, 0},
    {"annotate", "ACROSS UP TEXT...", "Put text at fractions of the frame", run_annotate, 0},
    {"annotate clear", "", "Remove the annotations", run_annotate_clear, 0},
    {0},
};

const Command *screen_commands(void)
{
    return commands;
}

static void write_camera(const Camera *camera, int dim, FILE *stream)
{
    if (camera->has_angles) {
        fputs("view", stream);
        write_point(stream, 2, (Vector){{camera->elevation, camera->azimuth}});
        fputc('\n', stream);
    }
    if (camera->has_region) {
        fputs("zoom box", stream);
        write_point(stream, dim, vector_from(camera->low));
        write_point(stream, dim, vector_from(camera->high));
        fputc('\n', stream);
    }
    if (camera->has_centre) {
        fputs("centre", stream);
        write_point(stream, 3, camera->centre);
        fputc('\n', stream);
    }
    fputs("zoom", stream);
    write_number(stream, camera->zoom);
    fputc('\n', stream);
}

static void write_scene(const Post *post, FILE *stream)
{
    const Plot *plot = &post->plot;
    for (const Command *command = commands; command->name; command++) {
        if (command->run == run_show)
            fprintf(stream, "%s %s\n", command->name, plot->shows[command->tag] ? "on" : "off");
        if (command->run == run_number &&
            plot->numbers[command->tag] != number_range((NumberSetting)command->tag)->usual)
            fprintf(stream, "%s %.15g\n", command->name, plot->numbers[command->tag]);
    }
    fprintf(stream, "arrow density %s\n",
            phrase_choice(ARROW_DENSITY_WORDS, plot->arrow_density).text);
    write_camera(&plot->camera, post->dataset->snapshot->dim, stream);
}

void screen_commands_write(const Post *post, FILE *stream)
{
    const Plot *plot = &post->plot;
    if (post->dataset)
        write_scene(post, stream);
    fputs("title", stream);
    write_word(stream, plot->has_title ? plot->title : "auto");
    for (int k = 0; k < plot->annotation_count; k++) {
        fputs("\nannotate", stream);
        write_point(stream, 2, (Vector){{plot->annotations[k].x, plot->annotations[k].y}});
        write_word(stream, plot->annotations[k].text);
    }
    fputc('\n', stream);
}
