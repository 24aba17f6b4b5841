#include "postnek/commands/arguments.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "gui/words.h"

bool call_points(const Call *call, int count, Vector *points, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    const int dim = post->dataset->snapshot->dim;
    double numbers[12];
    const int given = call_numbers(call, 0, 1, COUNT_OF(numbers), numbers, error);
    if (given < 0)
        return false;
    if (given != count * dim)
        return error_input(error, post->dataset->name, 0,
                           "is %d-D, so '%s' needs %d coordinates, not %d; give %s", dim,
                           call->command->name, count * dim, given, dim == 2 ? "X,Y" : "X,Y,Z");
    for (int k = 0; k < 3 * count; k++)
        points[k / 3].x[k % 3] = k % 3 < dim ? numbers[k / 3 * dim + k % 3] : 0;
    return true;
}

bool call_plane(const Call *call, Plane *plane, Error *error)
{
    Post *post = call->context;
    double numbers[12];
    const int given =
        post_ready(post, error) ? call_numbers(call, 0, 1, COUNT_OF(numbers), numbers, error) : -1;
    if (given < 0)
        return false;
    const int dim = post->dataset->snapshot->dim;
    if (given != 2 * dim && !(dim == 3 && given == 9))
        return error_input(
            error, NULL, 0,
            "%s: %d numbers make no plane; give a point and the normal, as in '%s %s'%s",
            call->command->name, given, call->command->name, dim == 3 ? "1,0,0 1,1,0" : "1,0 1,1",
            dim == 3 ? ", or three points" : "");
    Vector p[3] = {0};
    for (int k = 0; k < given; k++)
        p[k / dim].x[k % dim] = numbers[k];
    const Vector normal = given == 9 ? vector_cross(vector_unit(vector_minus(p[1], p[0])),
                                                    vector_unit(vector_minus(p[2], p[0])))
                                     : p[1];
    *plane = plane_through(p[0], normal);
    if (given == 9 && !(vector_length(normal) > 1e-9))
        return error_input(error, NULL, 0,
                           "these points are in line; give three that span a plane");
    return isfinite(plane->position) ||
           error_input(error, NULL, 0, "%s: the normal has no direction; give one that is not 0",
                       call->command->name);
}

bool call_setting(const Call *call, int first, char setting[SETTING_SIZE], Error *error)
{
    char *text = call_rest(call, first);
    const bool fits = strlen(text) < SETTING_SIZE;
    if (fits)
        memcpy(setting, text, strlen(text) + 1);
    free(text);
    return fits || error_input(error, NULL, 0, "%s: this is too long; keep it under %d characters",
                               call->command->name, SETTING_SIZE);
}

bool call_is(const Call *call, const char *word)
{
    return call->count == 1 && text_equal(call->words[0], word);
}

Layer *call_layer(const Call *call)
{
    Post *post = call->context;
    Layer *layer = plot_chosen(&post->plot);
    if (layer == &post->plot.layer) {
        post->plot.cleared = false;
        post->plot.chosen = 0;
    }
    layer->hidden = false;
    return layer;
}

bool call_interval(const Call *call, double interval[2], Error *error)
{
    if (call_numbers(call, 0, 2, 2, interval, error) < 0)
        return false;
    return (interval[0] < interval[1] && isfinite(interval[1] - interval[0])) ||
           error_input(error, NULL, 0, "%s: %g is not below %g; give the lower end first",
                       call->command->name, interval[0], interval[1]);
}

void write_number(FILE *stream, double value)
{
    char text[NUMBER_TEXT_SIZE];
    if (value == rint(value) && fabs(value) < 1e9)
        fprintf(stream, " %.0f", value + 0.0);
    else
        fprintf(stream, " %s", text_format_number(text, value));
}

void write_point(FILE *stream, int dim, Vector point)
{
    for (int c = 0; c < dim; c++)
        write_number(stream, point.x[c]);
}

void write_plane(FILE *stream, int dim, Plane plane)
{
    write_point(stream, dim, vector_scaled(plane.position, plane_normal(plane)));
    write_point(stream, dim, plane_normal(plane));
}

void write_word(FILE *stream, const char *text)
{
    char *quoted = command_quote(text);
    fprintf(stream, " %s", quoted);
    free(quoted);
}
