#include "postnek/quantities/space_mean.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "postnek/data/constants.h"
#include "postnek/data/sides.h"
#include "postnek/quantities/track.h"

static bool read_axis(const SourceCall *call, int *axis, Error *error)
{
    const int dim = call->dataset->snapshot->dim;
    for (*axis = 0; *axis < dim; ++*axis)
        if (text_equal(call->arguments[1], phrase_choice("x|y|z", *axis).text))
            return true;
    return error_input(error, NULL, 0, "%s: '%s' is no direction here; write %s", call->name,
                       call->arguments[1], dim == 2 ? "x or y" : "x, y or z");
}

/* Planes ----------------------------------------------------------------------------------------
 *
 * The mean is worked out on the Gauss points of each layer of the mesh, and interpolated. */

typedef struct {
    const Snapshot *snapshot;
    int axis, layers;
    Rule gauss;
    double *ends;  /* [layers + 1] */
    double *means; /* [layer][point] */
} PlaneMean;

static void destroy_planes(void *self)
{
    PlaneMean *mean = self;
    free(mean->ends);
    free(mean->means);
    free(mean);
}

static void planes_on_cloud(void *self, FaceRef place, const Cloud *cloud, double *values)
{
    const PlaneMean *mean = self;
    const Snapshot *snapshot = mean->snapshot;
    const double *x = snapshot_values(snapshot, STORED_COORDINATES, mean->axis, place.element);
    const double middle = (x[0] + x[snapshot->nodes - 1]) / 2, *ends = mean->ends;
    cloud_sample(cloud, x, values);
    for (int p = 0, layer = 0; p < cloud->count; p++) {
        /* At a step, a point takes its own element's side. */
        const double inner = values[p] + 1e-4 * (middle - values[p]);
        while (layer > 0 && inner < ends[layer])
            layer--;
        while (layer + 1 < mean->layers && inner > ends[layer + 1])
            layer++;
        double basis[MAX_RULE_POINTS];
        rule_basis(&mean->gauss,
                   2 * (values[p] - ends[layer]) / (ends[layer + 1] - ends[layer]) - 1, basis,
                   NULL);
        values[p] = 0;
        for (int k = 0; k < mean->gauss.n; k++)
            values[p] += basis[k] * mean->means[layer * mean->gauss.n + k];
    }
}

/* A quantity of the walls is averaged over them. */
static void fill_planes(Dataset *dataset, const Integrand *integrand, const char *key,
                        PlaneMean *mean)
{
    Sections sections = {0};
    sections.direction.x[mean->axis] = 1;
    FaceRef *walls = quantity_needs_face(integrand->quantity)
                         ? dataset_list_sides(dataset, SIDE_WALL, "", &sections.place_count)
                         : NULL;
    sections.places = walls;
    mean->layers = sections_find_layers(dataset, &sections, &mean->ends) - 1;
    mean->means = store_get(dataset->store, key, NULL);
    if (!mean->means && mean->layers > 0) {
        const int n = mean->gauss.n, count = mean->layers * n;
        Moments *moments = NEW_ARRAY(Moments, count);
        mean->means = NEW_ARRAY(double, count);
        for (int k = 0; k < count; k++) {
            const double *ends = mean->ends + k / n;
            mean->means[k] = ends[0] + (ends[1] - ends[0]) * (mean->gauss.points[k % n] + 1) / 2;
        }
        sections_integrate(dataset, &sections, integrand, count, mean->means, moments);
        for (int k = 0; k < count; k++)
            mean->means[k] = moments_mean(&moments[k]);
        store_put(dataset->store, key, mean->means, (size_t)count);
        free(moments);
    }
    free(walls);
}

bool plane_mean_create(const SourceCall *call, Source *source, Error *error)
{
    Dataset *dataset = call->dataset;
    const char *weight = call->count == 3 ? call->arguments[2] : "1";
    PlaneMean *mean = NEW(PlaneMean);
    Integrand integrand = {0};
    mean->snapshot = dataset->snapshot;
    mean->gauss = rule_gauss((int)fmin(dataset->snapshot->rule.n + 1, MAX_RULE_POINTS));
    bool ok =
        read_axis(call, &mean->axis, error) && dataset_find_sides(dataset, error) &&
        (integrand.quantity = call->make(dataset, call->arguments[0], call->constants, error)) &&
        (integrand.weight = call->make(dataset, weight, call->constants, error));
    if (ok) {
        char *text = string_format("planes %d %d %a %a %s, %s", dataset->current, mean->axis,
                                   dataset->average_span[0], dataset->average_span[1],
                                   call->arguments[0], weight);
        char *key = constants_key(call->constants, text);
        fill_planes(dataset, &integrand, key, mean);
        free(text);
        free(key);
        ok = mean->layers > 0 ||
             error_input(error, dataset->name, 0,
                         "the planes across %s cut no wall; choose another direction",
                         call->arguments[1]);
    }
    quantity_destroy(integrand.quantity);
    quantity_destroy(integrand.weight);
    if (ok)
        *source = (Source){mean, false, 0, NULL, planes_on_cloud, .destroy = destroy_planes};
    else
        destroy_planes(mean);
    return ok;
}

/* Lines -----------------------------------------------------------------------------------------
 *
 * In a mesh that is extruded along the axis, the elements of a column share their lines of nodes,
 * and the GLL rule gives the means. In any other, each node's line is followed through the mesh. */

typedef struct {
    Dataset *dataset;
    Quantity *quantity;
    int axis;
    bool *known;    /* [element] */
    double *values; /* [element][node] */
} LineMean;

static void destroy_lines(void *self)
{
    LineMean *mean = self;
    quantity_destroy(mean->quantity);
    free(mean->known);
    free(mean->values);
    free(mean);
}

static Moments follow_line(const LineMean *mean, Vector x)
{
    const Snapshot *snapshot = mean->dataset->snapshot;
    Track track = {.origin = x};
    track.origin.x[mean->axis] = snapshot->low[mean->axis];
    track.a.x[mean->axis] = snapshot->high[mean->axis] - snapshot->low[mean->axis];
    return track_integrate(mean->dataset, track, NULL, &(Integrand){.quantity = mean->quantity});
}

static double distance_across(const LineMean *mean, Vector a, Vector b)
{
    a.x[mean->axis] = b.x[mean->axis];
    return vector_distance(a, b);
}

/* The element's direction whose lines all run along the axis, or -1. */
static int extruded_direction(const LineMean *mean, int element, double tolerance)
{
    const Snapshot *snapshot = mean->dataset->snapshot;
    const int n = snapshot->rule.n;
    for (int d = 0; d < snapshot->dim; d++) {
        bool straight = true;
        for (int p = 0; straight && p < snapshot->nodes; p++) {
            const int foot = p - p / node_stride(n, d) % n * node_stride(n, d);
            straight = distance_across(mean, snapshot_node(snapshot, element, p),
                                       snapshot_node(snapshot, element, foot)) <= tolerance;
        }
        if (straight)
            return d;
    }
    return -1;
}

typedef struct {
    int count;
    FaceRef *members;       /* [count]: the face by which the column enters each */
    int *lines;             /* [count][face node]: which line of the column each node's is */
    double *sums, *lengths; /* [line] */
} Column;

/* Adds the elements from `entry` on, whose face nodes are on these lines. False if one of them is
 * not extruded. */
static bool climb(const LineMean *mean, Column *column, FaceRef entry, int *lines, double tolerance)
{
    const Snapshot *snapshot = mean->dataset->snapshot;
    const int n = snapshot->rule.n, count = snapshot->nodes / n;
    for (;;) {
        if (extruded_direction(mean, entry.element, tolerance) != entry.face / 2)
            return false;
        column->members = memory_grow(column->members, (size_t)column->count, sizeof entry);
        column->lines =
            memory_grow(column->lines, (size_t)column->count, (size_t)count * sizeof *lines);
        int *own = column->lines + (size_t)column->count * (size_t)count;
        memcpy(own, lines, (size_t)count * sizeof *lines);
        column->members[column->count++] = entry;
        const FaceLink link =
            mean->dataset->topology->elements[entry.element].neighbour[entry.face ^ 1];
        if (link.element < 0)
            return true;
        for (int p = 0; p < count; p++)
            lines[topology_orient_node(link.orientation, n, p)] = own[p];
        entry = (FaceRef){link.element, link.face};
    }
}

/* The face at one end of the element's column; its element is -1 if there is no such column. */
static FaceRef find_foot(const LineMean *mean, int element, double tolerance)
{
    FaceRef face = {element, 2 * extruded_direction(mean, element, tolerance)};
    while (face.face >= 0 && extruded_direction(mean, face.element, tolerance) == face.face / 2) {
        const FaceLink link = mean->dataset->topology->elements[face.element].neighbour[face.face];
        if (link.element < 0)
            return face;
        face = (FaceRef){link.element, link.face ^ 1};
    }
    return (FaceRef){-1, -1};
}

static void sum_column(const LineMean *mean, const Column *column)
{
    Snapshot *snapshot = mean->dataset->snapshot;
    const int n = snapshot->rule.n, count = snapshot->nodes / n;
    double *values = NEW_ARRAY(double, snapshot->nodes);
    for (int k = 0; k < column->count; k++) {
        const int element = column->members[k].element, d = column->members[k].face / 2;
        quantity_at_nodes(mean->quantity, (FaceRef){element, -1}, values);
        snapshot_enter(snapshot, element);
        for (int p = 0; p < count; p++)
            for (int i = 0; i < n; i++) {
                const int node = node_at(n, d, i, p % n, p / n),
                          line = column->lines[k * count + p];
                const double length = snapshot->rule.weights[i] /
                                      fabs(snapshot_metric(snapshot, d, node).x[mean->axis]);
                column->sums[line] += length * values[node];
                column->lengths[line] += length;
            }
    }
    free(values);
}

/* A column that ends at a body, with more of the mesh beyond, is not the whole line. */
static bool is_whole(const LineMean *mean, const Column *column)
{
    const Snapshot *snapshot = mean->dataset->snapshot;
    const int n = snapshot->rule.n, line = snapshot->dim == 3 ? n / 2 * (n + 1) : n / 2;
    const double whole = snapshot->high[mean->axis] - snapshot->low[mean->axis];
    const FaceRef foot = column->members[0];
    if (column->lengths[line] > (1 - 1e-5) * whole)
        return true;
    const Vector x = snapshot_node(snapshot, foot.element, face_node(n, foot.face, line));
    return follow_line(mean, x).size < column->lengths[line] + 1e-4 * whole;
}

static void try_column(LineMean *mean, int element)
{
    const Snapshot *snapshot = mean->dataset->snapshot;
    const int n = snapshot->rule.n, count = snapshot->nodes / n;
    const double tolerance = (snapshot->header.word_size == sizeof(double) ? 1e-9 : 3e-7) *
                             (snapshot_size(snapshot) + vector_length(vector_from(snapshot->low)));
    const FaceRef foot = find_foot(mean, element, tolerance);
    Column column = {.sums = NEW_ARRAY(double, count), .lengths = NEW_ARRAY(double, count)};
    int *lines = NEW_ARRAY(int, count);
    for (int p = 0; p < count; p++)
        lines[p] = p;
    bool ok = foot.element >= 0 && climb(mean, &column, foot, lines, tolerance);
    if (ok)
        sum_column(mean, &column);
    ok = ok && is_whole(mean, &column);
    for (int k = 0; ok && k < column.count; k++) {
        const FaceRef member = column.members[k];
        double *values = mean->values + (size_t)member.element * (size_t)snapshot->nodes;
        for (int p = 0; p < count * n; p++) {
            const int on_face = p / n, line = column.lines[k * count + on_face];
            values[node_at(n, member.face / 2, p % n, on_face % n, on_face / n)] =
                column.sums[line] / column.lengths[line];
        }
        mean->known[member.element] = true;
    }
    free(lines);
    free(column.members);
    free(column.lines);
    free(column.sums);
    free(column.lengths);
}

static const double *lines_nodal(void *self, FaceRef place)
{
    LineMean *mean = self;
    if (!mean->known[place.element])
        try_column(mean, place.element);
    const size_t nodes = (size_t)mean->dataset->snapshot->nodes;
    return mean->known[place.element] ? mean->values + (size_t)place.element * nodes : NULL;
}

static void lines_on_cloud(void *self, FaceRef place, const Cloud *cloud, double *values)
{
    const LineMean *mean = self;
    Vector x[CLOUD_POINTS];
    cloud_positions(cloud, mean->dataset->snapshot, place.element, x);
    for (int p = 0; p < cloud->count; p++) {
        const Moments moments = follow_line(mean, x[p]);
        /* A line that only touches the mesh has the value of that point. */
        values[p] = moments.size > 0 ? moments_mean(&moments)
                                     : quantity_at(mean->quantity, place, cloud->r[p]);
    }
}

bool line_mean_create(const SourceCall *call, Source *source, Error *error)
{
    Dataset *dataset = call->dataset;
    const size_t elements = (size_t)dataset->snapshot->element_count;
    int axis = 0;
    if (!read_axis(call, &axis, error) || !dataset_find_sides(dataset, error))
        return false;
    if (dataset->snapshot->dim == 2) { /* where a line is a plane */
        SourceCall across = *call;
        across.arguments = (char *[]){call->arguments[0], (char[2]){axis == 0 ? 'y' : 'x'}};
        across.count = 2;
        return plane_mean_create(&across, source, error);
    }
    Quantity *quantity = call->make(dataset, call->arguments[0], call->constants, error);
    if (!quantity)
        return false;
    LineMean *mean = NEW(LineMean);
    *mean = (LineMean){dataset, quantity, axis, NEW_ARRAY(bool, elements),
                       NEW_ARRAY(double, elements *(size_t)dataset->snapshot->nodes)};
    if (quantity_needs_face(quantity)) {
        destroy_lines(mean);
        return error_input(error, NULL, 0,
                           "linemean: %s exists only on walls; average it there with planemean",
                           call->arguments[0]);
    }
    *source = (Source){mean, false, 0, lines_nodal, lines_on_cloud, .destroy = destroy_lines};
    return true;
}
