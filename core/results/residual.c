#include "results/residual.h"

#include <string.h>

#include "base/memory.h"

struct Residual {
    const Simulation *simulation; /* borrowed */
    const Transport *transport;   /* borrowed */
    const State *now;             /* borrowed */
    Weights weights;
    Convection *convection; /* of a scalar that is carried, or whose mesh moves */
    Vec *relative, *term;   /* of a batch: [axis][point], and [point] */
};

Residual *residual_create(const Simulation *simulation, const Transport *transport)
{
    const Space *space = transport->space;
    const Pressure *pressure = simulation->pressure;
    Residual *residual = NEW(Residual);
    *residual = (Residual){simulation, transport,
                           .relative = NEW_ARRAY(Vec, (size_t)space->dim * space->points),
                           .term = NEW_ARRAY(Vec, space->points)};
    if (transport->field == FIELD_VELOCITY || transport->role.swirl ||
        !(transport->convected || simulation->motion))
        return residual;
    residual->convection =
        convection_create(space, space->dim + 1, false, simulation->session->settings.dealias);
    if (pressure && pressure->velocity->sources->hydrostatic)
        convection_make_solenoidal(residual->convection);
    return residual;
}

void residual_destroy(Residual *residual)
{
    if (!residual)
        return;
    convection_destroy(residual->convection);
    free(residual->relative);
    free(residual->term);
    free(residual);
}

/* The rate is a backward difference over the levels that the last step left. */
void residual_begin(Residual *residual, const State *now)
{
    const Simulation *simulation = residual->simulation;
    const Settings *settings = &simulation->session->settings;
    const int known = simulation->step < LEVELS - 1 ? simulation->step : LEVELS - 1;
    const double ages[LEVELS] = {simulation->steps[0], simulation->steps[0] + simulation->steps[1]};
    residual->now = now;
    residual->weights = !settings->transient || known == 0
                            ? weights_steady(simulation->time)
                            : weights_multistep(settings->time_order, settings->time_order, known,
                                                ages, simulation->time);
}

void residual_add_rate(Residual *residual, int batch, Vec *out)
{
    const Transport *transport = residual->transport;
    const Weights *weights = &residual->weights;
    const Space *space = transport->space;
    const size_t first = (size_t)batch * space->points;
    for (int c = 0; weights->implicit != 0 && c < transport->components; c++)
        for (size_t i = first; i < first + space->points; i++) {
            Vec rate = weights->implicit * transport->u[0][c][i];
            for (int j = 1; j < LEVELS; j++)
                rate -= weights->past[j - 1] * transport->u[j][c][i];
            *out++ += space->mass[i] * coefficient_on(&transport->medium->capacity, i) * rate;
        }
}

/* Fills residual->relative with c - w, and points to c itself in fluid[]. False if there is no c.
 */
static bool find_carrier(Residual *residual, int batch, Vec **fluid)
{
    const Simulation *simulation = residual->simulation;
    const Space *space = residual->transport->space;
    const int points = space->points;
    const bool carried = residual->transport->convected && batch < simulation->fluid->batch_count;
    if (carried)
        space_batch_of(space, batch, space->dim, simulation_field(simulation, FIELD_VELOCITY),
                       fluid);
    for (int axis = 0; axis < space->dim; axis++) {
        const Vec *w = simulation->motion
                           ? simulation->motion->velocity[0][axis] + (size_t)batch * points
                           : NULL;
        for (int p = 0; p < points; p++)
            residual->relative[axis * points + p] =
                (carried ? fluid[axis][p] : (Vec){0}) - (w ? w[p] : (Vec){0});
    }
    return carried;
}

/* As transport_form_explicit makes it. */
static void add_dealiased(Residual *residual, int batch, Vec *const *fluid, Vec *out)
{
    const Transport *transport = residual->transport;
    const Space *space = transport->space;
    const Vec *fraction = transport->medium->fabric.fraction;
    const size_t first = (size_t)batch * space->points;
    Vec *in[MAX_COMPONENTS + 1], *terms[MAX_COMPONENTS + 1] = {NULL};
    for (int axis = 0; axis < space->dim; axis++)
        in[axis] = residual->relative + axis * space->points;
    in[space->dim] = transport->u[0][0] + first;
    terms[space->dim] = residual->term;
    convection_batch_relative(residual->convection, batch, fluid, in, terms);
    for (int p = 0; p < space->points; p++)
        out[p] += residual->term[p] * coefficient_on(&transport->medium->capacity, first + p) *
                  (space->radius ? space->radius[first + p] : vec_all(1)) *
                  (fraction ? vec_inverse(fraction[first + p]) : vec_all(1));
}

void residual_add_convection(Residual *residual, int batch, const Vec *gradient, Vec *out)
{
    const Transport *transport = residual->transport;
    const Space *space = transport->space;
    const int dim = space->dim, points = space->points;
    const size_t first = (size_t)batch * points;
    Vec *fluid[MAX_COMPONENTS];
    if (!transport->convected && !residual->simulation->motion)
        return;
    const bool carried = find_carrier(residual, batch, fluid);
    if (residual->convection) {
        add_dealiased(residual, batch, carried ? fluid : NULL, out);
        return;
    }
    for (int c = 0; c < transport->components; c++)
        for (int p = 0; p < points; p++) {
            Vec sum = {0};
            for (int axis = 0; axis < dim; axis++)
                sum +=
                    residual->relative[axis * points + p] * gradient[(c * dim + axis) * points + p];
            out[c * points + p] += space->mass[first + p] *
                                   coefficient_on(&transport->medium->capacity, first + p) * sum;
        }
}

void residual_add_sources(Residual *residual, int batch, Vec *out)
{
    const Transport *transport = residual->transport;
    const int points = transport->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *loss = transport->medium->fabric.loss;
    Vec *parts[MAX_COMPONENTS] = {NULL};
    for (int c = 0; c < transport->components; c++)
        parts[c] = out + c * points;
    sources_add_lagged(transport->sources, residual->now, batch, parts);
    sources_add_known(transport->sources, residual->now, batch, parts);
    if (transport->exchanges)
        compartments_add_gain(residual->simulation->compartments, transport, batch, out);
    for (int c = 0; loss && c < transport->components; c++)
        for (int p = 0; p < points; p++)
            out[c * points + p] -= loss[first + p] * transport->u[0][c][first + p];
}

const Vec *residual_redistributed(const Residual *residual, int batch)
{
    const Vec *moved = residual->simulation->redistributed[residual->transport->field];
    return moved ? moved + (size_t)batch * residual->transport->space->points : NULL;
}
