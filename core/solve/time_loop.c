#include "solve/time_loop.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "solve/bounds.h"
#include "solve/diagnosis.h"
#include "solve/limiter.h"
#include "solve/saved_state.h"
#include "solve/settling.h"
#include "solve/stage.h"
#include "solve/steady/steady.h"
#include "solve/step_control.h"
#include "solve/step_size.h"
#include "transport/filter.h"

#define BRIEF_STAGE 0.01
enum { SETTLING_STAGES = 2, REHEARSED_STEPS = LEVELS + 1 };

bool simulation_initialise(Simulation *simulation, double time, Error *error)
{
    simulation->start_time = simulation->time = time;
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        if (simulation_field(simulation, field) &&
            !stage_evaluate_initial(simulation, field, time, true, error))
            return false;
    return true;
}

void simulation_measure_cfl_rate(Simulation *simulation)
{
    double rate =
        simulation->cfl && !simulation->mesh_velocity
            ? cfl_rate_of_field(simulation->cfl, simulation_field(simulation, FIELD_VELOCITY))
            : 0;
    EACH_MODEL (model, simulation->models, cfl_rate)
        rate = model->row->cfl_rate(model->state, rate);
    simulation->cfl_rate = rate;
}

/* The local forces on the fluid at the start, in room that the first step does not read. */
static Vec *const *first_forces(Simulation *simulation, const State *now)
{
    Transport *velocity = simulation->fields[FIELD_VELOCITY];
    const Space *space = simulation->fluid;
    Vec *const *force = velocity->terms[0], *parts[MAX_COMPONENTS];
    for (int c = 0; c < space->dim; c++)
        memset(force[c], 0, space->size * sizeof(Vec));
    for (int batch = 0; batch < space->batch_count; batch++) {
        space_batch_of(space, batch, space->dim, force, parts);
        sources_add_lagged(velocity->sources, now, batch, parts);
        sources_add_known(velocity->sources, now, batch, parts);
    }
    return force;
}

/* How fast the body forces alone would raise the rate: all there is to go by in a fluid at rest. */
static double rate_growth(Simulation *simulation, const State *now)
{
    const Transport *velocity = simulation->fields[FIELD_VELOCITY];
    if (!velocity || !simulation->cfl || simulation->session->settings.fixed_step)
        return 0;
    Vec *const *force = first_forces(simulation, now);
    const Coefficients *fluid = velocity->coefficients;
    for (int c = 0; c < velocity->components; c++)
        for (size_t i = 0; i < fluid->space->size; i++)
            force[c][i] *= vec_inverse(fluid->capacity.typical * fluid->laplacian->mass[i]);
    return cfl_rate_of_field(simulation->cfl, force);
}

/* The pressure correction leans on the pressure at the start. With the one that balances the
 * forces, a fluid that should stay at rest does so from the first step. */
static bool balance_forces(Simulation *simulation, const State *now, Error *error)
{
    Pressure *pressure = simulation->pressure;
    if (!pressure || simulation->split || simulation->pressure_known ||
        !simulation->session->settings.transient)
        return true;
    Vec *const *force = first_forces(simulation, now);
    conditions_load(pressure->velocity->conditions, force);
    if (!sources_check(pressure->velocity->sources, error) ||
        !pressure->project_force(pressure, force, error))
        return false;
    memcpy(pressure->values, pressure->change, pressure->size * sizeof(Vec));
    pressure_shift(pressure, pressure->velocity->conditions->datum, pressure->values);
    pressure_level(pressure);
    return true;
}

/* Sets the preferred step to this one, or less if anything but the CFL number calls for that. */
static void limit_step(Simulation *simulation, double step)
{
    EACH_MODEL (model, simulation->models, limit_step) {
        if (simulation->session->settings.fixed_step)
            break;
        const State now = stage_present(simulation, NOW);
        const StepLimits limits = {&now, simulation->steps[0], simulation->acceleration_limit};
        step = model->row->limit_step(model->state, &limits, step);
    }
    simulation->preferred_step =
        simulation->control ? step_control_choose(simulation->control, simulation, step) : step;
}

/* Gives the fields their boundary values, and the pressure its datum. */
static bool start_fields(Simulation *simulation, bool raw, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    Pressure *pressure = simulation->pressure;
    const State ahead = stage_present(simulation, AHEAD);
    if (!stage_update_coefficients(simulation, &ahead, UPDATE_FULLY, error))
        return false;
    EACH_TRANSPORT (transport, simulation) {
        /* A step that is not fixed is chosen with the boundary's velocity in mind. */
        const bool imposes = !raw || (transport->field == FIELD_VELOCITY && !settings->fixed_step);
        if (!transport_start(transport, &ahead, imposes, error))
            return false;
    }
    if (pressure && !pressure_check_flux(pressure, ahead.time, error))
        return false;
    if (pressure && !simulation->pressure_known && !raw)
        pressure_shift(pressure, pressure->velocity->conditions->datum, pressure->values);
    if (pressure && pressure->make_continuous && simulation->pressure_known)
        pressure->make_continuous(pressure);
    /* A flow from another scheme, program or NORDER has a divergence here. The first step would
     * remove it by an impulse that spoils the pressure which came with it. */
    const bool clears = simulation->pressure_known && settings->transient && !raw;
    return !clears || !pressure || !pressure->clear_divergence ||
           pressure->clear_divergence(pressure, error);
}

bool simulation_start(Simulation *simulation, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    const bool raw = settings->transient && settings->raw_start;
    const bool restarted = simulation->pressure_known;
    const State now = stage_present(simulation, NOW);
    if (!start_fields(simulation, raw, error) || !steady_presolve(simulation, error))
        return false;
    stage_supply_velocity(simulation);
    const Start start = {now.time, simulation->pressure_known, restarted};
    EACH_MODEL (model, simulation->models, start)
        if (!model->row->start(model->state, &start, error))
            return false;
    bounds_start(simulation);
    limiter_apply(simulation);
    if ((!raw && !balance_forces(simulation, &now, error)) ||
        !stage_conclude(simulation, NULL, error))
        return false;
    simulation_measure_cfl_rate(simulation);
    const double growth = rate_growth(simulation, &now);
    simulation->acceleration_limit = growth > 0 ? 1 / sqrt(M_PI * growth) : INFINITY;
    if (settings->transient) {
        time_error_prepare(simulation->estimate, simulation);
        limit_step(simulation, step_size_first(settings, simulation->cfl_rate, growth));
    }
    return true;
}

/* Whether the last stage changed the velocity by more than this part of its size. */
static bool velocity_jumped(const Simulation *simulation, double part)
{
    const Transport *velocity = simulation->fields[FIELD_VELOCITY];
    Vec excess = {0};
    for (int c = 0; c < velocity->components; c++) {
        for (size_t i = 0; i < velocity->space->size; i++) {
            const Vec now = velocity->u[0][c][i], change = now - velocity->u[1][c][i];
            excess += inner_product_weigh(velocity->space->product, i, velocity->space->mass[i]) *
                      (change * change - part * part * now * now);
        }
    }
    return comm_sum_one(&simulation->domain->comm, vec_sum(excess)) > 0;
}

/* The first step of a third-order run. Characteristics take the velocity as constant through the
 * first stage, so theirs is made too short for that to matter, and a backward difference follows.
 */
static bool advance_in_stages(Simulation *simulation, double step, double end, Error *error)
{
    const double from = simulation->time;
    const double part = (simulation->characteristics ? BRIEF_STAGE : FIRST_STAGE) * step;
    const double ages[LEVELS] = {step - part, step};
    const BdfExt first = bdf_ext_multistep(1, 1, 1, &part, from + part);
    const BdfExt second = simulation->characteristics ? bdf_ext_multistep(2, 2, 2, ages, end)
                                                      : bdf_ext_second_stage(step, end);
    /* A rehearsal provides what the balance of forces cannot: the pressure of the motion, and
     * the models' forces that act like one. */
    if (simulation->pressure && ((!simulation->split && !simulation->pressure_known) ||
                                 models_unknown_count(simulation->models) > 0)) {
        if (!stage_advance(simulation, &first, from, error))
            return false;
        EACH_TRANSPORT (transport, simulation)
            transport_undo_stage(transport);
        EACH_MODEL (model, simulation->models, undo_stage)
            model->row->undo_stage(model->state);
    }
    if (!stage_advance(simulation, &first, from, error))
        return false;
    /* The backward difference would magnify the jump of an impulsive start, so the state after the
     * jump becomes the first. */
    const bool brief = simulation->characteristics && simulation->pressure;
    for (int k = 0; brief && k < SETTLING_STAGES && velocity_jumped(simulation, BRIEF_STAGE); k++)
        if (!stage_advance(simulation, &first, from, error))
            return false;
    if (!stage_advance(simulation, &second, first.time, error))
        return false;
    EACH_TRANSPORT (transport, simulation)
        transport_drop_middle_stage(transport);
    levels_swap(simulation->given_velocity, 1, 2);
    EACH_MODEL (model, simulation->models, drop_middle_stage)
        model->row->drop_middle_stage(model->state);
    return true;
}

static bool advance_in_time(Simulation *simulation, double step, double end, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    if (simulation->step == 0 && settings->time_order == 3 && !settings->raw_start)
        return advance_in_stages(simulation, step, end, error);
    const double *steps = simulation->steps;
    const double ages[LEVELS] = {step, step + steps[0], step + steps[0] + steps[1]};
    const BdfExt scheme =
        bdf_ext_multistep(settings->time_order, settings->extrapolation_order,
                          simulation->step < LEVELS ? simulation->step + 1 : LEVELS, ages, end);
    return stage_advance(simulation, &scheme, simulation->time, error);
}

/* Returns the length of the next step, and the time at its end. */
static double fit_step(const Simulation *simulation, double stop, double *end)
{
    const Settings *settings = &simulation->session->settings;
    if (settings->fixed_step || stop <= simulation->time)
        stop = INFINITY;
    if (settings->end_time != 0 && stop > settings->end_time - 1e-4 * simulation->preferred_step)
        stop = settings->end_time;
    const double remaining = stop - simulation->time;
    const double step = step_size_to_reach(simulation->preferred_step, remaining);
    *end = step == remaining ? stop : simulation->time + step;
    return step;
}

static void filter_fields(const Simulation *simulation)
{
    EACH_TRANSPORT (transport, simulation) {
        filter_apply(&simulation->filter, &transport->implicit, transport->u[0]);
        for (int batch = 0; batch < transport->space->batch_count; batch++)
            conditions_impose(transport->conditions, batch, transport->u[0]);
    }
}

static bool take_step(Simulation *simulation, double step, double end, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    if (!advance_in_time(simulation, step, end, error))
        return false;
    const double start = clock_seconds();
    memmove(simulation->steps + 1, simulation->steps, (LEVELS - 1) * sizeof step);
    simulation->steps[0] = step;
    simulation->time = end;
    simulation->step++;
    if (settings->filter_weight > 0)
        filter_fields(simulation);
    bounds_update(simulation);
    limiter_apply(simulation);
    simulation_measure_cfl_rate(simulation);
    if (simulation->estimate->trends->ready)
        trends_measure(simulation->estimate->trends, simulation);
    effort_add(&simulation->effort[WORK_EXPLICIT], clock_seconds() - start, 0);
    return true;
}

/* Returns to the snapshot, and drops the notes beyond the first few. */
static bool take_back(Simulation *simulation, int notes, Error *error)
{
    while (simulation->notes.count > notes)
        free(simulation->notes.items[--simulation->notes.count]);
    return simulation_recall(simulation, error);
}

/* The shorter step to take in place of the one just tried, or 0. */
static double shorter_step(Simulation *simulation, double step, bool succeeded)
{
    if (!simulation->control || models_halted(simulation->models))
        return 0;
    return succeeded ? step_control_judge(simulation->control, simulation)
                     : step_control_retry(simulation->control, step);
}

/* The estimate needs a few steps, and they could not be taken back once their results were written.
 * So they are rehearsed, and unless they prove accurate the run begins with far shorter ones. */
static bool choose_first_step(Simulation *simulation, Error *error)
{
    const double bold = simulation->preferred_step;
    const double cautious = step_control_cautious(simulation, bold);
    if (cautious == bold)
        return true;
    const Settings *settings = &simulation->session->settings;
    const double end = settings->end_time != 0 ? settings->end_time : INFINITY;
    const int notes = simulation->notes.count;
    bool ample = simulation->time + REHEARSED_STEPS * bold <= end;
    for (int k = 0; ample && k < REHEARSED_STEPS; k++) {
        trends_prepare(simulation->estimate->trends, simulation);
        ample = take_step(simulation, bold, simulation->time + bold, error) &&
                (simulation->step < REHEARSED_STEPS - 1 ||
                 step_control_is_ample(simulation->control, simulation));
    }
    if (!take_back(simulation, notes, error))
        return false;
    trends_prepare(simulation->estimate->trends, simulation);
    simulation->preferred_step = ample ? bold : cautious;
    return true;
}

/* Takes the step again, ever shorter, until it stands or has failed for good. */
static bool take_good_step(Simulation *simulation, double stop, Error *error)
{
    if (simulation->control)
        simulation_remember(simulation);
    if (simulation->control && simulation->step == 0 && !choose_first_step(simulation, error))
        return false;
    const int notes = simulation->notes.count;
    for (;;) {
        double end = 0;
        const double step = fit_step(simulation, stop, &end);
        const bool ok = take_step(simulation, step, end, error);
        const double shorter = shorter_step(simulation, step, ok);
        if (shorter == 0)
            return ok || diagnose(simulation, step, error);
        if (!take_back(simulation, notes, error))
            return false;
        simulation->preferred_step = shorter;
        simulation->rejected_steps++;
    }
}

bool simulation_step(Simulation *simulation, double stop, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    for (int work = 0; work < WORK_KINDS; work++)
        simulation->effort[work].latest_iterations = 0;
    if (!settings->transient) {
        simulation->step++;
        return steady_solve(simulation, error);
    }
    time_error_prepare(simulation->estimate, simulation);
    if (simulation->step > 0)
        limit_step(simulation,
                   step_size_next(settings, simulation->preferred_step, simulation->cfl_rate));
    if (!take_good_step(simulation, stop, error))
        return false;
    time_error_add(simulation->estimate, simulation);
    if (simulation->settling)
        settling_follow(simulation->settling, simulation);
    return diagnose_growth(simulation, error);
}

bool simulation_finished(const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    if (!settings->transient)
        return simulation->step > 0;
    if (simulation->became_steady)
        return true;
    return settings->end_time != 0 ? simulation->time >= settings->end_time
                                   : simulation->step >= settings->step_count;
}
