/* The parts of t that no equation changes: a frozen temperature, or whatever the routines put there
 * to have it in the dumps. The simulation has a copy of each, for dumps, restarts and checkpoints.
 */
#include "base/memory.h"
#include "sem/checkpoint_field.h"
#include "usr/layer.h"

/* One more than the last field for which t has room. A swirl takes the place after the scalars that
 * are solved, and must stay the last. */
static int end_of_fields(const Layer *layer)
{
    const Settings *settings = &layer->user.session->settings;
    const int end = FIELD_TEMPERATURE + *integers(layer, "ldimt");
    return settings->swirl ? FIELD_SCALAR : end < MAX_FIELDS ? end : MAX_FIELDS;
}

static double *array_of(const Layer *layer, int field)
{
    return reals(layer, "t") + (field - FIELD_TEMPERATURE) * layer_field_size(layer);
}

static void hold(Layer *layer, int field)
{
    Simulation *simulation = layer->user.simulation;
    if (!simulation->fields[field] && !simulation->held[field])
        simulation->held[field] = layer->held[field] = space_field(simulation->space);
}

/* Most sessions choose the temperature for output whether they have one or not. Collective. */
static bool wants_temperature(const Layer *layer)
{
    const bool chosen = layer->user.session->output.temperature;
    const double *t = array_of(layer, FIELD_TEMPERATURE);
    bool filled = chosen && !layer->temperature_chosen;
    for (size_t k = 0; chosen && !filled && k < (size_t)layer->count * layer->points; k++)
        filled = t[k] != 0;
    return comm_any(&layer->user.comm, filled);
}

void layer_take_held(Layer *layer)
{
    Simulation *simulation = layer->user.simulation;
    const Session *session = layer->user.session;
    if (!session->settings.heat && !simulation->held[FIELD_TEMPERATURE] && wants_temperature(layer))
        hold(layer, FIELD_TEMPERATURE);
    /* Only its place in a file tells a scalar, so those before a chosen one are kept too. */
    const int end = end_of_fields(layer);
    for (int field = FIELD_SCALAR; field < end; field++)
        if (session->output.scalars >> (field - FIELD_SCALAR))
            hold(layer, field);
    for (int field = FIELD_TEMPERATURE; field < end; field++)
        if (simulation->held[field])
            layer_set_field(layer, simulation->space, array_of(layer, field),
                            simulation->held[field]);
}

void layer_give_held(const Layer *layer)
{
    const Simulation *simulation = layer->user.simulation;
    for (int field = FIELD_TEMPERATURE; field < MAX_FIELDS; field++)
        if (simulation->held[field])
            layer_get_field(layer, simulation->space, simulation->held[field],
                            array_of(layer, field));
}

void layer_freeze_temperature(Layer *layer)
{
    Simulation *simulation = layer->user.simulation;
    const Settings *settings = &layer->user.session->settings;
    if (!settings->frozen_temperature || settings->heat)
        return;
    double *t = array_of(layer, FIELD_TEMPERATURE);
    layer_initial_temperature(layer, t);
    hold(layer, FIELD_TEMPERATURE);
    layer_set_field(layer, simulation->space, t, simulation->held[FIELD_TEMPERATURE]);
}

void layer_checkpoint_held(Layer *layer, Checkpoint *checkpoint)
{
    Simulation *simulation = layer->user.simulation;
    for (int field = FIELD_TEMPERATURE; field < end_of_fields(layer); field++) {
        Vec **held = &simulation->held[field];
        const bool known = *held != NULL;
        if (checkpoint_reading(checkpoint))
            hold(layer, field);
        if (!*held ||
            checkpoint_field(checkpoint, phrase_format("user.t%d", field).text, simulation->space,
                             *held) ||
            known)
            continue;
        free(*held);
        *held = layer->held[field] = NULL;
    }
}
