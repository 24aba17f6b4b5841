/* A forced flow rate in the solver. In a steady solve its force is an unknown, with the constraint
 * that the integral of the velocity along the axis is the target. */
#include <math.h>

#include "models/forced_flow/description.h"
#include "models/forced_flow/forced_flow.h"
#include "models/model.h"

static void *create(const ModelHost *host, Error *error)
{
    return forced_flow_create(host->pressure, error);
}

static void destroy(void *state)
{
    forced_flow_destroy(state);
}

static double bytes_per_element(const Session *session)
{
    return sizeof(double) * (session->mesh->dim + 1) * model_points(session);
}

static bool start(void *state, const Start *fields, Error *error)
{
    (void)fields, (void)error;
    ForcedFlow *flow = state;
    const Settings *settings = &flow->pressure->velocity->session->settings;
    if (settings->transient && !settings->raw_start)
        forced_flow_meet(flow);
    return true;
}

static bool before_stage(void *state, const Stage *stage, const State *now, Error *error)
{
    (void)now, (void)error;
    forced_flow_predict(state, stage->scheme);
    return true;
}

static bool after_flow(void *state, const BdfExt *scheme, Error *error)
{
    (void)error;
    forced_flow_correct(state, scheme);
    return true;
}

/* The correction was the impulse (force - predicted force) / (density bdf0). */
static double splitting_error(const void *state)
{
    const ForcedFlow *flow = state;
    const Transport *velocity = flow->pressure->velocity;
    return flow->response * pow((flow->force - velocity->sources->drive[flow->axis]) /
                                    velocity->implicit.parts->reaction,
                                2);
}

static int unknown_count(const void *state)
{
    (void)state;
    return 1;
}

static void get_unknowns(const void *state, double *y)
{
    y[0] = ((const ForcedFlow *)state)->force;
}

static void set_unknowns(void *state, const double *y)
{
    ForcedFlow *flow = state;
    flow->force = flow->pressure->velocity->sources->drive[flow->axis] = y[0];
}

static void constraints(const void *state, Vec *const *u, double *values, double *targets)
{
    const ForcedFlow *flow = state;
    values[0] = space_integral(flow->pressure->velocity->space, u[flow->axis]);
    targets[0] = flow->target;
}

static void add_unit_force(const void *state, int unknown, Vec *const *force)
{
    (void)unknown;
    const ForcedFlow *flow = state;
    const Space *space = flow->pressure->velocity->space;
    for (size_t i = 0; i < space->size; i++)
        force[flow->axis][i] += space->mass[i];
}

static void checkpoint(void *state, Checkpoint *file)
{
    ForcedFlow *flow = state;
    checkpoint_numbers(file, "forced_flow.level0", 1, &flow->force);
    checkpoint_numbers(file, "forced_flow.level1", 1, &flow->earlier);
}

static void history(const void *state, Columns *columns)
{
    columns->put(columns, "drive", "force", ((const ForcedFlow *)state)->force);
}

const Model forced_flow_model = {
    .description = &forced_flow_description,
    .create = create,
    .destroy = destroy,
    .bytes_per_element = bytes_per_element,
    .start = start,
    .before_stage = before_stage,
    .after_flow = after_flow,
    .splitting_error = splitting_error,
    .unknown_count = unknown_count,
    .get_unknowns = get_unknowns,
    .set_unknowns = set_unknowns,
    .constraints = constraints,
    .add_unit_force = add_unit_force,
    .checkpoint = checkpoint,
    .history = history,
};
