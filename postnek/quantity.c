#include "postnek/quantity.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "postnek/catalogue.h"
#include "postnek/expression.h"
#include "postnek/stream_function.h"
#include "postnek/wall_average.h"
#include "sem/resolution.h"
#include "session/traits.h"

typedef enum {
    INPUT_STORED,
    INPUT_WHOLE, /* held for the whole mesh */
    INPUT_DERIVATIVE,
    INPUT_OVER_RADIUS,
    INPUT_RESOLUTION,
    INPUT_NORMAL,
    INPUT_WALL_AVERAGE,
    INPUT_PROPERTY,
    INPUT_ELEMENT
} InputKind;

typedef struct {
    char *key; /* as written, so that it is made once */
    InputKind kind;
    int which, component; /* a stored quantity or a session's field; an axis */
    Quantity *argument;
    const double *whole;  /* [element][node] */
    double *own;          /* what `values` or `whole` points into */
    double *on_faces;     /* [element][face][face node] */
    const double *values; /* [node] of the element in hand */
    double *sampled;      /* [MAX_GRID_POINTS] */
} Input;

struct Quantity {
    Dataset *dataset;
    Snapshot *snapshot;
    const FormulaScope *constants; /* while it is being compiled */
    Formula *formula;
    int input_count;
    Input inputs[MAX_SLOTS];
    bool needs_face;
    FaceRef place; /* that the inputs are for */
    double *work;  /* [node] */
    ResolutionGauge gauge;
};

/* Evaluating ----------------------------------------------------------------------------------- */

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

/* `field` is the velocity or the temperature, for its diffusivity; or else a trait. */
static Formula *property_formula(const Dataset *dataset, int field, int element, Error *error)
{
    const Session *session = dataset->session;
    const int group = dataset_fits(dataset) ? session->mesh->elements[element].group : 0;
    if (field >= TRAIT_ANISO) {
        const Value trait = session_trait(session, group, FIELD_TEMPERATURE, field);
        return session_formula(session, &trait, error);
    }
    const Material material = session_material(session, field, group);
    return session_formula(session, &material.diffusivity, error);
}

static void fill_property(const Dataset *dataset, int field, int element, double *values)
{
    const Snapshot *snapshot = dataset->snapshot;
    FormulaInput input = {.time = snapshot->header.time};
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
    Formula *formula = property_formula(dataset, field, element, &unusable);
    if (formula)
        formula_evaluate(formula, &input, (size_t)snapshot->nodes, values);
    else
        fill_constant(snapshot, NAN, values);
    formula_destroy(formula);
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
            wall_average_fill(snapshot, input->on_faces, place, input->own);
        else
            fill_constant(snapshot, NAN, input->own);
        break;
    case INPUT_PROPERTY:
        fill_property(quantity->dataset, input->which, place.element, input->own);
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

/* Replaces each node's value by the mean over the elements that share the node. */
static double *average_across_elements(Quantity *quantity)
{
    const Snapshot *snapshot = quantity->snapshot;
    const size_t nodes = (size_t)snapshot->nodes, total = (size_t)snapshot->element_count * nodes;
    double *values = NEW_ARRAY(double, total), *sums = NEW_ARRAY(double, total);
    int64_t *numbers = NEW_ARRAY(int64_t, total);
    int *sharers = NEW_ARRAY(int, total);
    for (int element = 0; element < snapshot->element_count; element++) {
        quantity_at_nodes(quantity, (FaceRef){element, -1}, values + (size_t)element * nodes);
        topology_number_nodes(quantity->dataset->topology, element, snapshot->rule.n,
                              numbers + (size_t)element * nodes);
    }
    for (size_t k = 0; k < total; k++) {
        sums[numbers[k]] += values[k];
        sharers[numbers[k]]++;
    }
    for (size_t k = 0; k < total; k++)
        values[k] = sums[numbers[k]] / sharers[numbers[k]];
    free(sums);
    free(numbers);
    free(sharers);
    return values;
}

/* Compiling ------------------------------------------------------------------------------------ */

/* The position of `name` among the words of `list`, or -1. */
static int word_position(const char *list, const char *name)
{
    for (int position = 0; *list; position++, list = text_skip_blanks(list + strcspn(list, " ")))
        if (text_span_equal(list, strcspn(list, " "), name))
            return position;
    return -1;
}

static bool need_stored(const Dataset *dataset, int stored, const char *what, Error *error)
{
    if (stored < MAX_STORED && dataset->snapshot->stored[stored])
        return true;
    return dataset_need_results(dataset, error) &&
           error_input(error, dataset->dumps.entries[dataset->current].path, 0,
                       "holds no %s; choose another quantity or dump ('info' tells what is there)",
                       what);
}

/* Each describe_ function sets `input`, or else `definition`. */

static bool describe_function(Quantity *quantity, int function, const char *argument, Input *input,
                              Error *error)
{
    static const InputKind kinds[] = {INPUT_DERIVATIVE,  INPUT_DERIVATIVE, INPUT_DERIVATIVE,
                                      INPUT_OVER_RADIUS, INPUT_RESOLUTION, INPUT_WHOLE};
    *input = (Input){.kind = kinds[function], .component = function};
    if (input->kind == INPUT_WHOLE && !dataset_find_sides(quantity->dataset, error))
        return false;
    input->argument = quantity_create(quantity->dataset, argument, quantity->constants, error);
    if (!input->argument)
        return false;
    quantity->needs_face |= input->argument->needs_face;
    if (input->kind == INPUT_WHOLE) {
        input->whole = input->own = average_across_elements(input->argument);
        quantity_destroy(input->argument);
        input->argument = NULL;
    }
    return true;
}

static bool describe_stream_function(Dataset *dataset, Input *input, Error *error)
{
    if (dataset->snapshot->dim == 3)
        return error_input(error, NULL, 0,
                           "a 3-D flow has no stream function; try 'format streamlines'");
    if (!need_stored(dataset, STORED_VELOCITY, "velocity", error) ||
        !stream_function_solve(dataset, error))
        return false;
    *input = (Input){.kind = INPUT_WHOLE, .whole = dataset->snapshot->stream_function};
    return true;
}

/* A dump does not hold the eddy viscosity, what user routines give, or the rates of strain. */
static bool describe_property(const Dataset *dataset, int field, Input *input, Error *error)
{
    const Session *session = dataset->session;
    const char *parameter = field == FIELD_VELOCITY ? "VISCOS" : "CONDUCT";
    *input = (Input){.kind = INPUT_PROPERTY, .which = field};
    if (!dataset_knows(dataset, parameter))
        return error_input(error, dataset->name, 0,
                           "has no .rea to give %s; give it with --set %s=VALUE, or 'set %s=VALUE'",
                           parameter, parameter, parameter);
    bool known = !session->settings.turbulence_model && !session_has_user_properties(session);
    for (int element = 0;
         known && session->material_count > 0 && element < dataset->snapshot->element_count;
         element++) {
        Formula *formula = property_formula(dataset, field, element, error);
        if (!formula)
            return false;
        known = !(formula_variables(formula) &
                  (VARIABLE_BIT(VARIABLE_SI2) | VARIABLE_BIT(VARIABLE_SI3)));
        formula_destroy(formula);
    }
    return known ||
           error_input(
               error, dataset->name, 0,
               "its %s comes from the strain rate, a turbulence model or a user routine, which "
               "post cannot follow; use the integrals in the history, or write the formula out",
               parameter);
}

static bool describe_trait(const Dataset *dataset, int which, Input *input, const char **definition,
                           Error *error)
{
    *input = (Input){.kind = INPUT_PROPERTY, .which = which};
    if (session_has_trait(dataset->session, FIELD_TEMPERATURE, which, 1))
        return true;
    *definition = trait_info(which)->usual == 0 ? "0" : "1";
    return which != TRAIT_YOUNG ||
           error_input(error, dataset->name, 0,
                       "gives no YOUNG, and only an elastic body has these stresses; for a flow, "
                       "see 'shear'");
}

static const char *resolution_definition(const Snapshot *snapshot)
{
    if (!snapshot->stored[STORED_VELOCITY])
        return "resolution(temp)";
    return "sqrt(resolution(ux)**2 + resolution(uy)**2 + resolution(uz)**2)";
}

static bool describe_basic(Quantity *quantity, const char *name, Input *input,
                           const char **definition, Error *error)
{
    Dataset *dataset = quantity->dataset;
    int swirl = -1;
    const int scalars = dataset_scalar_count(dataset, &swirl),
              scalar = catalogue_scalar_number(name);
    const int vector = word_position("x y z ux uy uz nx ny nz", name);
    const int field = word_position("pressure temperature", name);
    const int property = word_position("viscosity conductivity", name);
    const int average = word_position(WALL_AVERAGE_NAMES, name);
    if (vector >= 0 && vector % 3 == quantity->snapshot->dim) {
        *input = (Input){.kind = INPUT_STORED, .which = swirl};
        *definition = vector / 3 == STORED_VELOCITY && swirl >= 0 ? NULL : "0";
    } else if (vector / 3 > STORED_VELOCITY) {
        *input = (Input){.kind = INPUT_NORMAL, .component = vector % 3};
        quantity->needs_face = true;
    } else if (vector >= 0) {
        *input = (Input){.kind = INPUT_STORED, .which = vector / 3, .component = vector % 3};
        return need_stored(dataset, input->which, "velocity", error);
    } else if (field >= 0 || scalar > 0) {
        const int stored = field >= 0 ? STORED_PRESSURE + field : STORED_SCALAR + scalar - 1;
        *input = (Input){.kind = INPUT_STORED, .which = stored};
        return need_stored(dataset, scalar > scalars ? MAX_STORED : stored, name, error);
    } else if (average >= 0) {
        *input = (Input){.kind = INPUT_WALL_AVERAGE,
                         .on_faces = wall_average_copy(dataset, average, error)};
        quantity->needs_face = true;
        return input->on_faces != NULL;
    } else if (property >= 0) {
        return describe_property(dataset, property, input, error);
    } else if (trait_named(name) >= 0) {
        return describe_trait(dataset, trait_named(name), input, definition, error);
    } else if (text_equal(name, "streamfunction")) {
        return describe_stream_function(dataset, input, error);
    } else if (text_equal(name, "resolution")) {
        *definition = resolution_definition(quantity->snapshot);
    } else {
        *input = (Input){.kind = INPUT_ELEMENT};
    }
    return true;
}

static const char *definition_of(const Dataset *dataset, const NamedQuantity *named)
{
    const char *special = dataset_is_axisymmetric(dataset) ? named->about_axis
                          : dataset->snapshot->dim == 2    ? named->in_plane
                                                           : NULL;
    return special ? special : named->definition;
}

/* Finds the input with this key, which it takes over, or else makes it. */
static bool find_input(Quantity *quantity, char *key, int function, const char *argument,
                       Meaning *meaning, Error *error)
{
    for (int k = 0; k < quantity->input_count; k++)
        meaning->slot = text_equal(quantity->inputs[k].key, key) ? k : meaning->slot;
    Input input = {0};
    bool ok = true;
    if (meaning->slot < 0 && quantity->input_count == MAX_SLOTS)
        ok = error_input(error, NULL, 0, "a formula can use %d fields; simplify it", MAX_SLOTS);
    else if (meaning->slot < 0)
        ok = argument ? describe_function(quantity, function, argument, &input, error)
                      : describe_basic(quantity, key, &input, &meaning->definition, error);
    if (!ok || meaning->slot >= 0 || meaning->definition) {
        free(key);
        return ok;
    }
    input.key = key;
    input.sampled = NEW_ARRAY(double, MAX_GRID_POINTS);
    input.own = input.own ? input.own : NEW_ARRAY(double, quantity->snapshot->nodes);
    meaning->slot = quantity->input_count;
    quantity->inputs[quantity->input_count++] = input;
    return true;
}

/* Only those that the catalogue builds on, so that a script keeps the use of the other names. */
static bool is_trait(const char *name)
{
    const int which = trait_named(name);
    return (which >= 0 && which <= TRAIT_FRACTION) || which == TRAIT_YOUNG ||
           which == TRAIT_POISSON;
}

static bool resolve(void *context, const char *name, const char *argument, Meaning *meaning,
                    Error *error)
{
    Quantity *quantity = context;
    if (argument) {
        const int function = word_position("ddx ddy ddz over_radius resolution smooth", name);
        if (function == 2 && quantity->snapshot->dim == 2)
            meaning->definition = "0";
        return function < 0 || meaning->definition ||
               find_input(quantity, string_format("%s(%s)", name, argument), function, argument,
                          meaning, error);
    }
    const NamedQuantity *named = catalogue_find(name);
    if (named)
        meaning->definition = definition_of(quantity->dataset, named);
    if (meaning->definition || (!named && catalogue_scalar_number(name) == 0 && !is_trait(name)))
        return true;
    char *key =
        named ? text_trimmed_copy(named->names, strcspn(named->names, " ")) : string_copy(name);
    return find_input(quantity, key, -1, NULL, meaning, error);
}

Quantity *quantity_create(Dataset *dataset, const char *text, const FormulaScope *constants,
                          Error *error)
{
    Quantity *quantity = NEW(Quantity);
    Snapshot *snapshot = dataset->snapshot;
    *quantity = (Quantity){.dataset = dataset,
                           .snapshot = snapshot,
                           .constants = constants,
                           .place = {-1, -1},
                           .work = NEW_ARRAY(double, snapshot->nodes),
                           .gauge = resolution_gauge(snapshot->dim, snapshot->rule.n)};
    char *names = catalogue_names();
    const Vocabulary vocabulary = {quantity, resolve, names, "'quantities' lists them", constants};
    quantity->formula = expression_compile(text, &vocabulary, error);
    quantity->constants = NULL;
    free(names);
    if (quantity->formula)
        return quantity;
    quantity_destroy(quantity);
    return NULL;
}

void quantity_destroy(Quantity *quantity)
{
    if (!quantity)
        return;
    for (int k = 0; k < quantity->input_count; k++) {
        quantity_destroy(quantity->inputs[k].argument);
        free(quantity->inputs[k].key);
        free(quantity->inputs[k].own);
        free(quantity->inputs[k].on_faces);
        free(quantity->inputs[k].sampled);
    }
    formula_destroy(quantity->formula);
    free(quantity->work);
    free(quantity);
}
