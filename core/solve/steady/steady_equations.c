#include "solve/steady/steady_equations.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/validity.h"
#include "solve/set_up.h"
#include "solve/stage.h"

static void copy_field(const Space *space, const Vec *from, Vec *to)
{
    memcpy(to, from, space->size * sizeof(Vec));
}

/* Those that are only stored too, such as a given velocity. The pressure is on other points, and no
 * statement uses it. */
static void copy_present_fields(const Simulation *from, Simulation *to)
{
    for (int k = 0; k < to->registry.count; k++) {
        const NamedField *copy = to->registry.items[k];
        const NamedField *field = registry_find(&from->registry, copy->name);
        for (int c = 0; copy->rule->n == copy->space->n && c < copy->components; c++)
            copy_field(copy->space, field->values[c], copy->values[c]);
    }
    to->time = from->time;
    memcpy(to->bounds, from->bounds, sizeof to->bounds);
}

/* The datums of the pressure and the enthalpy were chosen when the simulation started. */
static bool start_work_space(const Simulation *simulation, Simulation *work, Error *error)
{
    copy_present_fields(simulation, work);
    stage_present(work, NOW);
    const State state = stage_present(work, AHEAD);
    if (!stage_update_coefficients(work, &state, UPDATE_FULLY, error))
        return false;
    EACH_TRANSPORT (transport, work) {
        const Transport *original = simulation->fields[transport->field];
        if (transport->coefficients->enthalpy)
            enthalpy_anchor(transport->coefficients->enthalpy,
                            original->coefficients->enthalpy->datum);
        if (!transport_resume(transport, &state, error))
            return false;
        transport->conditions->datum = original->conditions->datum;
    }
    return true;
}

Equations *equations_create(const Simulation *simulation, bool without_convection, Error *error)
{
    Equations *equations = NEW(Equations);
    *equations = (Equations){.simulation = simulation,
                             .work = simulation_create_work_space(simulation, error),
                             .without_convection = without_convection,
                             .layout = {.comm = &simulation->domain->comm}};
    if (equations->work && start_work_space(simulation, equations->work, error))
        return equations;
    equations_destroy(equations);
    return NULL;
}

void equations_destroy(Equations *equations)
{
    if (!equations)
        return;
    simulation_destroy(equations->work);
    block_layout_clear(&equations->layout);
    free(equations);
}

void equations_choose_unknowns(Equations *equations, uint64_t fields)
{
    Simulation *work = equations->work;
    BlockLayout *layout = &equations->layout;
    copy_present_fields(equations->simulation, work);
    block_layout_clear(layout);
    equations->field_count = 0;
    equations->dirichlet_varies = false;
    EACH_TRANSPORT (transport, work) {
        const Space *space = transport->space;
        if (!(fields & BIT(transport->field)))
            continue;
        block_layout_add_field(layout,
                               (FieldBlock){space->restriction, space->mass, space->volume,
                                            transport->components, .points = space->points});
        equations->fields[equations->field_count++] = transport->field;
        equations->dirichlet_varies |= transport->conditions->values_change;
    }
    equations->has_pressure = work->pressure && fields & BIT(FIELD_VELOCITY);
    if (!equations->has_pressure)
        return;
    const Staggered *staggered = work->pressure->staggered;
    block_layout_add_field(layout,
                           (FieldBlock){staggered->restriction, staggered->mass,
                                        work->fluid->volume, 1, .points = staggered->points});
    block_layout_add_scalars(layout, models_unknown_count(work->models));
}

static Vec *pressure_of(const Equations *equations, BlockVector x)
{
    return block_vector_field(x, equations->field_count, 0);
}

/* The P_N/P_N scheme has its pressure on other points, and finds it from the velocity. */
static Pressure *staggered_pressure(const Equations *equations, const Simulation *simulation)
{
    return equations->has_pressure && simulation->pressure->staggered ? simulation->pressure : NULL;
}

void equations_load(const Equations *equations, BlockVector x)
{
    const Simulation *simulation = equations->simulation;
    block_vector_zero(x);
    for (int b = 0; b < equations->field_count; b++) {
        const Transport *transport = equations_transport(equations, b);
        for (int c = 0; c < transport->components; c++)
            copy_field(transport->space, transport->u[0][c], block_vector_field(x, b, c));
    }
    const Pressure *pressure = staggered_pressure(equations, simulation);
    if (pressure) {
        memcpy(pressure_of(equations, x), pressure->values, pressure->size * sizeof(Vec));
        pressure_shift(pressure, -pressure->velocity->conditions->datum, pressure_of(equations, x));
    }
    if (equations->layout.scalar_count > 0)
        models_get_unknowns(simulation->models, x.scalars);
    ASSERT_VALID(block_vector_is_valid(x));
}

/* Gives the simulation, or the work space, the fields and scalars of x. Then forms b(x), as each
 * field's terms[NEXT], and H(x). */
static bool prepare(const Equations *equations, BlockVector x, Simulation *target, Error *error)
{
    for (int b = 0; b < equations->field_count; b++) {
        Transport *transport = target->fields[equations->fields[b]];
        for (int c = 0; c < transport->components; c++)
            copy_field(transport->space, block_vector_field(x, b, c), transport->u[0][c]);
    }
    if (equations->layout.scalar_count > 0)
        models_set_unknowns(target->models, x.scalars);
    BdfExt scheme = bdf_ext_steady(target->time);
    scheme.without_convection = equations->without_convection;
    return stage_prepare(target, &scheme, target->time, error);
}

bool equations_store(const Equations *equations, BlockVector x, Simulation *simulation,
                     Error *error)
{
    ASSERT_VALID(block_vector_is_valid(x));
    Pressure *pressure = staggered_pressure(equations, simulation);
    if (pressure) {
        memcpy(pressure->values, pressure_of(equations, x), pressure->size * sizeof(Vec));
        pressure_shift(pressure, pressure->velocity->conditions->datum, pressure->values);
    }
    return prepare(equations, x, simulation, error);
}

static void form_batch(const Equations *equations, const PseudoStep *step, int block, int batch,
                       BlockVector x, BlockVector f)
{
    const Simulation *work = equations->work;
    const Transport *transport = work->fields[equations->fields[block]];
    const int points = transport->space->points;
    const size_t first = (size_t)batch * points;
    const double inertia = step ? step->shift * transport->coefficients->capacity.typical : 0;
    const Vec *mass = transport->coefficients->laplacian->mass + first;
    const Staggered *staggered =
        block == 0 && equations->has_pressure ? work->pressure->staggered : NULL;
    Vec *u[MAX_COMPONENTS], *from[MAX_COMPONENTS], *out[MAX_COMPONENTS];
    block_vector_parts(x, block, batch, u);
    block_vector_parts(step ? step->from : x, block, batch, from);
    block_vector_parts(f, block, batch, out);
    coupled_batch(&transport->implicit, batch, u, out);
    if (staggered)
        staggered_force_batch(staggered, batch,
                              pressure_of(equations, x) + (size_t)batch * staggered->points,
                              transport->local);
    for (int c = 0; c < transport->components; c++) {
        const Vec *rhs = transport->terms[NEXT][c] + first;
        for (int p = 0; p < points; p++)
            out[c][p] = rhs[p] - out[c][p] - inertia * mass[p] * (u[c][p] - from[c][p]);
        for (int p = 0; staggered && p < points; p++)
            out[c][p] += transport->local[c][p];
    }
    const SteadyViscosity *viscosity = equations->viscosities[transport->field];
    if (viscosity && batch < work->fluid->batch_count)
        steady_viscosity_add(viscosity, transport, simulation_field(work, FIELD_VELOCITY), batch,
                             out[0]);
}

/* Sets values[scalar] to c(u), or to target - c(u). */
static void find_constraints(const Equations *equations, BlockVector x, bool residuals,
                             double *values)
{
    const int count = equations->layout.scalar_count;
    if (count == 0)
        return;
    Vec *u[MAX_COMPONENTS];
    double *targets = NEW_ARRAY(double, count);
    block_vector_parts(x, 0, 0, u);
    models_constraints(equations->work->models, u, values, targets);
    for (int k = 0; residuals && k < count; k++)
        values[k] = targets[k] - values[k];
    free(targets);
}

void equations_constraints(const Equations *equations, BlockVector x, double *values)
{
    find_constraints(equations, x, false, values);
}

void equations_add_unit_force(const Equations *equations, int scalar, BlockVector f)
{
    Vec *force[MAX_COMPONENTS];
    block_vector_parts(f, 0, 0, force);
    models_add_unit_force(equations->work->models, scalar, force);
}

/* The steady scheme multiplies the earlier levels by 0. That would not rid it of a NaN, which an
 * earlier x may have left there. transport_begin turns terms[NEXT] into level 0. */
static bool prepare_work_space(const Equations *equations, BlockVector x, Error *error)
{
    EACH_TRANSPORT (transport, equations->work) {
        for (int c = 0; c < transport->components; c++) {
            Vec *const stale[] = {transport->terms[0][c], transport->terms[1][c],
                                  transport->u[NEXT][c]};
            for (int k = 0; k < COUNT_OF(stale); k++)
                memset(stale[k], 0, transport->space->size * sizeof(Vec));
        }
    }
    return prepare(equations, x, equations->work, error);
}

bool equations_local_residual(const Equations *equations, const PseudoStep *step, BlockVector x,
                              BlockVector f, Error *error)
{
    if (!prepare_work_space(equations, x, error))
        return false;
    for (int b = 0; b < equations->field_count; b++)
        for (int batch = 0; batch < equations_transport(equations, b)->space->batch_count; batch++)
            form_batch(equations, step, b, batch, x, f);
    const Pressure *pressure = equations->work->pressure;
    if (equations->has_pressure)
        staggered_divergence(pressure->staggered, -1, pressure->velocity->u[0],
                             pressure_of(equations, f));
    find_constraints(equations, x, true, f.scalars);
    return true;
}

/* In a closed domain, p -= (1' B p) / (1' B 1); or for a residual, r -= B 1 (1' r) / (1' B 1). */
static void remove_mean(const Equations *equations, bool residual, BlockVector vector)
{
    const Pressure *pressure = equations->work->pressure;
    if (!equations->has_pressure || !pressure->closed)
        return;
    const Vec *mass = pressure->mass;
    Vec *values = pressure_of(equations, vector), total = {0}, volume = {0};
    for (size_t i = 0; i < pressure->size; i++) {
        total += residual ? values[i] : values[i] * mass[i];
        volume += mass[i];
    }
    double sums[2] = {vec_sum(total), vec_sum(volume)};
    comm_sum(equations->layout.comm, sums, 2);
    for (size_t i = 0; residual && i < pressure->size; i++)
        values[i] -= sums[0] / sums[1] * mass[i];
    if (!residual)
        pressure_shift(pressure, -sums[0] / sums[1], values);
}

void equations_remove_mean_pressure(const Equations *equations, BlockVector x)
{
    remove_mean(equations, false, x);
}

void equations_assemble(const Equations *equations, BlockVector f)
{
    for (int b = 0; b < equations->field_count; b++) {
        const Transport *transport = equations_transport(equations, b);
        Vec *parts[MAX_COMPONENTS];
        block_vector_parts(f, b, 0, parts);
        coupled_assemble(&transport->implicit, parts, NULL);
        for (int c = 0; c < transport->components; c++)
            for (int batch = 0; batch < transport->space->batch_count; batch++)
                mask_clear(transport->conditions->masks[c], batch, parts[c]);
    }
    remove_mean(equations, true, f);
}

bool equations_residual(const Equations *equations, const PseudoStep *step, BlockVector x,
                        BlockVector f, Error *error)
{
    if (!equations_local_residual(equations, step, x, f, error))
        return false;
    equations_assemble(equations, f);
    return true;
}

bool equations_make_continuous(const Equations *equations, BlockVector x, Error *error)
{
    for (int b = 0; b < equations->field_count; b++) {
        const Transport *transport = equations->work->fields[equations->fields[b]];
        Vec *parts[MAX_COMPONENTS];
        block_vector_parts(x, b, 0, parts);
        coupled_average(&transport->implicit, parts);
        if (transport->conditions->values_change && !prepare_work_space(equations, x, error))
            return false;
        for (int batch = 0; batch < transport->space->batch_count; batch++)
            conditions_impose(transport->conditions, batch, parts);
    }
    equations_remove_mean_pressure(equations, x);
    return true;
}

double equations_rate(const Equations *equations, int block)
{
    const Simulation *simulation = equations->simulation;
    const Transport *transport = equations_transport(equations, block);
    const Coefficients *coefficients = transport->coefficients;
    const double wavenumber = M_PI / transport->space->domain->extent;
    const double speed = equations_convect(equations, transport)
                             ? space_rms(simulation->fluid, simulation->fluid->dim,
                                         simulation_field(simulation, FIELD_VELOCITY))
                             : 0;
    return (coefficients->diffusivity.typical / coefficients->capacity.typical * wavenumber +
            speed) *
           wavenumber;
}
