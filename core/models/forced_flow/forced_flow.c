/* The force is a Lagrange multiplier like the pressure, and is treated alike: it is extrapolated
 * for the viscous solve and corrected afterwards. The correction is a multiple of one potential
 * flow, which does not depend on the time step and is found once. */
#include "models/forced_flow/forced_flow.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

/* The length of a period along the axis, or 0. */
static double period_along(const Mesh *mesh, int axis)
{
    double period = 0;
    for (int k = 0; k < mesh->periodic_count; k++) {
        double from[3], to[3];
        mesh_face_centre(mesh, mesh->periodic[k].side[0], from);
        mesh_face_centre(mesh, mesh->periodic[k].side[1], to);
        period = fmax(period, fabs(to[axis] - from[axis]));
    }
    return period;
}

static bool find_response(ForcedFlow *flow, Error *error)
{
    Pressure *pressure = flow->pressure;
    const Transport *velocity = pressure->velocity;
    const Space *space = velocity->space;
    for (int c = 0; c < space->dim; c++)
        flow->velocity[c] = space_field(space);
    memcpy(flow->velocity[flow->axis], space->mass, space->size * sizeof(Vec));
    if (!pressure->project_force(pressure, flow->velocity, error))
        return false;
    flow->potential =
        memcpy(NEW_ARRAY(Vec, pressure->size), pressure->change, pressure->size * sizeof(Vec));
    flow->response = space_integral(space, flow->velocity[flow->axis]);
    return true;
}

ForcedFlow *forced_flow_create(Pressure *pressure, Error *error)
{
    const Session *session = pressure->velocity->session;
    const Space *space = pressure->velocity->space;
    const int given = session->settings.forced_flow_axis;
    ForcedFlow *flow = NEW(ForcedFlow);
    *flow = (ForcedFlow){.pressure = pressure, .axis = abs(given) - 1};
    const double period = flow->axis < space->dim ? period_along(session->mesh, flow->axis) : 0;
    flow->target = session->settings.flow_rate *
                   (given < 0 ? space->volume : period / (space->radius ? 2 * M_PI : 1));
    const bool periodic = period > 1e-6 * space->domain->extent;
    if (periodic && !find_response(flow, error)) {
        forced_flow_destroy(flow);
        return NULL;
    }
    if (periodic && flow->response > 1e-8 * space->volume)
        return flow;
    error_input(
        error, session->path, 0,
        "a forced flow rate (FLOWAXIS, p54) needs an open path between periodic faces along "
        "axis %d, and there is none; make the ends periodic, or give an inflow instead",
        flow->axis + 1);
    forced_flow_destroy(flow);
    return NULL;
}

void forced_flow_destroy(ForcedFlow *flow)
{
    if (!flow)
        return;
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(flow->velocity[c]);
    free(flow->potential);
    free(flow);
}

void forced_flow_predict(ForcedFlow *flow, const BdfExt *scheme)
{
    const double expected = scheme->pressure[0] * flow->force + scheme->pressure[1] * flow->earlier;
    flow->earlier = flow->force;
    flow->force = flow->pressure->velocity->sources->drive[flow->axis] = expected;
}

void forced_flow_correct(ForcedFlow *flow, const BdfExt *scheme)
{
    Pressure *pressure = flow->pressure;
    const Transport *velocity = pressure->velocity;
    const Space *space = velocity->space;
    const double impulse =
        (flow->target - space_integral(space, velocity->u[NEXT][flow->axis])) / flow->response;
    const double force = impulse * velocity->coefficients->capacity.typical * scheme->bdf0;
    for (int c = 0; c < space->dim; c++)
        for (size_t i = 0; i < space->size; i++)
            velocity->u[NEXT][c][i] += impulse * flow->velocity[c][i];
    for (size_t i = 0; i < pressure->size; i++)
        pressure->values[i] += force * flow->potential[i];
    flow->force += force;
}

void forced_flow_meet(ForcedFlow *flow)
{
    Transport *velocity = flow->pressure->velocity;
    levels_swap(velocity->u, 0, NEXT);
    forced_flow_correct(flow, &(BdfExt){0});
    levels_swap(velocity->u, 0, NEXT);
}
