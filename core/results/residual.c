#include "results/residual.h"

Weights residual_weights(const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    const int known = simulation->step < LEVELS - 1 ? simulation->step : LEVELS - 1;
    const double ages[LEVELS] = {simulation->steps[0], simulation->steps[0] + simulation->steps[1]};
    if (!settings->transient || known == 0)
        return weights_steady(simulation->time);
    return weights_multistep(settings->time_order, settings->time_order, known, ages,
                             simulation->time);
}

void residual_add_rate(const Transport *transport, const Weights *weights, int batch, Vec *out)
{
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

void residual_add_convection(const Simulation *simulation, const Transport *transport, int batch,
                             const Vec *gradient, Vec *out)
{
    const Space *space = transport->space;
    const int dim = space->dim, points = space->points;
    const size_t first = (size_t)batch * points;
    Vec *const *velocity = simulation_field(simulation, FIELD_VELOCITY);
    const Vec *fraction = transport->medium->fabric.fraction;
    for (int axis = 0; axis < dim; axis++)
        for (int p = 0; p < points; p++) {
            const size_t i = first + p;
            Vec speed = transport->convected ? velocity[axis][i] : (Vec){0};
            if (fraction)
                speed *= vec_inverse(fraction[i]);
            if (simulation->motion)
                speed -= simulation->motion->velocity[0][axis][i];
            speed *= space->mass[i] * coefficient_on(&transport->medium->capacity, i);
            for (int c = 0; c < transport->components; c++)
                out[c * points + p] += speed * gradient[(c * dim + axis) * points + p];
        }
}

void residual_add_sources(const Simulation *simulation, const Transport *transport,
                          const State *now, int batch, Vec *out)
{
    const int points = transport->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *loss = transport->medium->fabric.loss;
    Vec *parts[MAX_COMPONENTS] = {NULL};
    for (int c = 0; c < transport->components; c++)
        parts[c] = out + c * points;
    sources_add_lagged(transport->sources, now, batch, parts);
    sources_add_known(transport->sources, now, batch, parts);
    if (transport->exchanges)
        compartments_add_gain(simulation->compartments, transport, batch, out);
    for (int c = 0; loss && c < transport->components; c++)
        for (int p = 0; p < points; p++)
            parts[c][p] -= loss[first + p] * transport->u[0][c][first + p];
}

/* The medium's capacity is per volume of the whole, and so holds the fraction. */
double residual_carried_capacity(const Transport *transport, int index)
{
    const double *fraction = (const double *)transport->medium->fabric.fraction;
    return coefficient_at(&transport->medium->capacity, index) / (fraction ? fraction[index] : 1);
}
