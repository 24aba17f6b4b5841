/* Evaluates a quantity, one element at a time. */
#include "postnek/quantities/quantity.h"

#include "base/memory.h"
#include "postnek/data/sides.h"
#include "postnek/quantities/parts.h"
#include "session/traits.h"

static const double NEAR_SIDE = 0.05; /* in reference coordinates */

/* On the axis, f / y becomes df/dy. */
static void divide_by_radius(const Quantity *quantity, int element, double *values)
{
    Snapshot *snapshot = quantity->snapshot;
    const double *radius = snapshot_values(snapshot, STORED_COORDINATES, 1, element);
    const double on_axis = 1e-9 * snapshot->high[1];
    snapshot_derivative(snapshot, element, quantity->work, 1, values);
    for (int p = 0; p < snapshot->nodes; p++)
        if (radius[p] > on_axis)
            values[p] = quantity->work[p] / radius[p];
}

/* Constant along the lines that cross the face. */
static void fill_normal(Snapshot *snapshot, FaceRef face, int axis, double *values)
{
    const int n = snapshot->rule.n, direction = face.face / 2;
    snapshot_enter(snapshot, face.element);
    for (int p = 0; p < snapshot->nodes / n; p++) {
        const Vector normal =
            vector_unit(snapshot_metric(snapshot, direction, face_node(n, face.face, p)));
        for (int along = 0; along < n; along++)
            values[node_at(n, direction, along, p % n, p / n)] =
                face.face % 2 ? normal.x[axis] : -normal.x[axis];
    }
}

static void fill_constant(const Snapshot *snapshot, double value, double *values)
{
    for (int p = 0; p < snapshot->nodes; p++)
        values[p] = value;
}

Formula *quantity_property(const Dataset *dataset, int field, int element, Error *error)
{
    const Session *session = dataset->session;
    const int group = dataset_fits(dataset) ? session->mesh->elements[element].group : 0;
    if (field >= PROPERTY_COUNT) {
        const Value trait = session_trait(session, group, FIELD_TEMPERATURE, field);
        return session_formula(session, &trait, error);
    }
    const bool density = field == DENSITY_OF_FLUID;
    const Material material = session_material(session, density ? FIELD_VELOCITY : field, group);
    return session_formula(session, density ? &material.capacity : &material.diffusivity, error);
}

static void fill_property(const Dataset *dataset, const Input *property, int element)
{
    const Snapshot *snapshot = dataset->snapshot;
    FormulaInput input = {.time = snapshot->header.time};
    double *values = property->own, *invariants = NEW_ARRAY(double, 2 * snapshot->nodes);
    for (int k = 0; k < 2; k++)
        if (property->invariants[k]) {
            input.array[VARIABLE_SI2 + k] = invariants + k * snapshot->nodes;
            quantity_at_nodes(property->invariants[k], (FaceRef){element, -1},
                              invariants + k * snapshot->nodes);
        }
    int swirl = -1;
    dataset_scalar_count(dataset, &swirl);
    if (swirl >= 0)
        input.array[VARIABLE_UZ] = snapshot_values(snapshot, swirl, 0, element);
    for (int c = 0; c < snapshot->dim; c++) {
        input.array[VARIABLE_X + c] = snapshot_values(snapshot, STORED_COORDINATES, c, element);
        if (snapshot->stored[STORED_VELOCITY])
            input.array[VARIABLE_UX + c] = snapshot_values(snapshot, STORED_VELOCITY, c, element);
    }
    for (int k = -1; k < MAX_SCALARS; k++)
        if (snapshot->stored[STORED_SCALAR + k])
            input.array[k < 0 ? VARIABLE_TEMP : VARIABLE_PS1 + k] =
                snapshot_values(snapshot, STORED_SCALAR + k, 0, element);
    Error unusable;
    Formula *formula = quantity_property(dataset, property->which, element, &unusable);
    if (formula)
        formula_evaluate(formula, &input, (size_t)snapshot->nodes, values);
    else
        fill_constant(snapshot, NAN, values);
    formula_destroy(formula);
    free(invariants);
}

static const double *input_values(const Quantity *quantity, const Input *input, FaceRef place)
{
    Snapshot *snapshot = quantity->snapshot;
    if (input->argument)
        quantity_at_nodes(input->argument, place, quantity->work);
    switch (input->kind) {
    case INPUT_STORED:
        return snapshot_values(snapshot, input->which, input->component, place.element);
    case INPUT_WHOLE:
        return input->whole + (size_t)place.element * (size_t)snapshot->nodes;
    case INPUT_DERIVATIVE:
        snapshot_derivative(snapshot, place.element, quantity->work, input->component, input->own);
        break;
    case INPUT_OVER_RADIUS:
        divide_by_radius(quantity, place.element, input->own);
        break;
    case INPUT_RESOLUTION:
        fill_constant(snapshot, resolution_estimate(&quantity->gauge, quantity->work).error,
                      input->own);
        break;
    case INPUT_NORMAL:
        if (place.face >= 0)
            fill_normal(snapshot, place, input->component, input->own);
        else
            fill_constant(snapshot, NAN, input->own);
        break;
    case INPUT_WALL_AVERAGE:
        snapshot_spread_face(snapshot, input->on_faces, place, input->own);
        break;
    case INPUT_PROPERTY:
        fill_property(quantity->dataset, input, place.element);
        break;
    case INPUT_ELEMENT:
        fill_constant(snapshot, place.element + 1, input->own);
        break;
    case INPUT_FLUID:
        fill_constant(snapshot, !dataset_is_solid(quantity->dataset, place.element), input->own);
        break;
    case INPUT_GIVEN:
        return NULL;
    case INPUT_SOURCE:
        return input->source.nodal ? input->source.nodal(input->source.self, place) : NULL;
    }
    return input->own;
}

/* The points of a grid or of a cloud; or, if both are NULL, the nodes. */
typedef struct {
    const Grid *grid;
    const Cloud *cloud;
    int count;
} Points;

static void ask_source(const Quantity *quantity, const Source *source, Points points,
                       double *values)
{
    Cloud *own = quantity->cloud;
    const Grid *grid = points.grid;
    own->count = 0;
    for (int p = 0; grid && p < grid->count; p++)
        cloud_add(own, (double[3]){grid->r[0][p % grid->side[0]],
                                   grid->r[1][p / grid->side[0] % grid->side[1]],
                                   grid->r[2][p / grid->side[0] / grid->side[1]]});
    if (grid || points.cloud)
        source->on_cloud(source->self, quantity->place, grid ? own : points.cloud, values);
    else
        for (int first = 0; first < points.count; first += own->count) {
            cloud_set_tensor(own, &quantity->snapshot->rule, first, NULL);
            source->on_cloud(source->self, quantity->place, own, values + first);
        }
}

static const double *input_at(const Quantity *quantity, const Input *input, Points points)
{
    double *values = points.grid || points.cloud ? input->sampled : input->own;
    if (input->kind == INPUT_GIVEN)
        for (int p = 0; p < points.count; p++)
            values[p] = *input->whole;
    else if (!input->values)
        ask_source(quantity, &input->source, points, values);
    else if (points.grid)
        grid_sample(points.grid, input->values, values);
    else if (points.cloud)
        cloud_sample(points.cloud, input->values, values);
    else
        return input->values;
    return values;
}

static void evaluate(Quantity *quantity, FaceRef place, Points points, double *values)
{
    const bool moved = place.element != quantity->place.element ||
                       (quantity->needs_face && place.face != quantity->place.face);
    quantity->place = place;
    FormulaInput arrays = {.time = quantity->snapshot->header.time};
    for (int k = 0; k < quantity->input_count; k++) {
        Input *input = &quantity->inputs[k];
        if (moved)
            input->values = input_values(quantity, input, place);
        arrays.array[VARIABLE_PS1 + k] = input_at(quantity, input, points);
    }
    formula_evaluate(quantity->formula, &arrays, (size_t)points.count, values);
}

void quantity_at_nodes(Quantity *quantity, FaceRef place, double *values)
{
    evaluate(quantity, place, (Points){.count = quantity->snapshot->nodes}, values);
}

void quantity_on_grid(Quantity *quantity, FaceRef place, const Grid *grid, double *values)
{
    evaluate(quantity, place, (Points){.grid = grid, .count = grid->count}, values);
}

void quantity_on_cloud(Quantity *quantity, FaceRef place, const Cloud *cloud, double *values)
{
    evaluate(quantity, place, (Points){.cloud = cloud, .count = cloud->count}, values);
}

double quantity_at(Quantity *quantity, FaceRef place, const double r[3])
{
    Grid grid;
    double value = NAN;
    grid_set(&grid, quantity->snapshot->dim, &quantity->snapshot->rule, r, r, (int[3]){0});
    quantity_on_grid(quantity, place, &grid, &value);
    return value;
}

double quantity_at_location(Quantity *quantity, Location location)
{
    Dataset *dataset = quantity->dataset;
    FaceRef place = {location.element, -1};
    Error unknown;
    if (location.element < 0)
        return NAN;
    if (quantity->needs_face && dataset_find_sides(dataset, &unknown)) {
        double nearest = NEAR_SIDE;
        for (int face = 0; face < 2 * dataset->snapshot->dim; face++) {
            const double gap = fabs(location.r[face / 2] - (face % 2 ? 1 : -1));
            if (gap < nearest &&
                dataset_side(dataset, (FaceRef){place.element, face}) >= SIDE_OPEN) {
                nearest = gap;
                place.face = face;
            }
        }
        if (place.face >= 0)
            location.r[place.face / 2] = place.face % 2 ? 1 : -1;
    }
    return quantity_at(quantity, place, location.r);
}

int quantity_order(const Quantity *quantity)
{
    int order = quantity->snapshot->rule.n;
    for (const Input *input = quantity->inputs; input < quantity->inputs + quantity->input_count;
         input++)
        order = input->source.order > order ? input->source.order : order;
    return order;
}

bool quantity_uses_other_run(const Quantity *quantity)
{
    for (int k = 0; k < quantity->input_count; k++)
        if (quantity->inputs[k].source.order > 0)
            return true;
    return false;
}

bool quantity_widen_times(const Quantity *quantity, double times[2])
{
    for (const Input *input = quantity->inputs; input < quantity->inputs + quantity->input_count;
         input++) {
        const InputKind kind = input->kind;
        const bool timeless = kind == INPUT_NORMAL || kind == INPUT_ELEMENT ||
                              kind == INPUT_FLUID || kind == INPUT_GIVEN ||
                              (kind == INPUT_STORED && input->which == STORED_COORDINATES);
        if (input->source.times[0] < input->source.times[1]) {
            times[0] = fmin(times[0], input->source.times[0]);
            times[1] = fmax(times[1], input->source.times[1]);
        } else if (!timeless && (kind == INPUT_PROPERTY || !input->argument ||
                                 !quantity_widen_times(input->argument, times))) {
            return false;
        }
    }
    return true;
}

bool quantity_is_constant(const Quantity *quantity)
{
    return formula_is_constant(quantity->formula, NULL);
}

bool quantity_needs_face(const Quantity *quantity)
{
    return quantity->needs_face;
}

double *quantity_smoothed(Quantity *quantity)
{
    const Snapshot *snapshot = quantity->snapshot;
    const size_t nodes = (size_t)snapshot->nodes, total = (size_t)snapshot->element_count * nodes;
    double *values = NEW_ARRAY(double, total), *sums = NEW_ARRAY(double, total);
    int64_t *numbers = NEW_ARRAY(int64_t, total);
    int *multiplicity = NEW_ARRAY(int, total);
    for (int element = 0; element < snapshot->element_count; element++) {
        quantity_at_nodes(quantity, (FaceRef){element, -1}, values + (size_t)element * nodes);
        topology_number_nodes(quantity->dataset->topology, element, snapshot->rule.n,
                              numbers + (size_t)element * nodes);
    }
    for (size_t k = 0; k < total; k++) {
        sums[numbers[k]] += values[k];
        multiplicity[numbers[k]]++;
    }
    for (size_t k = 0; k < total; k++)
        values[k] = sums[numbers[k]] / multiplicity[numbers[k]];
    free(sums);
    free(numbers);
    free(multiplicity);
    return values;
}

void quantity_destroy(Quantity *quantity)
{
    if (!quantity)
        return;
    for (int k = 0; k < quantity->input_count; k++) {
        quantity_destroy(quantity->inputs[k].argument);
        quantity_destroy(quantity->inputs[k].invariants[0]);
        quantity_destroy(quantity->inputs[k].invariants[1]);
        if (quantity->inputs[k].source.self)
            quantity->inputs[k].source.destroy(quantity->inputs[k].source.self);
        free(quantity->inputs[k].key);
        free(quantity->inputs[k].own);
        free(quantity->inputs[k].on_faces);
        free(quantity->inputs[k].sampled);
    }
    formula_destroy(quantity->formula);
    cloud_destroy(quantity->cloud);
    free(quantity->work);
    free(quantity);
}
