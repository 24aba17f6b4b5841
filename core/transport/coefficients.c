#include "transport/coefficients.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"

static bool refuse_sign(const Coefficient *coefficient, const State *state, int index, Error *error)
{
    const Property *property = coefficient->property;
    const Space *space = property->space;
    const Statement *statement = property_statement_at(property, index);
    double x[3];
    space_node_position(space, index, x);
    return error_input(error, statement->session->path, statement->value.line,
                       "the %s is %.6g at %s when TIME is %.6g; it must be positive, so bound it "
                       "from below with MAX",
                       coefficient->name, ((const double *)coefficient->relative)[index],
                       place_of_point(space->dim, x).text, state->time);
}

/* Leaves the whole value in `relative`. */
static bool evaluate(Coefficient *coefficient, const State *state, Error *error)
{
    const Space *space = coefficient->property->space;
    for (int batch = 0; batch < space->batch_count; batch++)
        property_on_batch(coefficient->property, state, batch, false,
                          coefficient->relative + (size_t)batch * space->points);
    if (!property_check(coefficient->property, error))
        return false;
    for (size_t i = 0; coefficient->factor && i < space->size; i++)
        coefficient->relative[i] *= coefficient->factor[i];
    int index = 0;
    const int end = (int)space->size * LANES;
    while (index < end &&
           (((const double *)coefficient->relative)[index] > 0 || !space_is_node(space, index)))
        index++;
    return comm_agree(&space->domain->comm,
                      index == end || refuse_sign(coefficient, state, index, error), error);
}

static double harmonic_mean(const Space *space, const Vec *values)
{
    Vec sum = {0};
    for (size_t i = 0; i < space->size; i++)
        sum += space->mass[i] * vec_inverse(values[i]);
    return space->volume / comm_sum_one(&space->domain->comm, vec_sum(sum));
}

static void normalise(const Space *space, Coefficient *coefficient)
{
    coefficient->typical = harmonic_mean(space, coefficient->relative);
    for (size_t i = 0; i < space->size; i++)
        coefficient->relative[i] *= 1 / coefficient->typical;
}

static bool changes(const Coefficient *coefficient)
{
    return coefficient->property->variables & VARIABLES_CHANGING;
}

/* Evaluates those of the two that change, or those that do not. */
static bool update(Coefficients *coefficients, const State *state, bool changing, Error *error)
{
    const Space *space = coefficients->space;
    Coefficient *capacity = &coefficients->capacity, *diffusivity = &coefficients->diffusivity;
    if (capacity->relative && changes(capacity) == changing) {
        for (size_t i = 0; changing && i < space->size; i++)
            coefficients->earlier_capacity[i] = coefficient_on(capacity, i);
        if (!evaluate(capacity, state, error))
            return false;
        normalise(space, capacity);
    }
    if (!diffusivity->relative || (changes(diffusivity) || coefficients->material.eddy) != changing)
        return true;
    if (!evaluate(diffusivity, state, error))
        return false;
    if (coefficients->material.eddy)
        coefficients->molecular = harmonic_mean(space, diffusivity->relative);
    for (size_t i = 0; coefficients->material.eddy && i < space->size; i++)
        diffusivity->relative[i] += coefficients->material.eddy_share *
                                    coefficient_on(capacity, i) * coefficients->material.eddy[i];
    normalise(space, diffusivity);
    return true;
}

bool coefficients_update(Coefficients *coefficients, const State *state, bool moved, Error *error)
{
    if (coefficients->changes && !update(coefficients, state, true, error))
        return false;
    if (coefficients->own && (coefficients->changes || moved))
        laplacian_refresh(coefficients->own);
    return true;
}

/* Until it is evaluated, a coefficient that varies is 1. */
static void begin_coefficient(Coefficient *coefficient, const Space *space, bool varies)
{
    coefficient->typical = 1;
    if (!varies && !coefficient->factor) {
        formula_is_constant(coefficient->property->statements->formula, &coefficient->typical);
        return;
    }
    coefficient->relative = space_field(space);
    for (size_t i = 0; i < space->size; i++)
        coefficient->relative[i] = vec_select(space_present(space, i), vec_all(1), (Vec){0});
}

static bool set_up(Coefficients *coefficients, Error *error)
{
    const Space *space = coefficients->space;
    Coefficient *capacity = &coefficients->capacity, *diffusivity = &coefficients->diffusivity;
    const MaterialFields *material = &coefficients->material;
    capacity->factor = material->fraction;
    diffusivity->factor = material->diffusivity_factor;
    begin_coefficient(capacity, space, !capacity->property->uniform);
    begin_coefficient(diffusivity, space,
                      !diffusivity->property->uniform || coefficients->material.eddy);
    coefficients->changes =
        changes(capacity) || changes(diffusivity) || coefficients->material.eddy;
    coefficients->earlier_capacity = changes(capacity) ? space_field(space) : NULL;
    if (!update(coefficients, &(State){0}, false, error))
        return false;
    LaplacianWeights weighting = {
        .diffusivity = diffusivity->relative,
        .capacity = capacity->relative,
        .within_elements = material->within_elements ||
                           (capacity->property->variables | diffusivity->property->variables) ||
                           coefficients->material.eddy};
    for (int k = 0; k < TENSOR_ENTRIES; k++)
        weighting.anisotropy[k] = material->anisotropy[k];
    if (weighting.diffusivity || weighting.capacity || weighting.anisotropy[0])
        coefficients->laplacian = coefficients->own = laplacian_create(space, &weighting);
    return true;
}

Coefficients *coefficients_create(const Session *session, int field, const Laplacian *plain,
                                  const MaterialFields *material, Error *error)
{
    const Space *space = plain->space;
    const bool fluid = field == FIELD_VELOCITY;
    const bool inert = !fluid && !session->settings.transient && !session_convects(session, field);
    const int stiffness =
        material->diffusivity_trait ? material->diffusivity_trait : PROPERTY_DIFFUSIVITY;
    Coefficients *coefficients = NEW(Coefficients);
    *coefficients = (Coefficients){
        .space = space,
        .diffusivity = {.property = property_create(session, space, field, stiffness, NULL, error),
                        .name = fluid ? "viscosity" : "conductivity"},
        .capacity = {.property = property_create(session, space, field, PROPERTY_CAPACITY,
                                                 inert ? &(Value){.number = 1} : NULL, error),
                     .name = fluid ? "density" : "heat capacity"},
        .laplacian = plain,
        .material = *material};
    if (!fluid && session->settings.methods.enthalpy_form && coefficients->capacity.property)
        coefficients->enthalpy =
            enthalpy_create(coefficients->capacity.property,
                            field_table_reading(session->field_table, field)->variable);
    if (coefficients->diffusivity.property && coefficients->capacity.property &&

        set_up(coefficients, error))
        return coefficients;
    coefficients_destroy(coefficients);
    return NULL;
}

void coefficients_destroy(Coefficients *coefficients)
{
    if (!coefficients)
        return;
    laplacian_destroy(coefficients->own);
    enthalpy_destroy(coefficients->enthalpy);
    property_destroy(coefficients->diffusivity.property);
    property_destroy(coefficients->capacity.property);
    free(coefficients->diffusivity.relative);
    free(coefficients->capacity.relative);
    free(coefficients->earlier_capacity);
    free(coefficients);
}

void coefficients_content(const Coefficients *coefficients, const State *state, int batch,
                          const Vec *u, Vec *out)
{
    const size_t first = (size_t)batch * coefficients->space->points;
    if (coefficients->enthalpy)
        enthalpy_rise(coefficients->enthalpy, state, batch, NULL, u, out, NULL);
    for (int p = 0; p < coefficients->space->points; p++)
        out[p] = coefficients->enthalpy
                     ? coefficients_fraction(coefficients, first + p) * out[p]
                     : coefficient_on(&coefficients->capacity, first + p) * u[first + p];
}

/* Tries each statement over a wide range of rates, with all other variables 1. */
bool coefficients_thickens(const Coefficients *coefficients)
{
    enum { RATES = 13 };
    const Property *property = coefficients->diffusivity.property;
    double ones[RATES], invariant[RATES], viscosity[RATES];
    FormulaInput input = {0};
    for (int k = 0; k < RATES; k++) {
        ones[k] = 1;
        invariant[k] = -pow(100, k - 6);
    }
    for (int variable = 0; variable < VARIABLE_ARRAY_COUNT; variable++)
        input.array[variable] = variable == VARIABLE_SI2 ? invariant : ones;
    for (int which = 0; which < property->count; which++) {
        formula_evaluate(property->statements[which].formula, &input, RATES, viscosity);
        for (int k = 1; k < RATES; k++)
            if (viscosity[k] > viscosity[k - 1])
                return true;
    }
    return false;
}
