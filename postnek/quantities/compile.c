#include "postnek/quantities/compile.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/append.h"
#include "postnek/data/constants.h"
#include "postnek/data/sides.h"
#include "postnek/quantities/catalogue.h"
#include "postnek/quantities/functions.h"
#include "postnek/quantities/parts.h"
#include "postnek/quantities/stream_function.h"
#include "postnek/quantities/wall_average.h"
#include "session/field_table.h"
#include "session/record.h"
#include "session/traits.h"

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

/* The functions of an element's own values. Those of functions.h are numbered after them. */
#define LOCAL_FUNCTIONS "ddx ddy ddz over_radius resolution smooth"
enum { FUNCTION_OF_SOURCE = 6, FUNCTION_GIVEN };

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
        input->whole = input->own = quantity_smoothed(input->argument);
        double times[2] = {INFINITY, -INFINITY};
        if (quantity_widen_times(input->argument, times) && times[0] < times[1])
            memcpy(input->source.times, times, sizeof times);
        quantity_destroy(input->argument);
        input->argument = NULL;
    }
    return true;
}

static bool describe_source(Quantity *quantity, const char *key, const char *argument, Input *input,
                            Error *error)
{
    const Phrase name = phrase_format("%.*s", (int)strcspn(key, "("), key);
    *input = (Input){.kind = INPUT_SOURCE};
    if (!function_create(name.text, argument, quantity->dataset, quantity->constants,
                         quantity_create, &input->source, error))
        return false;
    quantity->needs_face |= input->source.needs_face;
    if (!quantity->cloud)
        quantity->cloud = cloud_create(quantity->snapshot->dim, &quantity->snapshot->rule);
    return true;
}

static void describe_given(const Givens *givens, const char *name, Input *input)
{
    const int which = word_position(givens->names, name);
    *givens->used |= which < 0 ? 0 : 1U << which;
    *input = (Input){.kind = INPUT_GIVEN, .whole = &givens->values[which]};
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

/* Sets `whole` if nek stored the property, and otherwise leaves it. */
static bool find_stored_property(const Dataset *dataset, int field, const double **whole,
                                 Error *error)
{
    Snapshot *snapshot = dataset->snapshot;
    const Session *session = dataset->session;
    if (snapshot->has_properties && snapshot->averaged)
        return error_input(
            error, dataset->dumps.entries[dataset->current].path, 0,
            "holds averages, but none of the properties that the turbulence model or "
            "a user routine gave; use the run's dumps with meanshear, or the "
            "integrals in the history");
    if (snapshot->has_properties && !snapshot->properties_path)
        return error_input(error, dataset->dumps.entries[dataset->current].path, 0,
                           "has no file NAME" PROVENANCE_ENDING
                           "00001... of its own, with the properties "
                           "that the turbulence model or a user routine gave; restore that, or use "
                           "the integrals in the history");
    if (snapshot->has_properties && !snapshot->properties &&
        !(snapshot->properties =
              snapshot_read(&(DumpEntry){.path = snapshot->properties_path}, error)))
        return false;
    const Snapshot *stored = snapshot->properties;
    if (stored &&
        (stored->nodes != snapshot->nodes || stored->element_count != snapshot->element_count))
        return error_input(error, snapshot->properties_path, 0,
                           "has just been replaced; try 'reload'");
    if (stored)
        *whole = stored->stored[field == FIELD_VELOCITY ? STORED_VISCOSITY : STORED_CONDUCTIVITY];
    return dataset_is_recorded(dataset) ||
           (!session->settings.turbulence_model && !session_has_user_properties(session)) ||
           error_input(
               error, dataset->name, 0,
               "its %s comes from a turbulence model or a user routine, and the run did not "
               "store it; solve the session again, use the integrals in the history, or write the "
               "formula out",
               property_name(field, PROPERTY_DIFFUSIVITY));
}

/* The variables that a property's statements use. */
static bool find_variables(const Dataset *dataset, int field, VariableSet *variables, Error *error)
{
    const Session *session = dataset->session;
    const int count = dataset_fits(dataset) ? session->mesh->element_count : 1;
    for (int element = 0; element < count; element++) {
        if (element > 0 && session_group(session, element) == session_group(session, element - 1))
            continue;
        Formula *formula = quantity_property(dataset, field, element, error);
        if (!formula)
            return false;
        *variables |= formula_variables(formula);
        formula_destroy(formula);
    }
    return true;
}

/* A field that was not solved for is 0, here as in the run. */
static bool need_variables(const Dataset *dataset, VariableSet variables, Error *error)
{
    const VariableSet velocity =
        VARIABLE_BIT(VARIABLE_UX) | VARIABLE_BIT(VARIABLE_UY) | VARIABLE_BIT(VARIABLE_UZ);
    bool ok = true;
    for (int field = 0; ok && dataset->current >= 0 && field < MAX_FIELDS; field++) {
        const int scalar = field - FIELD_SCALAR;
        const VariableSet own =
            field == FIELD_VELOCITY
                ? velocity
                : VARIABLE_BIT(scalar < 0 ? VARIABLE_TEMP : VARIABLE_PS1 + scalar);
        char name[FIELD_NAME_SIZE];
        ok =
            !(variables & own) || !session_solves(dataset->session, field) ||
            need_stored(dataset, field == FIELD_VELOCITY ? STORED_VELOCITY : STORED_SCALAR + scalar,
                        field_name(field, name), error);
    }
    return ok;
}

/* `plain` leaves out what a turbulence model adds. */
static bool describe_property(Dataset *dataset, int field, bool plain, Input *input, Error *error)
{
    const char *parameter = field == DENSITY_OF_FLUID
                                ? property_name(FIELD_VELOCITY, PROPERTY_CAPACITY)
                                : property_name(field, PROPERTY_DIFFUSIVITY);
    if (!dataset_knows(dataset, parameter))
        return error_input(error, dataset->name, 0,
                           "has no .rea to give %s; give it with --set %s=VALUE, or 'set %s=VALUE'",
                           parameter, parameter, parameter);
    *input = (Input){.kind = INPUT_WHOLE, .which = field};
    if (!plain && !find_stored_property(dataset, field, &input->whole, error))
        return false;
    if (input->whole)
        return true;
    input->kind = INPUT_PROPERTY;
    VariableSet variables = 0;
    bool ok = find_variables(dataset, field, &variables, error) &&
              need_variables(dataset, variables, error);
    for (int k = 0; ok && k < 2; k++)
        if (variables & VARIABLE_BIT(VARIABLE_SI2 + k)) {
            input->invariants[k] =
                quantity_create(dataset, k ? "si3" : "si2", &(FormulaScope){0}, error);
            ok = input->invariants[k] != NULL;
        }
    if (ok && variables & (VARIABLES_SOLUTION | VARIABLE_BIT(VARIABLE_TIME)))
        dataset_rely_on_state(dataset, parameter);
    if (ok)
        dataset_rely_on_values(dataset);
    else
        quantity_destroy(input->invariants[0]);
    return ok;
}

static bool describe_trait(Dataset *dataset, int which, Input *input, const char **definition,
                           Error *error)
{
    *input = (Input){.kind = INPUT_PROPERTY, .which = which};
    if (session_has_trait(dataset->session, FIELD_TEMPERATURE, which, 1)) {
        dataset_rely_on_values(dataset);
        return true;
    }
    const double usual = trait_info(dataset->session, which)->usual;
    *definition = usual == 0 ? "0" : usual == 1 ? "1" : NULL;
    return which != trait_named(dataset->session, "YOUNG") ||
           error_input(error, dataset->name, 0,
                       "gives no YOUNG, and only an elastic body has these stresses; for a flow, "
                       "see 'shear'");
}

static Quantity *shear_stress(Dataset *dump, int axis, Error *error)
{
    static const char *const names[] = {"shearx", "sheary", "shearz"};
    return quantity_create(dump, names[axis], &(FormulaScope){0}, error);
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
    } else if (dataset_model_field(dataset, name)) {
        const int stored = dataset_find_stored(dataset, dataset_model_field(dataset, name));
        *input = (Input){.kind = INPUT_STORED, .which = stored};
        return need_stored(dataset, stored < 0 ? MAX_STORED : stored, name, error);
    } else if (average >= 0) {
        *input = (Input){.kind = INPUT_WALL_AVERAGE,
                         .on_faces = wall_average_copy(dataset, shear_stress, average, error)};
        quantity->needs_face = true;
        return input->on_faces != NULL;
    } else if (property >= 0) {
        return describe_property(dataset, property, false, input, error);
    } else if (text_equal(name, "fluid_density")) {
        return describe_property(dataset, DENSITY_OF_FLUID, true, input, error);
    } else if (text_equal(name, "molecular_viscosity")) {
        return describe_property(dataset, FIELD_VELOCITY,
                                 !session_has_user_properties(dataset->session), input, error);
    } else if (trait_named(dataset->session, name) >= 0) {
        return describe_trait(dataset, trait_named(dataset->session, name), input, definition,
                              error);
    } else if (text_equal(name, "streamfunction")) {
        return describe_stream_function(dataset, input, error);
    } else if (text_equal(name, "resolution")) {
        *definition = resolution_definition(quantity->snapshot);
    } else {
        *input = (Input){.kind = text_equal(name, "fluid") ? INPUT_FLUID : INPUT_ELEMENT};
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

/* The name of another run keeps its capitals. */
static bool same_key(const char *a, const char *b)
{
    return text_find(a, "other") ? strcmp(a, b) == 0 : text_equal(a, b);
}

/* Finds the input with this key, which it takes over, or else makes it. */
static bool find_input(Quantity *quantity, char *key, int function, const char *argument,
                       Meaning *meaning, Error *error)
{
    for (int k = 0; k < quantity->input_count; k++)
        meaning->slot = same_key(quantity->inputs[k].key, key) ? k : meaning->slot;
    Input input = {0};
    bool ok = true;
    if (meaning->slot < 0 && quantity->input_count == MAX_SLOTS)
        ok = error_input(error, NULL, 0, "a formula can use %d fields; simplify it", MAX_SLOTS);
    else if (meaning->slot < 0 && function == FUNCTION_GIVEN)
        describe_given(quantity->givens, key, &input);
    else if (meaning->slot < 0 && function == FUNCTION_OF_SOURCE)
        ok = describe_source(quantity, key, argument, &input, error);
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
static bool is_trait(const Dataset *dataset, const char *name)
{
    const int which = trait_named(dataset->session, name);
    return which >= 0 && trait_info(dataset->session, which)->in_post;
}

static bool resolve_function(Quantity *quantity, const char *name, const char *argument,
                             Meaning *meaning, Error *error)
{
    const int function =
        function_exists(name) ? FUNCTION_OF_SOURCE : word_position(LOCAL_FUNCTIONS, name);
    if (function == 2 && quantity->snapshot->dim == 2)
        meaning->definition = "0";
    if (text_equal(name, "diff")) {
        char *definition = function_define_difference(argument, quantity->snapshot->dim);
        string_list_add(&quantity->definitions, definition);
        meaning->definition = definition;
    }
    return function < 0 || meaning->definition ||
           find_input(quantity, string_format("%s(%s)", name, argument), function, argument,
                      meaning, error);
}

static bool resolve(void *context, const char *name, const char *argument, Meaning *meaning,
                    Error *error)
{
    Quantity *quantity = context;
    const bool hidden = constants_find(quantity->constants, name) != NULL;
    if (quantity->givens && word_position(quantity->givens->names, name) >= 0 &&
        (argument ? !*argument : !hidden))
        return find_input(quantity, string_copy(name), FUNCTION_GIVEN, NULL, meaning, error);
    if (argument)
        return resolve_function(quantity, name, argument, meaning, error);
    const NamedQuantity *named = catalogue_find(name);
    if (named && named->yields && hidden)
        return true;
    if (text_equal(name, "yplus") && !constants_find(quantity->constants, "viscouslength"))
        return error_input(error, NULL, 0,
                           "yplus needs the friction velocity; find it first with 'wall units'");
    if (named)
        meaning->definition = definition_of(quantity->dataset, named);
    if (meaning->definition ||
        (!named && catalogue_scalar_number(name) == 0 && !is_trait(quantity->dataset, name) &&
         !dataset_model_field(quantity->dataset, name)))
        return true;
    char *key =
        named ? text_trimmed_copy(named->names, strcspn(named->names, " ")) : string_copy(name);
    return find_input(quantity, key, -1, NULL, meaning, error);
}

void quantity_note_clashes(Dataset *dataset, const char *text, const FormulaScope *constants)
{
    for (const char *at = text; *at;) {
        const size_t length = expression_name_length(at);
        const Phrase name = phrase_format("%.*s", (int)length, at);
        const bool alone = at == text && !at[length];
        at += length > 0 ? length : 1;
        const bool called = *text_skip_blanks(at) == '(';
        if (called && text_equal(name.text, "constant"))
            at += strcspn(at, ")");
        const NamedQuantity *named =
            length > 0 && !alone && !called ? catalogue_find(name.text) : NULL;
        const FormulaConstant *twin =
            named && !named->yields ? constants_find(constants, name.text) : NULL;
        if (twin)
            dataset_note(dataset, phrase_format("Warning: %s in this formula is the field of that "
                                                "name, and not the number %s = %g; "
                                                "for the number, write constant(%s)",
                                                name.text, twin->name, twin->value, twin->name)
                                      .text);
    }
}

Quantity *quantity_create(Dataset *dataset, const char *text, const FormulaScope *constants,
                          Error *error)
{
    return quantity_create_given(dataset, text, constants, NULL, error);
}

Quantity *quantity_create_given(Dataset *dataset, const char *text, const FormulaScope *constants,
                                const Givens *givens, Error *error)
{
    Quantity *quantity = NEW(Quantity);
    Snapshot *snapshot = dataset->snapshot;
    *quantity = (Quantity){.dataset = dataset,
                           .snapshot = snapshot,
                           .constants = constants,
                           .givens = givens,
                           .place = {-1, -1},
                           .work = NEW_ARRAY(double, snapshot->nodes),
                           .gauge = resolution_gauge(snapshot->dim, snapshot->rule.n)};
    quantity_note_clashes(dataset, text, constants);
    char *names = catalogue_names();
    if (givens)
        string_append(&names, " %s", givens->names);
    const bool alone = givens && word_position(givens->names, text) >= 0;
    const Vocabulary vocabulary = {quantity,  resolve, names, "'quantities' lists them",
                                   constants, NULL};
    quantity->formula =
        expression_compile(alone ? phrase_format("%s()", text).text : text, &vocabulary, error);
    quantity->constants = NULL;
    quantity->givens = NULL;
    string_list_clear(&quantity->definitions);
    free(names);
    if (quantity->formula)
        return quantity;
    quantity_destroy(quantity);
    return NULL;
}
