#include "solve/steady_equations.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "solve/bounds.h"
#include "solve/stage.h"

static void add_group(Equations *equations, Group group)
{
    group.first = equations->size;
    group.size = (size_t)group.space->batch_count * group.points;
    equations->size += group.components * group.size;
    equations->groups[equations->group_count++] = group;
}

Equations *equations_create(Simulation *simulation, uint64_t fields, Pressure *pressure)
{
    Equations *equations = NEW(Equations);
    *equations = (Equations){
        .simulation = simulation, .comm = &simulation->domain->comm, .pressure = pressure};
    EACH_MODEL (model, simulation->models, unknown_count)
        equations->driver = pressure ? model : NULL;
    EACH_TRANSPORT (transport, simulation)
        if (fields & BIT(transport->field))
            add_group(equations, (Group){.transport = transport,
                                         .space = transport->space,
                                         .components = transport->components,
                                         .points = transport->space->points,
                                         .mass = transport->space->mass,
                                         .restriction = transport->space->restriction});
    equations->field_count = equations->group_count;
    for (int g = 0; g < equations->field_count; g++)
        equations->chained |= equations->groups[g].transport->conditions->values_change;
    if (pressure) {
        Transport *velocity = pressure->velocity;
        equations->staggered = staggered_create(&velocity->implicit, velocity->terms[NEXT],
                                                velocity->session->settings.classic);
        add_group(equations, (Group){.space = velocity->space,
                                     .components = 1,
                                     .points = pressure->points,
                                     .mass = pressure->mass,
                                     .restriction = equations->staggered->restriction});
    }
    equations->size++;
    return equations;
}

void equations_destroy(Equations *equations)
{
    if (!equations)
        return;
    staggered_destroy(equations->staggered);
    free(equations);
}

static Vec *home_of(const Equations *equations, const Group *group, int component)
{
    return group->transport ? group->transport->u[0][component] : equations->pressure->values;
}

void equations_get(const Equations *equations, Vec *x)
{
    for (const Group *g = equations->groups; g < equations->groups + equations->group_count; g++)
        for (int c = 0; c < g->components; c++)
            memcpy(x + g->first + c * g->size, home_of(equations, g, c), g->size * sizeof(Vec));
    const Pressure *pressure = equations->pressure;
    if (pressure)
        pressure_shift(pressure, -pressure->velocity->conditions->datum,
                       x + equations->groups[equations->field_count].first);
    x[equations->size - 1] = (Vec){0};
    if (equations->driver)
        equations->driver->row->get_unknowns(equations->driver->state,
                                             (double *)&x[equations->size - 1]);
}

static void set_fields(const Equations *equations, const Vec *x)
{
    for (const Group *g = equations->groups; g < equations->groups + equations->group_count; g++)
        for (int c = 0; c < g->components; c++)
            memcpy(home_of(equations, g, c), x + g->first + c * g->size, g->size * sizeof(Vec));
    const Pressure *pressure = equations->pressure;
    if (pressure)
        pressure_shift(pressure, pressure->velocity->conditions->datum, pressure->values);
    if (equations->driver)
        equations->driver->row->set_unknowns(equations->driver->state,
                                             (const double *)&x[equations->size - 1]);
}

static void form_batch(const Equations *equations, const Group *group, int batch, const Vec *x,
                       Vec *f)
{
    const Transport *transport = group->transport;
    const int points = group->points;
    const size_t first = (size_t)batch * points;
    const double inertia = equations->shift * transport->coefficients->capacity.typical;
    const Vec *mass = transport->coefficients->laplacian->mass + first;
    const bool pushed = transport->field == FIELD_VELOCITY;
    Vec *u[MAX_COMPONENTS], *out[MAX_COMPONENTS];
    group_parts(group, x + first, u);
    group_parts(group, f + first, out);
    coupled_batch(&transport->implicit, batch, u, out);
    if (pushed)
        staggered_force_batch(equations->staggered, batch,
                              x + equations->groups[equations->field_count].first +
                                  (size_t)batch * equations->pressure->points,
                              transport->local);
    for (int c = 0; c < group->components; c++) {
        const Vec *rhs = transport->terms[NEXT][c] + first;
        const Vec *anchor = equations->anchor + (u[c] - x);
        for (int p = 0; p < points; p++)
            out[c][p] = rhs[p] - out[c][p] - inertia * mass[p] * (u[c][p] - anchor[p]);
        for (int p = 0; pushed && p < points; p++)
            out[c][p] += transport->local[c][p];
    }
    const Simulation *simulation = equations->simulation;
    if (group->viscosity && batch < simulation->fluid->batch_count)
        steady_viscosity_add(group->viscosity, simulation_field(simulation, FIELD_VELOCITY), batch,
                             out[0]);
}

static bool prepare(const Equations *equations, const Vec *x, Error *error)
{
    Simulation *simulation = equations->simulation;
    BdfExt scheme = bdf_ext_steady(simulation->time);
    scheme.without_convection = equations->without_convection;
    set_fields(equations, x);
    if (stage_prepare(simulation, &scheme, simulation->time, error))
        return true;
    /* Values that are not numbers would outlive their weights of 0. */
    EACH_TRANSPORT (transport, simulation)
        for (int k = 0; k < LEVELS * transport->components; k++)
            memset(transport->terms[k % LEVELS][k / LEVELS], 0,
                   transport->space->size * sizeof(Vec));
    return false;
}

bool equations_local(const Equations *equations, const Vec *x, Vec *f, Error *error)
{
    if (!prepare(equations, x, error))
        return false;
    for (const Group *g = equations->groups; g < equations->groups + equations->field_count; g++)
        for (int batch = 0; batch < g->space->batch_count; batch++)
            form_batch(equations, g, batch, x, f);
    const Transport *velocity = equations->groups->transport;
    double value = 0, target = 0;
    if (equations->pressure)
        staggered_divergence(equations->staggered, -1, velocity->u[0],
                             f + equations->groups[equations->field_count].first);
    if (equations->driver)
        equations->driver->row->constraints(equations->driver->state, velocity->u[0], &value,
                                            &target);
    f[equations->size - 1] = (Vec){target - value};
    return true;
}

/* In a closed domain, takes from the pressure's part the mean of a solution, or a uniform source.
 */
static void remove_mean(const Equations *equations, bool source, Vec *vector)
{
    if (!equations->pressure || !equations->pressure->closed)
        return;
    const Group *group = &equations->groups[equations->field_count];
    Vec *values = vector + group->first, total = {0}, volume = {0};
    for (size_t i = 0; i < group->size; i++) {
        total += source ? values[i] : values[i] * group->mass[i];
        volume += group->mass[i];
    }
    double sums[2] = {vec_sum(total), vec_sum(volume)};
    comm_sum(equations->comm, sums, 2);
    for (size_t i = 0; i < group->size; i++)
        values[i] -=
            sums[0] / sums[1] *
            (source ? group->mass[i] : vec_select(group->mass[i] > 0, vec_all(1), (Vec){0}));
}

void equations_level(const Equations *equations, Vec *x)
{
    remove_mean(equations, false, x);
}

void equations_assemble(const Equations *equations, Vec *f)
{
    for (const Group *g = equations->groups; g < equations->groups + equations->field_count; g++) {
        Vec *parts[MAX_COMPONENTS];
        group_parts(g, f, parts);
        coupled_assemble(&g->transport->implicit, parts, NULL);
        for (int c = 0; c < g->components; c++)
            for (int batch = 0; batch < g->space->batch_count; batch++)
                mask_clear(g->transport->conditions->masks[c], batch, parts[c]);
    }
    remove_mean(equations, true, f);
}

bool equations_make_continuous(const Equations *equations, Vec *x, Error *error)
{
    for (const Group *g = equations->groups; g < equations->groups + equations->field_count; g++) {
        Vec *parts[MAX_COMPONENTS];
        group_parts(g, x, parts);
        coupled_average(&g->transport->implicit, parts);
        if (g->transport->conditions->values_change && !prepare(equations, x, error))
            return false;
        for (int batch = 0; batch < g->space->batch_count; batch++)
            conditions_impose(g->transport->conditions, batch, parts);
    }
    equations_level(equations, x);
    return true;
}

static void measure(const Equations *equations, const Vec *vector, bool residual, double *results)
{
    for (int g = 0; g < equations->group_count; g++) {
        const Group *group = &equations->groups[g];
        Vec sum = {0};
        for (int c = 0; c < group->components; c++) {
            const Vec *values = vector + group->first + c * group->size;
            for (size_t i = 0; i < group->size; i++)
                sum += residual ? inner_product_norm_term(
                                      restriction_inner_product(group->restriction), i, values[i])
                                : values[i] * values[i] * group->mass[i];
        }
        results[g] = vec_sum(sum);
    }
    comm_sum(equations->comm, results, equations->group_count);
    for (int g = 0; g < equations->group_count; g++) {
        const Space *space = equations->groups[g].space;
        results[g] = sqrt(results[g]) * (residual ? inner_product_norm_factor(space->product)
                                                  : 1 / sqrt(space->volume));
    }
}

void equations_sizes(const Equations *equations, const Vec *x, double *sizes)
{
    measure(equations, x, false, sizes);
}

void equations_norms(const Equations *equations, const Vec *f, double *norms)
{
    measure(equations, f, true, norms);
}

void equations_variations(const Equations *equations, const Vec *x, double *variations)
{
    equations_sizes(equations, x, variations);
    for (int g = 0; g < equations->field_count; g++) {
        const Group *group = &equations->groups[g];
        if (!bounds_apply_to(group->transport))
            continue;
        const Vec *u = x + group->first;
        const double volume = group->space->volume, mean = space_integral(group->space, u) / volume;
        Vec sum = {0};
        for (size_t i = 0; i < group->size; i++)
            sum += group->mass[i] * (u[i] - mean) * (u[i] - mean);
        variations[g] = sqrt(comm_sum_one(equations->comm, vec_sum(sum)) / volume);
    }
}

double equations_rate(const Equations *equations, const Group *group)
{
    const Simulation *simulation = equations->simulation;
    const Coefficients *coefficients = group->transport->coefficients;
    const double wavenumber = M_PI / group->space->domain->extent;
    const double speed = equations_convect(equations, group->transport)
                             ? space_rms(simulation->fluid, simulation->fluid->dim,
                                         simulation_field(simulation, FIELD_VELOCITY))
                             : 0;
    return (coefficients->diffusivity.typical / coefficients->capacity.typical * wavenumber +
            speed) *
           wavenumber;
}
