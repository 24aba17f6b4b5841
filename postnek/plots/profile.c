#include "postnek/plots/profile.h"

#include <string.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "postnek/plots/site.h"

enum { FIRST_INTERVALS = 64, DEEPEST = 24, MOST_SAMPLES = 40000, SIDE_POINTS = 24 };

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

/* Along the boundary --------------------------------------------------------------------------- */

/* Going anticlockwise round an element, sides r+ and s- run with their coordinate. */
static bool runs_forwards(FaceRef side)
{
    return side.face == 1 || side.face == 2;
}

static int vertex_of(const Topology *topology, FaceRef side, bool last)
{
    return topology->elements[side.element]
        .vertex[face_node(2, side.face, last == runs_forwards(side))];
}

static void add_side(const Snapshot *snapshot, Quantity *quantity, FaceRef side, Chart *chart,
                     double *distance)
{
    Vector previous = {{0}};
    for (int k = 0; k <= SIDE_POINTS; k++) {
        double r[3] = {0};
        r[side.face / 2] = side.face % 2 ? 1 : -1;
        r[1 - side.face / 2] = (runs_forwards(side) ? 1 : -1) * (2.0 * k / SIDE_POINTS - 1);
        const Vector x = snapshot_vector_at(snapshot, STORED_COORDINATES, side.element, r);
        *distance += k > 0 ? vector_distance(x, previous) : 0;
        add_row(chart, *distance, x, quantity_at(quantity, side, r));
        previous = x;
    }
}

/* Where the next chain of sides starts: at an open end if there is one, and as far left as can be.
 */
static bool find_start(const Dataset *dataset, const Site *site, const bool *waiting,
                       const bool *entered, FaceRef *start)
{
    const Snapshot *snapshot = dataset->snapshot;
    const int n = snapshot->rule.n;
    double minimum = INFINITY;
    for (FaceRef side = {0, -1}; site_next_face(dataset, site, &side);) {
        const Vector x = snapshot_node(snapshot, side.element,
                                       face_node(n, side.face, runs_forwards(side) ? 0 : n - 1));
        const double rank =
            x.x[0] + 1e-5 * x.x[1] +
            2 * snapshot_size(snapshot) * entered[vertex_of(dataset->topology, side, false)];
        if (waiting[4 * side.element + side.face] && rank < minimum) {
            minimum = rank;
            *start = side;
        }
    }
    return minimum < INFINITY;
}

/* The sides are chained with the mesh on their left. */
static void add_boundary(const Dataset *dataset, const Site *site, Quantity *quantity, Chart *chart)
{
    const Topology *topology = dataset->topology;
    FaceRef *leaving = NEW_ARRAY(FaceRef, topology->vertex_count);
    bool *entered = NEW_ARRAY(bool, topology->vertex_count);
    bool *waiting = NEW_ARRAY(bool, 4 * topology->element_count);
    FaceRef side = {0, -1};
    while (site_next_face(dataset, site, &side)) {
        leaving[vertex_of(topology, side, false)] = side;
        entered[vertex_of(topology, side, true)] = waiting[4 * side.element + side.face] = true;
    }
    for (double distance = 0; find_start(dataset, site, waiting, entered, &side);) {
        for (int at = vertex_of(topology, side, false);
             waiting[4 * side.element + side.face] && vertex_of(topology, side, false) == at;
             side = leaving[at]) {
            waiting[4 * side.element + side.face] = false;
            add_side(dataset->snapshot, quantity, side, chart, &distance);
            at = vertex_of(topology, side, true);
        }
        add_row(chart, distance, (Vector){{0}}, NAN);
    }
    free(leaving);
    free(entered);
    free(waiting);
}

static bool chart_of_boundary(Post *post, const Site *site, Chart *chart, Error *error)
{
    const Layer *layer = &post->plot.layer;
    const Phrase text = layer_scalar(layer, post->dataset->snapshot, NULL);
    Quantity *quantity = post_quantity(post, text.text, error);
    Summary summary;
    if (!quantity || !site_check(post, site, error) ||
        !site_summarise(post, site, text.text, &summary, error))
        return false;
    name_columns(post, layer, chart);
    add_boundary(post->dataset, site, quantity, chart);
    chart->result = summary.integral;
    chart->x_title =
        phrase_format("Distance along %s", *site->text                ? site->text
                                           : site->kind == SITE_WALLS ? "the walls"
                                                                      : "the boundaries");
    chart->caption =
        phrase_format("from %s", place_of_point(2, data_table_row(&chart->table, 0) + 1).text);
    return true;
}

bool chart_of_profile(Post *post, Chart *chart, Error *error)
{
    const Plot *plot = &post->plot;
    const Snapshot *snapshot = post->dataset->snapshot;
    const Quantity *quantity =
        post_quantity(post, layer_scalar(&plot->layer, snapshot, NULL).text, error);
    if (!quantity)
        return false;
    const Site site = site_for(&plot->layer.site, quantity);
    if (snapshot->dim == 2 && site_is_of_faces(&site))
        return chart_of_boundary(post, &site, chart, error);
    Line line = {{post_point(post), post_point(post)}};
    line.ends[0].x[0] = snapshot->low[0];
    line.ends[1].x[0] = snapshot->high[0];
    if (plot->line_count > 0)
        line = plot->lines[plot->line_count - 1];
    chart->x_title = phrase_format("Distance along the line");
    chart->caption =
        phrase_format("from %s to %s", place_of_point(snapshot->dim, line.ends[0].x).text,
                      place_of_point(snapshot->dim, line.ends[1].x).text);
    return chart_add_line(post, &plot->layer, line, chart, error);
}
