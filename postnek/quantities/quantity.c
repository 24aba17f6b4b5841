/* Evaluates a quantity, one element at a time. */
#include "postnek/quantities/quantity.h"

#include "base/memory.h"
#include "postnek/quantities/parts.h"
#include "session/traits.h"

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

/* Spreads on_faces[element][face][face node] from a face over its element. */
static void fill_from_face(const Snapshot *snapshot, const double *on_faces, FaceRef face,
                           double *values)
{
    const int n = snapshot->rule.n;
    for (int k = 0; k < snapshot->nodes / n; k++)
        for (int along = 0; along < n; along++)
            values[node_at(n, face.face / 2, along, k % n, k / n)] =
                on_faces[snapshot_face_start(snapshot, face) + k];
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
    const Material material = session_material(session, field, group);
    return session_formula(session, &material.diffusivity, error);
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
        if (place.face >= 0)
            fill_from_face(snapshot, input->on_faces, place, input->own);
        else
            fill_constant(snapshot, NAN, input->own);
        break;
    case INPUT_PROPERTY:
        fill_property(quantity->dataset, input, place.element);
        break;
    case INPUT_ELEMENT:
        fill_constant(snapshot, place.element + 1, input->own);
        break;
    }
    return input->own;
}

/* At the nodes if `grid` is NULL. */
static void evaluate(Quantity *quantity, FaceRef place, const Grid *grid, double *values)
{
    const bool moved = place.element != quantity->place.element ||
                       (quantity->needs_face && place.face != quantity->place.face);
    quantity->place = place;
    FormulaInput arrays = {.time = quantity->snapshot->header.time};
    for (int k = 0; k < quantity->input_count; k++) {
        Input *input = &quantity->inputs[k];
        if (moved)
            input->values = input_values(quantity, input, place);
        if (grid)
            grid_sample(grid, input->values, input->sampled);
        arrays.array[VARIABLE_PS1 + k] = grid ? input->sampled : input->values;
    }
    formula_evaluate(quantity->formula, &arrays,
                     (size_t)(grid ? grid->count : quantity->snapshot->nodes), values);
}

void quantity_at_nodes(Quantity *quantity, FaceRef place, double *values)
{
    evaluate(quantity, place, NULL, values);
}

void quantity_on_grid(Quantity *quantity, FaceRef place, const Grid *grid, double *values)
{
    evaluate(quantity, place, grid, values);
}

double quantity_at(Quantity *quantity, FaceRef place, const double r[3])
{
    Grid grid;
    double value = NAN;
    grid_set(&grid, quantity->snapshot->dim, &quantity->snapshot->rule, r, r, (int[3]){0});
    evaluate(quantity, place, &grid, &value);
    return value;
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
        free(quantity->inputs[k].key);
        free(quantity->inputs[k].own);
        free(quantity->inputs[k].on_faces);
        free(quantity->inputs[k].sampled);
    }
    formula_destroy(quantity->formula);
    free(quantity->work);
    free(quantity);
}
