#include "results/residual.h"

#include <string.h>

#include "base/memory.h"

struct Residual {
    const Simulation *simulation; /* borrowed */
    const Transport *transport;   /* borrowed */
    State now;
    BdfExt scheme;
    Convection *convection; /* of a scalar that is carried, or whose mesh moves */
    Vec *relative;          /* of a batch: [axis][point] */
    Vec *term, *held;       /* [point] */
};

Residual *residual_create(const Simulation *simulation, const Transport *transport)
{
    const Space *space = transport->space;
    Residual *residual = NEW(Residual);
    *residual = (Residual){
        simulation, transport, .relative = NEW_ARRAY(Vec, (size_t)space->dim * space->points),
        .term = NEW_ARRAY(Vec, space->points), .held = NEW_ARRAY(Vec, space->points)};
    if (!role_is_scalar(&transport->role) || !(transport->convected || simulation->mesh_velocity))
        return residual;
    residual->convection =
        convection_create(space, space->dim + 1, false, simulation->session->settings.dealias);
    if (simulation->solenoidal)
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
    free(residual->held);
    free(residual);
}

/* The rate is a backward difference over the levels that the last step left. */
void residual_begin(Residual *residual, const State *now)
{
    const Simulation *simulation = residual->simulation;
    const Settings *settings = &simulation->session->settings;
    const int known = simulation->step < LEVELS - 1 ? simulation->step : LEVELS - 1;
    const double ages[LEVELS] = {simulation->steps[0], simulation->steps[0] + simulation->steps[1]};
    residual->now = *now;
    residual->scheme = !settings->transient || known == 0
                           ? bdf_ext_steady(simulation->time)
                           : bdf_ext_multistep(settings->time_order, settings->time_order, known,
                                               ages, simulation->time);
}

/* Sets residual->term to what each node has gained since a level. */
static void find_rise(Residual *residual, int batch, int component, int level)
{
    const Transport *transport = residual->transport;
    const Coefficients *coefficients = transport->coefficients;
    const Vec *from = transport->u[level][component], *to = transport->u[0][component];
    const size_t first = (size_t)batch * coefficients->space->points;
    if (coefficients->enthalpy)
        enthalpy_rise(coefficients->enthalpy, &residual->now, batch, from, to, residual->term,
                      NULL);
    for (size_t p = 0, i = first; p < (size_t)coefficients->space->points; p++, i++)
        residual->term[p] = coefficients->space->mass[i] *
                            (coefficients->enthalpy
                                 ? coefficients_fraction(coefficients, i) * residual->term[p]
                                 : coefficient_on(&coefficients->capacity, i) * (to[i] - from[i]));
}

void residual_add_rate(Residual *residual, int batch, Vec *out)
{
    const int points = residual->transport->space->points;
    for (int c = 0; c < residual->transport->components; c++)
        for (int j = 1; j < LEVELS && residual->scheme.bdf[j - 1] != 0; j++) {
            find_rise(residual, batch, c, j);
            for (int p = 0; p < points; p++)
                out[c * points + p] += residual->scheme.bdf[j - 1] * residual->term[p];
        }
}

double residual_gain(Residual *residual)
{
    const Space *space = residual->transport->space;
    Vec sum = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        find_rise(residual, batch, 0, 1);
        for (int p = 0; p < space->points; p++)
            sum += residual->term[p];
    }
    return vec_sum(sum);
}

double residual_held(const Transport *transport, int index, double value, double *capacity)
{
    const Coefficients *coefficients = transport->coefficients;
    if (coefficients_convects_enthalpy(coefficients))
        return enthalpy_at(coefficients->enthalpy, index, value, capacity);
    *capacity =
        coefficient_at(&coefficients->capacity, index) / residual_fraction(transport, index);
    return *capacity * value;
}

double residual_natural_flux(const Transport *transport, const Boundary *boundary, int node)
{
    const double value = ((const double *)transport->u[0][0])[boundary->patch->index[node]];
    return boundary->patch->area[node] * ((boundary->load[0] ? boundary->load[0][node] : 0) -
                                          (boundary->robin ? boundary->robin[node] * value : 0));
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
        const Vec *w = simulation->mesh_velocity
                           ? simulation->mesh_velocity->levels[0][axis] + (size_t)batch * points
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
    const size_t first = (size_t)batch * space->points;
    Vec *in[MAX_COMPONENTS + 1], *terms[MAX_COMPONENTS + 1] = {NULL};
    for (int axis = 0; axis < space->dim; axis++)
        in[axis] = residual->relative + axis * space->points;
    const bool enthalpy = coefficients_convects_enthalpy(transport->coefficients);
    in[space->dim] = enthalpy ? residual->held : transport->u[0][0] + first;
    if (enthalpy)
        enthalpy_rise(transport->coefficients->enthalpy, &residual->now, batch, NULL,
                      transport->u[0][0], residual->held, NULL);
    terms[space->dim] = residual->term;
    convection_batch_relative(residual->convection, batch, fluid, in, terms);
    for (int p = 0; p < space->points; p++)
        out[p] +=
            residual->term[p] * (space->radius ? space->radius[first + p] : vec_all(1)) *
            (enthalpy ? vec_all(1)
                      : coefficient_on(&transport->coefficients->capacity, first + p) *
                            vec_inverse(coefficients_fraction(transport->coefficients, first + p)));
}

void residual_add_convection(Residual *residual, int batch, const Vec *gradient, Vec *out)
{
    const Transport *transport = residual->transport;
    const Space *space = transport->space;
    const int dim = space->dim, points = space->points;
    const size_t first = (size_t)batch * points;
    Vec *fluid[MAX_COMPONENTS];
    if (!transport->convected && !residual->simulation->mesh_velocity)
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
                                   coefficient_on(&transport->coefficients->capacity, first + p) *
                                   sum;
        }
}

void residual_add_sources(Residual *residual, int batch, Vec *out)
{
    const Transport *transport = residual->transport;
    const int points = transport->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *loss = transport->coefficients->material.loss;
    Vec *parts[MAX_COMPONENTS] = {NULL};
    for (int c = 0; c < transport->components; c++)
        parts[c] = out + c * points;
    sources_add_lagged(transport->sources, &residual->now, batch, parts);
    sources_add_known(transport->sources, &residual->now, batch, parts);
    terms_add(&transport->sources->implicit_terms, &residual->now, batch, parts);
    for (int c = 0; loss && c < transport->components; c++)
        for (int p = 0; p < points; p++)
            out[c * points + p] -= loss[first + p] * transport->u[0][c][first + p];
}

const Vec *residual_redistributed(const Residual *residual, int batch)
{
    const Vec *moved = residual->simulation->redistributed[residual->transport->field];
    return moved ? moved + (size_t)batch * residual->transport->space->points : NULL;
}
