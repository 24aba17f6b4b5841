#include "api/gauges.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "results/flux.h"
#include "results/integrals.h"
#include "sem/basis/element.h"
#include "sem/basis/locator.h"
#include "session/values.h"
#include "solve/stage_state.h"

enum { POINTS_AT_ONCE = 4096 };

typedef struct {
    char *name;
    Integrals *integrals;
} Watched;

struct Gauges {
    const Nodal *nodal;
    Simulation *simulation;
    Locator *fluid, *whole; /* the second, if there are solids */
    double *x;              /* [dim][point] of one element */
    int watched_count;
    Watched *watched; /* [boundary] */
};

Gauges *gauges_create(const Nodal *nodal)
{
    const Space *space = nodal->simulation->space;
    Gauges *gauges = NEW(Gauges);
    *gauges =
        (Gauges){nodal, nodal->simulation, .x = NEW_ARRAY(double, space->dim * space->points)};
    return gauges;
}

static void drop_locators(Gauges *gauges)
{
    locator_destroy(gauges->fluid);
    locator_destroy(gauges->whole);
    gauges->fluid = gauges->whole = NULL;
}

void gauges_destroy(Gauges *gauges)
{
    if (!gauges)
        return;
    drop_locators(gauges);
    for (int k = 0; k < gauges->watched_count; k++) {
        free(gauges->watched[k].name);
        integrals_destroy(gauges->watched[k].integrals);
    }
    free(gauges->watched);
    free(gauges->x);
    free(gauges);
}

/* Points --------------------------------------------------------------------------------------- */

static const double *positions_of(void *context, int slot)
{
    const Gauges *gauges = context;
    space_element_positions(gauges->simulation->space, slot, gauges->x);
    return gauges->x;
}

static Locator *make_locator(Gauges *gauges, const Space *space)
{
    return locator_create(space->dim, &space->rule, space->domain->element_count, positions_of,
                          gauges);
}

/* Returns a merit that is positive if the point is on this rank. The fluid comes first, so that a
 * point on the surface of a solid reads the pressure. */
static double locate(const Gauges *gauges, const double *point, Location *found)
{
    double x[3] = {0};
    memcpy(x, point, (size_t)gauges->simulation->space->dim * sizeof *x);
    if (!isfinite(x[0] + x[1] + x[2]))
        return 0;
    *found = locator_find(gauges->fluid, x);
    if (found->miss <= LOCATION_SLACK)
        return 2 - found->miss;
    if (gauges->whole)
        *found = locator_find(gauges->whole, x);
    return found->miss <= LOCATION_SLACK ? 1 - found->miss : 0;
}

static void interpolate(const Gauges *gauges, const Location *at, double *values)
{
    const Parts *parts = &gauges->nodal->parts;
    const int dim = gauges->simulation->space->dim;
    const Rule *rule = NULL;
    PointBasis basis;
    for (int k = 0; k < parts->count; k++) {
        const Part *part = &parts->items[k];
        if (at->element >= part->space->domain->element_count)
            continue;
        if (!rule || rule != part_rule(part))
            point_basis_set(&basis, dim, rule = part_rule(part), at->r);
        const Vec *batch =
            part_values(part) + (size_t)(at->element / LANES) * integer_power(rule->n, dim);
        values[k] = point_basis_apply(&basis, VALUE_ITSELF,
                                      (const double *)batch + at->element % LANES, LANES);
    }
}

/* Of the ranks that hold a point equally well, the last reads it. */
static void probe_some(const Gauges *gauges, int count, const double *points, double *values)
{
    const Comm *comm = &gauges->simulation->domain->comm;
    const int dim = gauges->simulation->space->dim, width = gauges->nodal->parts.count;
    Location *found = NEW_ARRAY(Location, count);
    double *own = NEW_ARRAY(double, 3 * count), *best = own + count, *reader = best + count;
    for (int k = 0; k < count; k++)
        best[k] = own[k] = locate(gauges, points + (size_t)k * dim, &found[k]);
    comm_max(comm, best, count);
    for (int k = 0; k < count; k++)
        reader[k] = own[k] > 0 && own[k] == best[k] ? comm->rank : -1;
    comm_max(comm, reader, count);
    for (int k = 0; k < count; k++) {
        for (int field = 0; field < width; field++)
            values[k * width + field] = reader[k] < 0 ? NAN : 0;
        if (reader[k] == comm->rank)
            interpolate(gauges, &found[k], values + (size_t)k * width);
    }
    comm_sum(comm, values, count * width);
    free(own);
    free(found);
}

void gauges_probe(Gauges *gauges, size_t count, const double *points, double *values)
{
    const Simulation *simulation = gauges->simulation;
    if (simulation->mesh_velocity)
        drop_locators(gauges);
    if (!gauges->fluid) {
        gauges->fluid = make_locator(gauges, simulation->fluid);
        if (simulation->space != simulation->fluid)
            gauges->whole = make_locator(gauges, simulation->space);
    }
    for (size_t first = 0; first < count; first += POINTS_AT_ONCE)
        probe_some(gauges, count - first < POINTS_AT_ONCE ? (int)(count - first) : POINTS_AT_ONCE,
                   points + first * simulation->space->dim,
                   values + first * gauges->nodal->parts.count);
}

/* Integrals of formulas ------------------------------------------------------------------------ */

/* These borrow the variables of the last scalars that there could be. */
enum { EXTRA_PRESSURE = VARIABLE_ARRAY_COUNT - 5, EXTRA_GROUP, EXTRA_NORMAL };

static Formula *compile(const Session *session, const char *text, bool on_boundary, Error *error)
{
    static const FormulaName extras[] = {{"GROUP", EXTRA_GROUP, false},
                                         {"PRESSURE", EXTRA_PRESSURE, false},
                                         {"NX", EXTRA_NORMAL, false},
                                         {"NY", EXTRA_NORMAL + 1, false},
                                         {"NZ", EXTRA_NORMAL + 2, false}};
    VariableSet variables = session_variables(session, false);
    FormulaName names[COUNT_OF(extras)];
    int count = 0;
    for (int k = 0; k < COUNT_OF(extras); k++) {
        const int variable = extras[k].variable;
        if (variables & VARIABLE_BIT(variable) || (variable >= EXTRA_NORMAL && !on_boundary) ||
            (variable == EXTRA_PRESSURE &&
             !field_table_at_place(session->field_table, PLACE_PRESSURE)))
            continue;
        variables |= VARIABLE_BIT(variable);
        names[count++] = extras[k];
    }
    return session_compile_request(session, text, variables, count, names, error);
}

/* A formula, and the whole fields that it reads. */
typedef struct {
    const Simulation *simulation;
    Formula *formula;
    const Vec *fields[VARIABLE_ARRAY_COUNT];
} Integrand;

/* Over `count` nodes, with their places among a field's scalars and their weights. */
static double sum_over(const Integrand *integrand, FormulaInput input, int count, const int *index,
                       const double *weights)
{
    const Simulation *simulation = integrand->simulation;
    const Space *space = simulation->space;
    const VariableSet used = formula_variables(integrand->formula);
    double *picked[VARIABLE_ARRAY_COUNT] = {NULL}, *values = NEW_ARRAY(double, count), sum = 0;
    for (int variable = VARIABLE_UX; variable < VARIABLE_ARRAY_COUNT; variable++) {
        const double *field = (const double *)integrand->fields[variable];
        if (!(used & VARIABLE_BIT(variable)) || !(field || variable == EXTRA_GROUP))
            continue;
        input.array[variable] = picked[variable] = NEW_ARRAY(double, count);
        for (int k = 0; k < count; k++) {
            const int slot = index[k] / LANES / space->points * LANES + index[k] % LANES;
            if (weights[k] > 0)
                picked[variable][k] =
                    field ? field[index[k]]
                          : session_group(simulation->session, space->domain->element[slot]);
        }
    }
    input.time = simulation->time;
    formula_evaluate(integrand->formula, &input, (size_t)count, values);
    for (int k = 0; k < count; k++)
        sum += weights[k] > 0 ? weights[k] * values[k] : 0;
    for (int variable = 0; variable < VARIABLE_ARRAY_COUNT; variable++)
        free(picked[variable]);
    free(values);
    return sum;
}

static double sum_over_mesh(const Integrand *integrand)
{
    const Space *space = integrand->simulation->space;
    const int count = space->points * LANES;
    int *index = NEW_ARRAY(int, count);
    double sum = 0;
    for (int batch = 0; batch < space->batch_count; batch++) {
        FormulaInput input = {0};
        mapping_locate(space->mapping, batch);
        for (int c = 0; c < space->dim; c++)
            input.array[VARIABLE_X + c] =
                (const double *)(space->mapping->position + c * space->points);
        for (int k = 0; k < count; k++)
            index[k] = batch * count + k;
        sum += sum_over(integrand, input, count, index, (const double *)space->mass + index[0]);
    }
    free(index);
    return sum;
}

static double sum_over_surface(const Integrand *integrand, const Object *object)
{
    Patch *patch = flux_surface(integrand->simulation, integrand->simulation->space, object);
    FormulaInput input = {0};
    for (int c = 0; c < 3; c++) {
        input.array[VARIABLE_X + c] = patch->position[c];
        input.array[EXTRA_NORMAL + c] = patch->frame[0][c];
    }
    const double sum = sum_over(integrand, input, patch->count, patch->index, patch->area);
    patch_destroy(patch);
    return sum;
}

bool gauges_integrate(const Gauges *gauges, const char *formula, const char *boundary,
                      double *value, Error *error)
{
    Simulation *simulation = gauges->simulation;
    const Session *session = simulation->session;
    Integrand integrand = {simulation, .formula = compile(session, formula, boundary, error)};
    Objects *objects =
        integrand.formula && boundary ? objects_create_named(session, boundary, error) : NULL;
    if (!integrand.formula || (boundary && !objects)) {
        formula_destroy(integrand.formula);
        return false;
    }
    const State now = stage_present(simulation, NOW);
    for (int variable = 0; variable < VARIABLE_ARRAY_COUNT; variable++)
        integrand.fields[variable] = now.levels[variable][0];
    Vec *pressure = NULL;
    if (simulation->pressure && !integrand.fields[EXTRA_PRESSURE]) {
        integrand.fields[EXTRA_PRESSURE] = pressure = space_field(simulation->fluid);
        pressure_to_nodes(simulation->pressure, pressure);
    }
    const double own =
        objects ? sum_over_surface(&integrand, objects->items) : sum_over_mesh(&integrand);
    *value =
        (simulation->space->radius ? 2 * M_PI : 1) * comm_sum_one(&simulation->domain->comm, own);
    free(pressure);
    objects_destroy(objects);
    formula_destroy(integrand.formula);
    return isfinite(*value) ||
           error_input(error, NULL, 0,
                       "the integral of %s is not a finite number; guard the division, root or "
                       "logarithm that fails",
                       formula);
}

/* Columns -------------------------------------------------------------------------------------- */

typedef struct {
    Suggestion suggestion; /* its word is the column */
    bool found;
    double value;
} Search;

static void consider(void *context, bool integral, const char *name, double value)
{
    (void)integral;
    Search *search = context;
    const char *wanted = search->suggestion.word;
    suggestion_consider(&search->suggestion, name, strlen(name));
    if (strcmp(name, wanted) == 0 || (!search->found && text_equal(name, wanted))) {
        search->found = true;
        search->value = value;
    }
}

/* NULL if there is no such boundary. Takes over the name. */
static Integrals *watch(Gauges *gauges, char *name)
{
    Error unknown;
    int k = 0;
    while (k < gauges->watched_count && strcmp(gauges->watched[k].name, name) != 0)
        k++;
    Objects *objects = k == gauges->watched_count
                           ? objects_create_named(gauges->simulation->session, name, &unknown)
                           : NULL;
    if (objects) {
        gauges->watched =
            memory_grow(gauges->watched, (size_t)gauges->watched_count++, sizeof(Watched));
        gauges->watched[k] = (Watched){name, integrals_create_over(gauges->simulation, objects)};
    } else
        free(name);
    return k < gauges->watched_count ? gauges->watched[k].integrals : NULL;
}

bool gauges_measure(Gauges *gauges, History *history, const char *column, double *value,
                    Error *error)
{
    char *wanted = column_stem(column);
    Search search = {.suggestion.word = wanted};
    history_measure(history);
    history_visit(history, consider, &search);
    const char *dot = strrchr(column, '.');
    Integrals *integrals = dot && !search.found
                               ? watch(gauges, text_trimmed_copy(column, (size_t)(dot - column)))
                               : NULL;
    const int count = integrals ? integrals_column_count(integrals) : 0;
    double *values = NEW_ARRAY(double, count);
    if (integrals)
        integrals_read(integrals, values);
    for (int k = 0; k < count; k++)
        consider(&search, true, integrals_column_name(integrals, k), values[k]);
    free(values);
    *value = search.value;
    if (!search.found) {
        error_input(error, gauges->simulation->session->path, 0, "there is no column '%s'", column);
        if (count == 0)
            suggestion_append(&search.suggestion,
                              "name a probe or a boundary and then a quantity, as in outlet.flow",
                              error);
        for (int k = 0; k < count; k++)
            error_append(error, "%s %s", k ? "," : "; use one of",
                         integrals_column_name(integrals, k));
    }
    free(wanted);
    return search.found;
}
