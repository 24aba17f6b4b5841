#include "postnek/commands/course.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "postnek/commands/arguments.h"
#include "postnek/plots/abscissa.h"
#include "postnek/plots/history_chart.h"
#include "postnek/plots/spectrum.h"
#include "postnek/plots/sweep_chart.h"

_Static_assert((int)COURSE_TEXT_SIZE == (int)SETTING_SIZE, "call_setting fills a course's texts");

static Course *course_of(const Call *call)
{
    return &((Post *)call->context)->plot.layer.course;
}

/* A span of time means nothing to a profile, nor one of distance to a history. */
static void show_as(const Call *call, PlotFormat format)
{
    Plot *plot = &((Post *)call->context)->plot;
    plot->chosen = 0;
    Layer *layer = call_layer(call);
    if ((layer->format >= FORMAT_HISTORY) != (format >= FORMAT_HISTORY))
        plot->has_span = false;
    layer->format = format;
}

/* x, y, z, or the components of any vector. */
static bool read_direction(const Call *call, const char *word, int dim, Vector *direction,
                           Error *error)
{
    *direction = (Vector){{0}};
    for (int c = 0; c < dim; c++)
        direction->x[c] = text_equal(word, phrase_choice("x|y|z", c).text);
    Call alone = *call;
    alone.count = 1;
    alone.words = (char *[]){(char *)word};
    if (vector_length(*direction) == 0 && strchr(word, ',') &&
        call_numbers(&alone, 0, dim, dim, direction->x, error) < 0)
        *direction = (Vector){{0}};
    const double length = vector_length(*direction);
    if (!(length > 0 && isfinite(length)))
        return error_input(
            error, NULL, 0, "%s: '%s' is no direction in %d-D; give %s", call->command->name, word,
            dim, dim == 2 ? "x, y or a vector such as 1,1" : "x, y, z or a vector such as 1,1,0");
    if (fabs(length - 1) > 1e-15)
        *direction = vector_unit(*direction);
    return true;
}

static bool read_option(const Call *call, const char *key, const char *choices, int *value,
                        Error *error)
{
    Call alone = *call;
    alone.words = (char *[]){(char *)call_option(call, key)};
    alone.count = alone.words[0] != NULL;
    return call_choice(&alone, 0, choices, value, error);
}

static int dimension_of(const Call *call)
{
    return ((const Post *)call->context)->dataset->snapshot->dim;
}

/* The format that can have the formula along x: the present one, if it can. */
static bool check_against(Post *post, const char *text, PlotFormat *format, Error *error)
{
    Abscissa abscissa;
    Error of_profile, of_history;
    const bool profile = abscissa_open(post, text, &abscissa, &of_profile);
    abscissa_close(&abscissa);
    const bool was_history = *format >= FORMAT_HISTORY;
    if (spectrum_takes(text) && !profile) {
        *format = FORMAT_SPECTRUM;
        return true;
    }
    const bool history =
        (was_history || !profile) && history_check_against(post, text, &of_history);
    if (!profile && !history) {
        *error = was_history ? of_history : of_profile;
        return false;
    }
    *format = history ? FORMAT_HISTORY : FORMAT_PROFILE;
    return true;
}

static bool run_against(const Call *call, Error *error)
{
    Post *post = call->context;
    char text[SETTING_SIZE] = "";
    PlotFormat format = post->plot.layer.format;
    if (!call_is(call, "auto") && !call_setting(call, 0, text, error))
        return false;
    if (post->sweep
            ? *text && !sweep_check_formula(post, text, error)
            : !post_ready(post, error) || (*text && !check_against(post, text, &format, error)))
        return false;
    memcpy(course_of(call)->against, text, sizeof text);
    if (*text)
        show_as(call, format);
    return true;
}

/* Averages ------------------------------------------------------------------------------------- */

static bool set_average(const Call *call, Averaging *average, Error *error)
{
    const char *weight = call_option(call, "weight");
    int within = 0, take = 0;
    if (!read_option(call, "in", WITHIN_WORDS, &within, error) ||
        !read_option(call, "take", TAKE_WORDS, &take, error))
        return false;
    if (weight && strlen(weight) >= sizeof average->weight)
        return error_input(error, NULL, 0, "the weight is too long; keep it under %d characters",
                           COURSE_TEXT_SIZE);
    if (weight && *weight && !post_quantity(call->context, weight, error))
        return false;
    snprintf(average->weight, sizeof average->weight, "%s", weight ? weight : "");
    average->within = (Within)within;
    average->take = (Take)take;
    course_of(call)->average = *average;
    show_as(call, FORMAT_PROFILE);
    return true;
}

static bool run_average_planes(const Call *call, Error *error)
{
    Averaging average = {.kind = AVERAGE_PLANES};
    return post_ready(call->context, error) &&
           read_direction(call, call->words[0], dimension_of(call), &average.normal, error) &&
           set_average(call, &average, error);
}

static bool has_option(const Call *call, const char *key)
{
    return call_option(call, key) && *call_option(call, key);
}

static bool run_average_rings(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    const bool at = has_option(call, "at"), radius = has_option(call, "radius");
    const bool flat = dimension_of(call) == 2, about_x = dataset_is_axisymmetric(post->dataset);
    Averaging average = {at       ? AVERAGE_RINGS_IN_PLANE
                         : radius ? AVERAGE_RINGS_OF_RADIUS
                                  : AVERAGE_CYLINDERS,
                         .normal = flat ? (Vector){{about_x, 0, !about_x}} : course_of(call)->axis};
    Vector axis = average.normal;
    if (call->count > 0 && !call_is(call, "auto") &&
        !read_direction(call, call->words[0], 3, &axis, error))
        return false;
    if (flat && (at || radius || vector_distance(axis, average.normal) > 0))
        return error_input(
            error, post->dataset->name, 0,
            "is 2-D, so its rings go round %s; write 'average rings' alone, or plot along a 'line'",
            about_x ? "x" : "z");
    if (vector_length(axis) == 0)
        return error_input(
            error, NULL, 0,
            "rings in 3-D need the direction of their axis, as in 'average rings x'");
    if (at && radius)
        return error_input(
            error, NULL, 0,
            "at= and radius= together are a single ring; give one, and then use 'measure section'");
    if ((at || radius) && !call_option_number(call, at ? "at" : "radius", &average.station, error))
        return false;
    if (radius && average.station < 0)
        return error_input(error, NULL, 0, "a radius cannot be negative; give 0 or more");
    average.normal = axis;
    if (about_x) /* where y is the radius */
        average = (Averaging){AVERAGE_PLANES, .normal = {{0, 1, 0}}};
    return set_average(call, &average, error);
}

static bool run_average_off(const Call *call, Error *error)
{
    (void)error;
    course_of(call)->average = (Averaging){0};
    return true;
}

/* Walls ---------------------------------------------------------------------------------------- */

static bool run_about(const Call *call, Error *error)
{
    Vector centre = {{0}}, axis = {{0}};
    const bool given = !call_is(call, "auto");
    const bool has_axis =
        has_option(call, "axis") && !text_equal(call_option(call, "axis"), "auto");
    if (!post_ready(call->context, error) || (given && !call_points(call, 1, &centre, error)))
        return false;
    if (has_axis && dimension_of(call) == 2)
        return error_input(error, NULL, 0,
                           "about: a 2-D mesh has no choice of axis; leave out axis=");
    if (has_axis && !read_direction(call, call_option(call, "axis"), 3, &axis, error))
        return false;
    Course *course = course_of(call);
    course->has_centre = given;
    course->centre = centre;
    course->axis = axis;
    return true;
}

static bool run_start(const Call *call, Error *error)
{
    Vector start = {{0}};
    if (!call_is(call, "auto") && !call_points(call, 1, &start, error))
        return false;
    course_of(call)->has_start = !call_is(call, "auto");
    course_of(call)->start = start;
    return true;
}

static bool run_direction(const Call *call, Error *error)
{
    int way = WAY_ANTICLOCKWISE;
    if (!post_ready(call->context, error) ||
        (!call_is(call, "counterclockwise") && !call_choice(call, 0, WAY_WORDS, &way, error)))
        return false;
    if (way >= WAY_ALONG_X + 2 * dimension_of(call))
        return error_input(error, NULL, 0, "direction: a 2-D mesh has no z; choose another");
    course_of(call)->way = (Way)way;
    return true;
}

static bool run_cut(const Call *call, Error *error)
{
    Post *post = call->context;
    Course *course = course_of(call);
    Vector normal = {{0}}, point;
    if (call_is(call, "off")) {
        course->cut_normal = normal;
        return true;
    }
    if (!post_ready(post, error))
        return false;
    const Snapshot *snapshot = post->dataset->snapshot;
    if (snapshot->dim == 2)
        return error_input(
            error, post->dataset->name, 0,
            "is 2-D, where a wall is a line already; choose it with 'walls' or 'boundaries NAME'");
    if (!read_direction(call, call->words[0], 3, &normal, error))
        return false;
    double level = vector_dot(normal, vector_step(vector_from(snapshot->low), 1,
                                                  vector_from(snapshot->high))) /
                   2;
    level = fabs(level) < 1e-6 * snapshot_size(snapshot) ? 0 : level;
    const int count = call->count > 1 ? call_numbers(call, 1, 1, 3, point.x, error) : 0;
    if (count < 0 || (count == 2 && !call_misused(call, error)))
        return false;
    course->cut_normal = normal;
    course->cut_level = count == 0 ? level : count == 1 ? point.x[0] : vector_dot(normal, point);
    course->average = (Averaging){0};
    show_as(call, FORMAT_PROFILE);
    return true;
}

#define AVERAGE_OPTIONS "[weight=QUANTITY] [in=all|fluid|solid] [take=" TAKE_WORDS "]"

const Command *course_commands(void)
{
    static const Command commands[] = {
        {"against", "FORMULA|auto...",
         "What runs along x: x/0.1, angle, yplus, a column of a history or a sweep", run_against,
         0},
        {"average planes", "x|y|z|NX,NY,NZ " AVERAGE_OPTIONS,
         "A profile of the mean over the planes across a direction, or over their cuts with the "
         "chosen walls",
         run_average_planes, 0},
        {"average rings", "[x|y|z|AX,AY,AZ] [at=POSITION] [radius=R] " AVERAGE_OPTIONS,
         "A profile of the mean round an axis, against the radius; with radius=, against the "
         "position along it",
         run_average_rings, 0},
        {"average off", "", "Go back to a profile that is not averaged", run_average_off, 0},
        {"about", "X,Y[,Z]|auto... [axis=x|y|z|AX,AY,AZ]", "The centre of angles, radii and rings",
         run_about, 0},
        {"start", "X,Y[,Z]|auto...", "A profile along a wall starts nearest to this point",
         run_start, 0},
        {"direction", WAY_WORDS, "The way that a profile runs along a wall", run_direction, 0},
        {"cut", "x|y|z|NX,NY,NZ|off [POSITION|X,Y,Z...]",
         "In 3-D, a profile along the cut of the chosen walls by a plane", run_cut, 0},
        {0},
    };
    return commands;
}

/* As a script ---------------------------------------------------------------------------------- */

static Phrase direction_text(int dim, Vector direction)
{
    for (int c = 0; c < 3; c++)
        if (direction.x[c] == 1)
            return phrase_choice("x|y|z", c);
    const Phrase plane = phrase_format("%.17g,%.17g", direction.x[0], direction.x[1]);
    return dim == 2 ? plane : phrase_format("%s,%.17g", plane.text, direction.x[2]);
}

static void write_average(const Averaging *average, int dim, FILE *stream)
{
    fprintf(stream, "average %s %s", average->kind == AVERAGE_PLANES ? "planes" : "rings",
            direction_text(dim, average->normal).text);
    if (average->kind >= AVERAGE_RINGS_IN_PLANE)
        fprintf(stream, " %s=%.17g", average->kind == AVERAGE_RINGS_IN_PLANE ? "at" : "radius",
                average->station);
    if (*average->weight)
        write_word(stream, phrase_format("weight=%s", average->weight).text);
    if (average->within != WITHIN_LOCATION)
        fprintf(stream, " in=%s", phrase_choice(WITHIN_WORDS, average->within).text);
    if (average->take != TAKE_MEAN)
        fprintf(stream, " take=%s", phrase_choice(TAKE_WORDS, average->take).text);
    fputc('\n', stream);
}

static void write_walls(const Course *course, int dim, FILE *stream)
{
    if (course->has_centre || vector_length(course->axis) > 0) {
        fputs(course->has_centre ? "about" : "about auto", stream);
        write_point(stream, course->has_centre ? dim : 0, course->centre);
        if (vector_length(course->axis) > 0)
            fprintf(stream, " axis=%s", direction_text(3, course->axis).text);
        fputc('\n', stream);
    }
    if (course->has_start) {
        fputs("start", stream);
        write_point(stream, dim, course->start);
        fputc('\n', stream);
    }
    if (course->way != WAY_AUTO)
        fprintf(stream, "direction %s\n", phrase_choice(WAY_WORDS, course->way).text);
    if (vector_length(course->cut_normal) > 0) {
        fprintf(stream, "cut %s", direction_text(3, course->cut_normal).text);
        write_number(stream, course->cut_level);
        fputc('\n', stream);
    }
}

void course_commands_write(const Post *post, FILE *stream)
{
    const Layer *layer = &post->plot.layer;
    const Course *course = &layer->course;
    const bool averaged = course->average.kind != AVERAGE_OFF;
    if (layer->format < FORMAT_PROFILE && plot_awaits_layer(&post->plot))
        return;
    if (post->dataset)
        write_walls(course, post->dataset->snapshot->dim, stream);
    if (post->dataset && averaged)
        write_average(&course->average, post->dataset->snapshot->dim, stream);
    if (*course->against) {
        fputs("against", stream);
        write_word(stream, course->against);
        fputc('\n', stream);
    }
    if (post->dataset && layer->format != FORMAT_PROFILE &&
        (averaged || *course->against || vector_length(course->cut_normal) > 0))
        fprintf(stream, "format %s\n", phrase_choice(FORMAT_WORDS, layer->format).text);
}
