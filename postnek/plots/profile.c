#include "postnek/plots/profile.h"

#include <string.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "postnek/plots/site.h"
#include "postnek/plots/wall_profile.h"

enum { FIRST_INTERVALS = 64, DEEPEST = 24, MOST_SAMPLES = 40000 };

static const double ON_MESH = 1e-6, TOLERANCE = 1e-9;

typedef struct {
    Post *post;
    Quantity *quantity;
    Line line;
    double tolerance;
    int samples;
} Traverse;

Vector line_normal(Line line)
{
    const Vector along = vector_minus(line.ends[1], line.ends[0]);
    return along.x[0] == 0 && along.x[1] == 0 ? (Vector){{1, 0, 0}}
                                              : vector_unit((Vector){{along.x[1], -along.x[0], 0}});
}

static Vector point_along(Line line, double part)
{
    return vector_step(line.ends[0], part, vector_minus(line.ends[1], line.ends[0]));
}

static double value_along(Traverse *traverse, double part)
{
    traverse->samples++;
    return site_value_at(traverse->post, traverse->quantity,
                         snapshot_locate(traverse->post->dataset->snapshot,
                                         point_along(traverse->line, part), ON_MESH));
}

static double integrand(Traverse *traverse, double part)
{
    const double value = value_along(traverse, part);
    return isfinite(value) ? value : 0;
}

/* Adaptive Simpson's rule, which closes in on the sides of elements and of holes. `f` is at the
 * start, middle and end. */
static double integrate(Traverse *traverse, double from, double width, const double f[3], int depth)
{
    const double left[3] = {f[0], integrand(traverse, from + width / 4), f[1]};
    const double right[3] = {f[1], integrand(traverse, from + 3 * width / 4), f[2]};
    const double coarse = width * (f[0] + 4 * f[1] + f[2]) / 6;
    const double fine = width * (f[0] + 4 * left[1] + 2 * f[1] + 4 * right[1] + f[2]) / 12;
    if (fabs(fine - coarse) <= traverse->tolerance || depth == DEEPEST ||
        traverse->samples > MOST_SAMPLES)
        return fine + (fine - coarse) / 15;
    return integrate(traverse, from, width / 2, left, depth + 1) +
           integrate(traverse, from + width / 2, width / 2, right, depth + 1);
}

static void name_columns(const Post *post, const Layer *layer, Chart *chart)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    if (chart->table.names.count > 0)
        return;
    for (int k = 0; k <= snapshot->dim; k++)
        string_list_add(&chart->table.names, string_copy(phrase_choice("distance|x|y|z", k).text));
    const Phrase name = layer->component == COMPONENT_NORMAL ? phrase_format("normal")
                                                             : layer_scalar(layer, snapshot, NULL);
    string_list_add(&chart->table.names, string_copy(name.text));
    chart->first_curve = snapshot->dim + 1;
    chart->y_title = layer_label(layer, snapshot);
    chart->result_name = "integral";
}

static void add_row(Chart *chart, double distance, Vector x, double value)
{
    double *row = data_table_add_row(&chart->table);
    row[0] = distance;
    memcpy(row + 1, x.x, (size_t)(chart->first_curve - 1) * sizeof *row);
    row[chart->first_curve] = isfinite(value) ? value : NAN;
}

bool chart_add_line(Post *post, const Layer *layer, Line line, Chart *chart, Error *error)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    const Vector normal = line_normal(line);
    Traverse traverse = {
        post, post_quantity(post, layer_scalar(layer, snapshot, &normal).text, error), line, 0, 0};
    if (!traverse.quantity)
        return false;
    name_columns(post, layer, chart);
    const int count = (int)post->plot.numbers[NUMBER_PROFILE_POINTS];
    const double length = vector_distance(line.ends[0], line.ends[1]);
    double largest = -1;
    for (int k = 0; k < count; k++) {
        const double part = k / (count - 1.0), value = value_along(&traverse, part);
        add_row(chart, part * length, point_along(line, part), value);
        largest = isfinite(value) ? fmax(largest, fabs(value)) : largest;
    }
    if (largest < 0)
        return error_input(
            error, post->dataset->name, 0,
            "the line from %s to %s is outside the mesh, or where the quantity has no "
            "value; choose another with 'line'",
            place_of_point(snapshot->dim, line.ends[0].x).text,
            place_of_point(snapshot->dim, line.ends[1].x).text);
    traverse.tolerance = TOLERANCE * largest;
    traverse.samples = 0;
    const double width = 1.0 / FIRST_INTERVALS;
    for (int k = 0; k < FIRST_INTERVALS; k++) {
        const double f[3] = {integrand(&traverse, k * width),
                             integrand(&traverse, (k + 0.5) * width),
                             integrand(&traverse, (k + 1) * width)};
        chart->result += length * integrate(&traverse, k * width, width, f, 0);
    }
    return true;
}

Line profile_line(const Post *post)
{
    const Plot *plot = &post->plot;
    if (plot->line_count > 0)
        return plot->lines[plot->line_count - 1];
    Line line = {{post_point(post), post_point(post)}};
    line.ends[0].x[0] = post->dataset->snapshot->low[0];
    line.ends[1].x[0] = post->dataset->snapshot->high[0];
    return line;
}

/* The angle starts from x, or about x from y, and is continuous along the line. */
static bool add_line_abscissa(Post *post, Line line, int count, Abscissa *abscissa, Error *error)
{
    const Course *course = &post->plot.layer.course;
    Snapshot *snapshot = post->dataset->snapshot;
    const Vector axis = snapshot->dim == 2 ? (Vector){{0, 0, 1}} : course->axis;
    if (vector_length(axis) == 0 &&
        (abscissa_uses(abscissa, GIVEN_ANGLE) || abscissa_uses(abscissa, GIVEN_RADIUS)))
        return error_input(
            error, NULL, 0,
            "an angle or a radius along a line needs an axis; give it with 'about X,Y,Z axis=x'");
    const Vector zero = {{fabs(axis.x[0]) < 0.9, fabs(axis.x[0]) >= 0.9}},
                 quarter = vector_cross(axis, zero);
    const bool about_axis = dataset_is_axisymmetric(post->dataset) && !course->has_centre;
    double *givens = abscissa->givens;
    for (int k = 0; abscissa->quantity && k < count; k++) {
        const double part = k / (count - 1.0);
        const Vector x = point_along(line, part), arm = vector_minus(x, course->centre);
        const double angle =
            180 / M_PI *
            atan2(vector_dot(arm, quarter), vector_dot(arm, vector_cross(quarter, axis)));
        givens[GIVEN_DISTANCE] = part * vector_distance(line.ends[0], line.ends[1]);
        givens[GIVEN_ANGLE] =
            k == 0 ? angle : givens[GIVEN_ANGLE] + remainder(angle - givens[GIVEN_ANGLE], 360);
        givens[GIVEN_RADIUS] = about_axis ? x.x[1] : vector_length(vector_cross(arm, axis));
        abscissa_add(abscissa, quantity_at_location(abscissa->quantity,
                                                    snapshot_locate(snapshot, x, ON_MESH)));
    }
    return true;
}

static bool chart_of_line(Post *post, Abscissa *abscissa, Chart *chart, Error *error)
{
    const int dim = post->dataset->snapshot->dim;
    const Line line = profile_line(post);
    chart->x_title = phrase_format("Distance along the line");
    chart->caption = phrase_format("from %s to %s", place_of_point(dim, line.ends[0].x).text,
                                   place_of_point(dim, line.ends[1].x).text);
    for (int c = 0, moving = 0; c < dim; c++) {
        moving += line.ends[0].x[c] != line.ends[1].x[c];
        if (line.ends[0].x[c] == line.ends[1].x[c])
            chart->place =
                phrase_format("%s%s%c = %g", chart->place.text, *chart->place.text ? ", " : "",
                              "xyz"[c], line.ends[0].x[c]);
        if (c == dim - 1 && moving > 1)
            chart->place = chart->caption;
    }
    return chart_add_line(post, &post->plot.layer, line, chart, error) &&
           add_line_abscissa(post, line, chart->table.row_count, abscissa, error);
}

static bool chart_of_walls(Post *post, const Site *site, Quantity *quantity, Abscissa *abscissa,
                           Chart *chart, Error *error)
{
    const Layer *layer = &post->plot.layer;
    const Snapshot *snapshot = post->dataset->snapshot;
    name_columns(post, layer, chart);
    if (!site_check(post, site, error) ||
        !chart_add_walls(post, site, quantity, abscissa, chart, error))
        return false;
    Summary summary = {.integral = chart->result};
    if (snapshot->dim == 2 &&
        !site_summarise(post, site, layer_scalar(layer, snapshot, NULL).text, &summary, error))
        return false;
    chart->result = summary.integral;
    return true;
}

/* In 3-D a profile is along a line, unless a plane cuts the walls or the quantity is nowhere else.
 */
static bool follows_walls(const Post *post, const Quantity *quantity, Site *site)
{
    const Plot *plot = &post->plot;
    const bool cut = vector_length(plot->layer.course.cut_normal) > 0;
    *site = site_for(&plot->layer.site, quantity);
    if (post->dataset->snapshot->dim == 2)
        return site_is_of_faces(site);
    if (cut && !site_is_of_faces(site))
        *site = (Site){.kind = SITE_WALLS};
    if (cut || plot->line_count > 0 || plot->has_point || !site_is_of_faces(site))
        return cut;
    if (!quantity_needs_face(quantity))
        dataset_note(post->dataset,
                     "Note: this profile is along a line through the middle; for one "
                     "along the walls, choose a plane with 'cut'");
    return quantity_needs_face(quantity);
}

bool chart_of_profile(Post *post, Chart *chart, Error *error)
{
    const Layer *layer = &post->plot.layer;
    Quantity *quantity =
        post_quantity(post, layer_scalar(layer, post->dataset->snapshot, NULL).text, error);
    Abscissa abscissa = {0};
    Site site;
    const bool ok = quantity && abscissa_open(post, layer->course.against, &abscissa, error) &&
                    (follows_walls(post, quantity, &site)
                         ? chart_of_walls(post, &site, quantity, &abscissa, chart, error)
                         : chart_of_line(post, &abscissa, chart, error)) &&
                    abscissa_apply(&abscissa, chart, error);
    abscissa_close(&abscissa);
    post_pass_on_note(post);
    return ok;
}
