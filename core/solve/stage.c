/* One step in time, by the semi-implicit BDF/EXT scheme (Deville, Fischer and Mund, High-Order
 * Methods for Incompressible Fluid Flow, 2002, chapters 3 and 6). Each field u, with capacity c,
 * diagonal GLL mass matrix B and stiffness matrix A, is advanced by the Helmholtz problem
 *
 *     (c bdf0 B + A) u = c (B sum of bdf[j] u_j + sum of ext[j] N_j) + sources + boundary loads,
 *
 * with Dirichlet values masked, and Robin terms on the diagonal. N is convection and the forces
 * that depend on the solution. stage_advance, at the end of this file, does this in six parts:
 *
 *  1. On a moving mesh (ALE), N is formed where the mesh is, and the mesh then moves.
 *  2. Coefficients and boundary values are evaluated at the state extrapolated to the step's end.
 *  3. The right-hand sides are formed. With OIFS, the u_j are first carried along characteristics,
 *     and N holds no convection.
 *  4. The fields are then independent, and are solved in turn. The velocity's solve includes the
 *     pressure, by the P_N/P_(N-2) pressure correction or the P_N/P_N splitting (core/flow).
 *  5. Scalars with implicit terms that couple them, or are nonlinear, are solved together.
 *  6. The new level is accepted, and a velocity that is not solved for follows. */
#include "solve/stage.h"

#include <string.h>

#include "base/clock.h"

static Stage stage_of(const Simulation *simulation, const BdfExt *scheme)
{
    return (Stage){scheme, simulation->step, simulation->explicit_rate};
}

/* A steady solve, such as PRESOLVE, is no step: it leaves the mesh where it is. */
static bool is_step(const BdfExt *scheme)
{
    return scheme->bdf0 > 0;
}

static bool moves(const Simulation *simulation, const BdfExt *scheme)
{
    return simulation->mesh_velocity && is_step(scheme);
}

/* Part 1. */
static bool begin(Simulation *simulation, const BdfExt *scheme, const State *now, Error *error)
{
    const Stage stage = stage_of(simulation, scheme);
    EACH_TRANSPORT (transport, simulation)
        transport_begin(transport, scheme);
    EACH_MODEL (model, simulation->models, before_stage)
        if (is_step(scheme) && !model->row->before_stage(model->state, &stage, now, error))
            return false;
    return true;
}

bool stage_update_coefficients(Simulation *simulation, const State *ahead, PropertyUpdate update,
                               Error *error)
{
    EACH_MODEL (model, simulation->models, update_properties)
        if (!model->row->update_properties(model->state, ahead, update, error))
            return false;
    for (int field = 0; field < MAX_FIELDS; field++)
        if (simulation->coefficients[field] &&
            !coefficients_update(simulation->coefficients[field], ahead, simulation->mesh_velocity,
                                 error))
            return false;
    return true;
}

/* Part 2. */
static bool look_ahead(Simulation *simulation, const BdfExt *scheme, const State *ahead,
                       Error *error)
{
    Pressure *pressure = simulation->pressure;
    if (!stage_update_coefficients(simulation, ahead,
                                   is_step(scheme) ? UPDATE_IN_STEP : UPDATE_FULLY, error))
        return false;
    if (pressure && moves(simulation, scheme) && !pressure->follow(pressure, error))
        return false;
    EACH_TRANSPORT (transport, simulation)
        if (!transport_look_ahead(transport, scheme, ahead, error))
            return false;
    if (pressure && pressure->velocity->conditions->values_change &&
        !pressure_check_flux(pressure, scheme->time, error))
        return false;
    if (pressure && pressure->extrapolate_curl_curl)
        pressure->extrapolate_curl_curl(pressure, scheme);
    return true;
}

static void convect_batch(const Simulation *simulation, const BdfExt *scheme, int batch)
{
    const Space *fluid = simulation->fluid;
    Vec *in[2 * MAX_COMPONENTS + MAX_TRANSPORTS],
        *out[2 * MAX_COMPONENTS + MAX_TRANSPORTS] = {NULL};
    int count = fluid->dim;
    space_batch_of(fluid, batch, count, simulation_field(simulation, FIELD_VELOCITY), in);
    EACH_TRANSPORT (transport, simulation) {
        if (!transport->convected)
            continue;
        const int first = transport->field == FIELD_VELOCITY ? 0 : count++;
        space_batch_of(fluid, batch, transport->components, transport_convected(transport, 0),
                       in + first);
        space_batch_of(fluid, batch, transport->components, transport->terms[0], out + first);
    }
    convection_batch(simulation->convection, batch, in, out);
    if (out[0])
        convection_add_grad_div(simulation->convection, batch, scheme->ages[0],
                                simulation->explicit_rate, out);
}

static void follow_characteristics(Simulation *simulation, const BdfExt *scheme)
{
    Transport *velocity = simulation->fields[FIELD_VELOCITY];
    characteristics_begin(simulation->characteristics,
                          velocity ? velocity->u : simulation->given_velocity, simulation->cfl_rate,
                          1 / scheme->bdf0);
    EACH_TRANSPORT (transport, simulation)
        if (transport->convected)
            characteristics_carry(simulation->characteristics, scheme, transport);
}

/* On a fixed mesh N is formed along with the right-hand side, while the batch is in cache. A steady
 * solve has the implicit terms on that side too. */
static void form_batch(Simulation *simulation, const BdfExt *scheme, const State *now,
                       const State *ahead, int batch)
{
    const bool convecting = simulation->convection && !scheme->without_convection &&
                            batch < simulation->fluid->batch_count;
    if (convecting)
        convect_batch(simulation, scheme, batch);
    EACH_TRANSPORT (transport, simulation) {
        if (batch >= transport->space->batch_count)
            continue;
        if (!moves(simulation, scheme))
            transport_form_explicit(transport, now, batch, convecting && transport->convected,
                                    is_step(scheme));
        transport_prepare(transport, scheme, ahead, batch);
        if (transport->exchanges && !is_step(scheme))
            terms_add(
                &transport->sources->implicit_terms, now, batch,
                &(Vec *){transport->terms[NEXT][0] + (size_t)batch * transport->space->points});
    }
}

/* Part 3. */
static bool form_right_hand_sides(Simulation *simulation, const BdfExt *scheme, const State *now,
                                  const State *ahead, Error *error)
{
    if (simulation->characteristics && !scheme->without_convection)
        follow_characteristics(simulation, scheme);
    for (int batch = 0; batch < simulation->space->batch_count; batch++)
        form_batch(simulation, scheme, now, ahead, batch);
    EACH_TRANSPORT (transport, simulation)
        if (!transport_end_preparing(transport, error))
            return false;
    return true;
}

bool stage_prepare(Simulation *simulation, const BdfExt *scheme, double from, Error *error)
{
    State now = stage_present(simulation, NOW);
    now.time = from;
    now.without_convection = scheme->without_convection;
    if (!begin(simulation, scheme, &now, error))
        return false;
    const State ahead = stage_ahead(simulation, scheme);
    return look_ahead(simulation, scheme, &ahead, error) &&
           form_right_hand_sides(simulation, scheme, &now, &ahead, error);
}

static bool solve_flow(Simulation *simulation, const BdfExt *scheme, Error *error)
{
    const double start = clock_seconds();
    Pressure *pressure = simulation->pressure;
    EACH_MODEL (model, simulation->models, before_flow)
        model->row->before_flow(model->state, scheme);
    if (!pressure->advance(pressure, scheme, error))
        return false;
    EACH_MODEL (model, simulation->models, after_flow)
        if (!model->row->after_flow(model->state, scheme, error))
            return false;
    effort_add(&simulation->effort[WORK_PRESSURE], pressure->seconds, pressure->report.iterations);
    effort_add(&simulation->effort[WORK_VELOCITY], clock_seconds() - start - pressure->seconds,
               pressure->velocity->report.iterations);
    return true;
}

static bool solve_alone(Simulation *simulation, Transport *transport, Error *error)
{
    const double start = clock_seconds();
    const bool ok = transport_solve(transport, NULL, NULL, error);
    effort_add(&simulation->effort[role_is_scalar(&transport->role) ? WORK_SCALARS : WORK_VELOCITY],
               clock_seconds() - start, transport->report.iterations);
    return ok;
}

/* Part 4. */
static bool solve_in_turn(Simulation *simulation, const BdfExt *scheme, Error *error)
{
    EACH_TRANSPORT (transport, simulation) {
        const bool is_flow = simulation->pressure && transport == simulation->pressure->velocity;
        if (!transport->exchanges && !transport->iterating &&
            !(is_flow ? solve_flow(simulation, scheme, error)
                      : solve_alone(simulation, transport, error)))
            return false;
    }
    return true;
}

/* Part 5. */
static bool solve_together(Simulation *simulation, const BdfExt *scheme, Error *error)
{
    const double start = clock_seconds();
    int total = 0, iterations = 0;
    bool ok = true;
    EACH_MODEL (model, simulation->models, solve) {
        iterations = 0;
        ok = ok && model->row->solve(model->state, &iterations, error);
        total += iterations;
    }
    if (ok && simulation->nonlinear) {
        const State end = stage_end(simulation, scheme);
        ok = nonlinear_step_solve(simulation->nonlinear, scheme, &end, &iterations, error);
        total += iterations;
    }
    effort_add(&simulation->effort[WORK_SCALARS], clock_seconds() - start, total);
    return ok;
}

bool stage_supply_velocity(const Simulation *simulation)
{
    EACH_MODEL (model, simulation->models, supply_velocity) {
        model->row->supply_velocity(model->state, simulation->given_velocity[0]);
        return true;
    }
    return false;
}

static bool advance_given_velocity(Simulation *simulation, double time, Error *error)
{
    Vec *(*levels)[MAX_COMPONENTS] = simulation->given_velocity;
    if (!levels[0][0])
        return true;
    levels_rotate(levels, 1);
    if (stage_supply_velocity(simulation))
        return true;
    for (int c = 0; c < simulation->fluid->dim; c++)
        memcpy(levels[0][c], levels[1][c], simulation->fluid->size * sizeof(Vec));
    return simulation->velocity_restarted ||
           stage_evaluate_initial(simulation, FIELD_VELOCITY, time, false, error);
}

bool stage_conclude(const Simulation *simulation, const BdfExt *scheme, Error *error)
{
    const Stage stage = stage_of(simulation, scheme);
    EACH_MODEL (model, simulation->models, after_stage)
        if (!model->row->after_stage(model->state, &stage, error))
            return false;
    return true;
}

/* Part 6. */
static bool accept(Simulation *simulation, const BdfExt *scheme, Error *error)
{
    EACH_TRANSPORT (transport, simulation)
        transport_accept(transport);
    return advance_given_velocity(simulation, scheme->time, error) &&
           (!is_step(scheme) || stage_conclude(simulation, scheme, error));
}

bool stage_advance(Simulation *simulation, const BdfExt *scheme, double from, Error *error)
{
    Effort *effort = simulation->effort;
    const double start = clock_seconds(), on_mesh = effort[WORK_MESH].seconds;
    if (!stage_prepare(simulation, scheme, from, error)) /* parts 1 to 3 */
        return false;
    effort_add(&effort[WORK_EXPLICIT],
               clock_seconds() - start - (effort[WORK_MESH].seconds - on_mesh), 0);
    return solve_in_turn(simulation, scheme, error) && solve_together(simulation, scheme, error) &&
           accept(simulation, scheme, error);
}
