#include "nek5000/fields.h"

#include <string.h>

#include "base/memory.h"
#include "nek5000/held.h"
#include "results/parts.h"
#include "solve/time_loop.h"

/* A swirl that is the velocity's third component is vz. */
static double *array_of(const Layer *layer, const Part *part)
{
    if (part->velocity)
        return reals_along(layer, "v?", part->quantity == STORED_VELOCITY ? part->component : 2);
    return reals(layer, "t") +
           (part->source->info->place - FIELD_TEMPERATURE) * layer_field_size(layer);
}

/* Where the pressure's level is free, Nek5000 gives a mean of zero to its values, not to its
 * integral. The force on a part of the boundary depends on that. Collective. */
static double pressure_datum(const Layer *layer)
{
    const Pressure *pressure = layer->user.simulation->pressure;
    const Domain *domain = layer->user.simulation->fluid_domain;
    if (!layer->nek5000_case || !pressure->closed)
        return 0;
    double sums[2] = {0, (double)domain->element_count * pressure->points};
    for (int slot = 0; slot < domain->element_count; slot++)
        for (int p = 0; p < pressure->points; p++)
            sums[0] +=
                pressure->values[(size_t)(slot / LANES) * pressure->points + p][slot % LANES];
    comm_sum(&layer->user.comm, sums, 2);
    return sums[0] / sums[1];
}

/* Gives the pressure to pr, or else takes it from there on the elements where it has been changed.
 * The two have other points where the solver has had to choose another scheme. */
static bool exchange_pressure(const Layer *layer, bool give)
{
    const Pressure *pressure = layer->user.simulation->pressure;
    const Domain *domain = layer->user.simulation->fluid_domain;
    Resampler *out = resampler_create(layer->dim, &pressure->rule, &layer->pressure_rule);
    Resampler *back = resampler_create(layer->dim, &layer->pressure_rule, &pressure->rule);
    double *own = NEW_ARRAY(double, 2 * layer->points), *pr = reals(layer, "pr");
    const size_t bytes = layer->pressure_points * sizeof *pr;
    const bool alike = pressure->points == layer->pressure_points;
    double *shown = alike ? own : own + layer->points;
    const double datum = pressure_datum(layer);
    bool changed = false;
    for (int slot = 0; slot < domain->element_count; slot++) {
        Vec *values = pressure->values + (size_t)(slot / LANES) * pressure->points;
        double *array = pr + (size_t)layer->local[domain->element[slot]] * layer->pressure_points;
        for (int p = 0; p < pressure->points; p++)
            own[p] = values[p][slot % LANES] - datum;
        if (!alike)
            resampler_apply(out, own, shown);
        if (give)
            memcpy(array, shown, bytes);
        if (give || memcmp(array, shown, bytes) == 0)
            continue;
        changed = true;
        resampler_apply(back, array, own);
        for (int p = 0; p < pressure->points; p++)
            values[p][slot % LANES] = own[p] + datum;
    }
    free(own);
    resampler_destroy(out);
    resampler_destroy(back);
    return changed;
}

/* Nek5000's arrays have no room for the models' own fields. */
static bool is_known(const Part *part)
{
    return part->velocity || !field_is_appended(part->source->info);
}

static void give_clock(const Layer *layer)
{
    const Simulation *simulation = layer->user.simulation;
    *reals(layer, "time") = simulation->time;
    *integers(layer, "istep") = simulation->step;
    *integers(layer, "ifield") = 1;
    *integers(layer, "lastep") = simulation_finished(simulation);
    if (simulation->step > 0)
        *reals(layer, "dt") = simulation->steps[0];
    *reals(layer, "courno") = simulation->cfl_rate * simulation->steps[0];
    for (int axis = 0; models_unknown_count(simulation->models) > 0 && axis < layer->dim; axis++)
        *reals_along(layer, "dpd?_mean", axis) =
            -simulation->fields[FIELD_VELOCITY]->sources->drive[axis];
}

void layer_give_fields(const Layer *layer)
{
    const Simulation *simulation = layer->user.simulation;
    const Parts parts = parts_of(simulation);
    for (const Part *part = parts.items; part < parts.items + parts.count; part++) {
        if (part->quantity == STORED_PRESSURE)
            exchange_pressure(layer, true);
        else if (is_known(part))
            layer_get_field(layer, part->space, part_values(part), array_of(layer, part));
    }
    layer_give_held(layer);
    give_clock(layer);
}

static bool take_clock(const Layer *layer, Error *error)
{
    Simulation *simulation = layer->user.simulation;
    const double time = *reals(layer, "time");
    if (simulation->step == 0)
        simulation->start_time = simulation->time = time;
    const double step =
        simulation->step > 0 ? simulation->steps[0] : simulation->session->settings.time_step;
    const char *changed = time != simulation->time                        ? "time"
                          : *reals(layer, "dt") != step                   ? "dt"
                          : *integers(layer, "istep") != simulation->step ? "istep"
                                                                          : NULL;
    return !changed ||
           error_input(error, simulation->session->user_file, 0,
                       "changes %s in userchk, which is not supported; leave it alone", changed);
}

bool layer_take_fields(Layer *layer, Error *error)
{
    Simulation *simulation = layer->user.simulation;
    const Comm *comm = &layer->user.comm;
    const Parts parts = parts_of(simulation);
    for (const Part *part = parts.items; part < parts.items + parts.count; part++) {
        if (part->quantity == STORED_PRESSURE)
            simulation->pressure_known |= comm_any(comm, exchange_pressure(layer, false));
        else if (is_known(part))
            layer_set_field(layer, part->space, array_of(layer, part), part_values(part));
    }
    layer_take_held(layer);
    return comm_agree(comm, take_clock(layer, error), error);
}
