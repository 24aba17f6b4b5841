#include "postnek/data/snapshot.h"

#include <string.h>

#include "base/memory.h"
#include "mesh/shape.h"
#include "sem/basis/element.h"

static Snapshot *snapshot_create(const FieldHeader *header)
{
    Snapshot *snapshot = NEW(Snapshot);
    const int n = header->n, nodes = field_header_nodes(header);
    *snapshot = (Snapshot){.header = *header,
                           .dim = header->dim,
                           .nodes = nodes,
                           .element_count = header->element_count,
                           .rule = rule_gll(n),
                           .derivative = NEW_ARRAY(double, n *n),
                           .metric_element = -1,
                           .metrics = NEW_ARRAY(double, 9 * nodes),
                           .jacobian = NEW_ARRAY(double, nodes),
                           .work = NEW_ARRAY(double, nodes)};
    double *values = NEW_ARRAY(double, n *n);
    rule_matrices(&snapshot->rule, &snapshot->rule, values, snapshot->derivative);
    free(values);
    return snapshot;
}

void snapshot_destroy(Snapshot *snapshot)
{
    if (!snapshot)
        return;
    for (int quantity = 0; quantity < MAX_STORED; quantity++)
        free(snapshot->stored[quantity]);
    locator_destroy(snapshot->locator);
    free(snapshot->derivative);
    free(snapshot->metrics);
    free(snapshot->jacobian);
    free(snapshot->work);
    free(snapshot->stream_function);
    free(snapshot->properties_path);
    snapshot_destroy(snapshot->properties);
    free(snapshot);
}

static double *values_of(const Snapshot *snapshot, int quantity, int component, int element)
{
    const size_t components = quantity <= STORED_VELOCITY ? (size_t)snapshot->dim : 1;
    return snapshot->stored[quantity] +
           ((size_t)element * components + (size_t)component) * (size_t)snapshot->nodes;
}

const double *snapshot_values(const Snapshot *snapshot, int quantity, int component, int element)
{
    return values_of(snapshot, quantity, component, element);
}

Vector snapshot_node(const Snapshot *snapshot, int element, int node)
{
    return node_position(snapshot->dim, snapshot->nodes,
                         values_of(snapshot, STORED_COORDINATES, 0, element), node);
}

static void find_bounds(Snapshot *snapshot)
{
    for (int c = 0; c < snapshot->dim; c++) {
        double low = INFINITY, high = -INFINITY;
        for (int element = 0; element < snapshot->element_count; element++) {
            const double *x = values_of(snapshot, STORED_COORDINATES, c, element);
            for (int p = 0; p < snapshot->nodes; p++) {
                low = x[p] < low ? x[p] : low;
                high = x[p] > high ? x[p] : high;
            }
        }
        snapshot->low[c] = low;
        snapshot->high[c] = high;
    }
}

double snapshot_size(const Snapshot *snapshot)
{
    return vector_distance(vector_from(snapshot->low), vector_from(snapshot->high));
}

static void make_room(Snapshot *snapshot, int quantity)
{
    snapshot->header.has[quantity] = true;
    snapshot->stored[quantity] =
        NEW_ARRAY(double, (size_t)snapshot->element_count *(size_t)snapshot->nodes *(
                              size_t)field_header_components(&snapshot->header, quantity));
}

/* The file may be of another order, or hold the pressure on the Gauss points. */
static bool read_quantity(Snapshot *snapshot, const FieldFile *file, int quantity, Error *error)
{
    const FieldHeader *header = field_file_header(file);
    const size_t count = (size_t)snapshot->element_count,
                 nodes = (size_t)field_header_nodes(header);
    const Rule from = field_header_rule(header, quantity);
    Resampler *resampler = resampler_create(snapshot->dim, &from, &snapshot->rule);
    double *values = NEW_ARRAY(double, count *nodes);
    int *elements = NEW_ARRAY(int, count);
    for (size_t k = 0; k < count; k++)
        elements[k] = (int)k;
    make_room(snapshot, quantity);
    bool ok = true;
    for (int c = 0; ok && c < field_header_components(header, quantity); c++) {
        ok = field_file_read(file, quantity, c, (int)count, elements, values, error);
        for (size_t k = 0; ok && k < count; k++)
            resampler_apply(resampler, values + k * nodes,
                            values_of(snapshot, quantity, c, (int)k));
    }
    if (ok && quantity == STORED_COORDINATES)
        find_bounds(snapshot);
    free(elements);
    free(values);
    resampler_destroy(resampler);
    return ok;
}

static FieldFile *open_entry(const DumpEntry *entry, Error *error)
{
    FieldFile *file = dump_entry_open(entry, error);
    const int n = file ? field_file_header(file)->n : 0;
    if (!file || (n >= 2 && n <= MAX_RULE_POINTS))
        return file;
    error_input(error, entry->path, 0, "has %d points per direction; post can show 2 to %d", n,
                MAX_RULE_POINTS);
    field_file_close(file);
    return NULL;
}

Snapshot *snapshot_read(const DumpEntry *entry, Error *error)
{
    FieldFile *file = open_entry(entry, error);
    const bool fits = file && memory_check(field_header_bytes(field_file_header(file)), entry->path,
                                           "use a larger machine", error);
    Snapshot *snapshot = fits ? snapshot_create(field_file_header(file)) : NULL;
    for (int quantity = 0; snapshot && quantity < MAX_STORED; quantity++)
        if (snapshot->header.has[quantity] && !read_quantity(snapshot, file, quantity, error)) {
            snapshot_destroy(snapshot);
            snapshot = NULL;
        }
    field_file_close(file);
    return snapshot;
}

bool snapshot_take_coordinates(Snapshot *snapshot, const DumpEntry *entry, Error *error)
{
    FieldFile *file = open_entry(entry, error);
    bool ok = file != NULL;
    if (ok && (!field_file_header(file)->has[STORED_COORDINATES] ||
               field_file_header(file)->dim != snapshot->dim))
        ok = error_input(error, entry->path, 0, "has just been replaced; try 'reload'");
    ok = ok && read_quantity(snapshot, file, STORED_COORDINATES, error);
    field_file_close(file);
    return ok;
}

bool snapshot_take_mesh(Snapshot *snapshot, const Mesh *mesh, Error *error)
{
    Shapes *shapes = shapes_create(mesh, error);
    if (!shapes)
        return false;
    make_room(snapshot, STORED_COORDINATES);
    for (int element = 0; element < snapshot->element_count; element++)
        shapes_evaluate(shapes, element, snapshot->rule.n, snapshot->rule.points,
                        values_of(snapshot, STORED_COORDINATES, 0, element));
    shapes_destroy(shapes);
    find_bounds(snapshot);
    return true;
}

Snapshot *snapshot_gather(const Comm *comm, const FieldHeader *header, const FieldSource *source)
{
    enum { AT_ONCE = 1 << 20 };
    Snapshot *snapshot = snapshot_create(header);
    for (int quantity = 0; quantity < MAX_STORED; quantity++) {
        const int components = field_header_components(header, quantity);
        if (components == 0)
            continue;
        make_room(snapshot, quantity);
        for (int k = 0; k < source->count; k++)
            for (int c = 0; c < components; c++)
                source->fill(source->context, quantity, c, k,
                             values_of(snapshot, quantity, c, source->elements[k]));
        /* Each element is 0 on all ranks but one. */
        const size_t total = (size_t)snapshot->element_count * components * snapshot->nodes;
        for (size_t done = 0; done < total; done += AT_ONCE)
            comm_sum(comm, snapshot->stored[quantity] + done,
                     total - done < AT_ONCE ? (int)(total - done) : AT_ONCE);
    }
    if (header->has[STORED_COORDINATES])
        find_bounds(snapshot);
    return snapshot;
}

Snapshot *snapshot_of_mesh(const Mesh *mesh, int n, Error *error)
{
    Snapshot *snapshot = snapshot_create(
        &(FieldHeader){.dim = mesh->dim, .n = n, .element_count = mesh->element_count});
    if (snapshot_take_mesh(snapshot, mesh, error))
        return snapshot;
    snapshot_destroy(snapshot);
    return NULL;
}

Mesh *snapshot_corner_mesh(const Snapshot *snapshot)
{
    const int n = snapshot->rule.n, last = n - 1;
    Mesh *mesh = mesh_create(snapshot->dim, snapshot->element_count);
    for (int element = 0; element < mesh->element_count; element++)
        for (int corner = 0; corner < 1 << mesh->dim; corner++) {
            const int node =
                node_at(n, 0, corner % 2 * last, corner / 2 % 2 * last, corner / 4 * last);
            const Vector x = snapshot_node(snapshot, element, node);
            memcpy(mesh->elements[element].corner[corner], x.x, sizeof x.x);
        }
    return mesh;
}

size_t snapshot_face_start(const Snapshot *snapshot, FaceRef face)
{
    return ((size_t)face.element * 2 * snapshot->dim + face.face) *
           (size_t)(snapshot->nodes / snapshot->rule.n);
}

void snapshot_spread_face(const Snapshot *snapshot, const double *on_faces, FaceRef face,
                          double *values)
{
    const int n = snapshot->rule.n;
    for (int k = 0; k < snapshot->nodes / n; k++)
        for (int along = 0; along < n; along++)
            values[node_at(n, face.face / 2, along, k % n, k / n)] =
                face.face < 0 ? NAN : on_faces[snapshot_face_start(snapshot, face) + k];
}

Vector snapshot_vector_at(const Snapshot *snapshot, int quantity, int element, const double r[3])
{
    PointBasis basis;
    point_basis_set(&basis, snapshot->dim, &snapshot->rule, r);
    Vector vector = {{0}};
    for (int c = 0; c < snapshot->dim; c++)
        vector.x[c] =
            point_basis_apply(&basis, VALUE_ITSELF, values_of(snapshot, quantity, c, element), 1);
    return vector;
}

static const double *positions_of(void *snapshot, int element)
{
    return values_of(snapshot, STORED_COORDINATES, 0, element);
}

Location snapshot_locate(Snapshot *snapshot, Vector x, double slack)
{
    if (!snapshot->locator)
        snapshot->locator = locator_create(snapshot->dim, &snapshot->rule, snapshot->element_count,
                                           positions_of, snapshot);
    Location location = locator_find(snapshot->locator, x.x);
    if (!(location.miss <= slack))
        location.element = -1;
    return location;
}

Location snapshot_locate_near(Snapshot *snapshot, Vector x, double slack, Location near)
{
    if (near.element >= 0)
        near = locator_follow(snapshot->locator, near, x.x);
    return near.element >= 0 && near.miss <= fmin(slack, 1e-9)
               ? near
               : snapshot_locate(snapshot, x, slack);
}

static void reference_derivative(const Snapshot *snapshot, const double *u, int direction,
                                 double *du)
{
    const int n = snapshot->rule.n, stride = node_stride(n, direction);
    for (int block = 0; block < snapshot->nodes; block += n * stride)
        for (int i = 0; i < n; i++)
            for (int within = block; within < block + stride; within++) {
                double sum = 0;
                for (int j = 0; j < n; j++)
                    sum += snapshot->derivative[i * n + j] * u[within + j * stride];
                du[within + i * stride] = sum;
            }
}

double tangents_invert(const Vector tangents[3], Vector gradients[3])
{
    const double jacobian = vector_dot(tangents[0], vector_cross(tangents[1], tangents[2]));
    for (int d = 0; d < 3; d++)
        gradients[d] =
            vector_scaled(1 / jacobian, vector_cross(tangents[(d + 1) % 3], tangents[(d + 2) % 3]));
    return jacobian;
}

Vector snapshot_metric(const Snapshot *snapshot, int direction, int node)
{
    return node_position(snapshot->dim, snapshot->nodes,
                         snapshot->metrics + 3 * direction * snapshot->nodes, node);
}

void snapshot_enter(Snapshot *snapshot, int element)
{
    if (snapshot->metric_element == element)
        return;
    snapshot->metric_element = element;
    const int dim = snapshot->dim, nodes = snapshot->nodes;
    /* The metrics hold the tangents first. */
    for (int d = 0; d < dim; d++)
        for (int c = 0; c < dim; c++)
            reference_derivative(snapshot, values_of(snapshot, STORED_COORDINATES, c, element), d,
                                 snapshot->metrics + (3 * d + c) * nodes);
    for (int p = 0; p < nodes; p++) {
        Vector tangents[3] = {[2] = {{0, 0, 1}}}, gradients[3];
        for (int d = 0; d < dim; d++)
            tangents[d] = snapshot_metric(snapshot, d, p);
        snapshot->jacobian[p] = tangents_invert(tangents, gradients);
        for (int k = 0; k < 9; k++)
            snapshot->metrics[k * nodes + p] = gradients[k / 3].x[k % 3];
    }
}

void snapshot_measure(Snapshot *snapshot, FaceRef place, double *measure)
{
    snapshot_enter(snapshot, place.element);
    for (int p = 0; p < snapshot->nodes; p++)
        measure[p] =
            fabs(snapshot->jacobian[p]) *
            (place.face < 0 ? 1 : vector_length(snapshot_metric(snapshot, place.face / 2, p)));
}

void snapshot_derivative(Snapshot *snapshot, int element, const double *u, int axis, double *du)
{
    const int nodes = snapshot->nodes;
    snapshot_enter(snapshot, element);
    memset(du, 0, (size_t)nodes * sizeof *du);
    for (int d = 0; d < snapshot->dim; d++) {
        const double *metric = snapshot->metrics + (3 * d + axis) * nodes;
        reference_derivative(snapshot, u, d, snapshot->work);
        for (int p = 0; p < nodes; p++)
            du[p] += metric[p] * snapshot->work[p];
    }
}
