#include "nek5000/held.h"

#include "base/memory.h"
#include "nek5000/pointwise.h"
#include "sem/checkpoint_field.h"

/* One more than the last field for which t has room. The models' fields take the places after the
 * scalars that are solved, and must stay the last. */
static int end_of_fields(const Layer *layer)
{
    const FieldTable *table = layer->user.session->field_table;
    const int end = FIELD_TEMPERATURE + *integers(layer, "ldimt");
    return field_is_appended(&table->items[table->count - 1]) ? FIELD_SCALAR
           : end < MAX_FIELDS                                 ? end
                                                              : MAX_FIELDS;
}

static double *array_of(const Layer *layer, int field)
{
    return reals(layer, "t") + (field - FIELD_TEMPERATURE) * layer_field_size(layer);
}

static bool is_free(const Layer *layer, int field)
{
    return !registry_at_place(&layer->user.simulation->registry, field);
}

/* Takes over the values. */
static void enter(Layer *layer, int field, Vec *values)
{
    Simulation *simulation = layer->user.simulation;
    FieldInfo *info = &layer->held_infos[field];
    *info = (FieldInfo){.rows = field, .place = field, .index = FIELD_NONE, .variable = FIELD_NONE};
    snprintf(info->name, sizeof info->name, "held t%d", field);
    layer->held[field] = values;
    registry_add(&simulation->registry, (NamedField){info->name, simulation->space, 1,
                                                     .values = &layer->held[field], .info = info});
}

static void hold(Layer *layer, int field)
{
    if (is_free(layer, field))
        enter(layer, field, space_field(layer->user.simulation->space));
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
    if (!session->settings.heat && !layer->held[FIELD_TEMPERATURE] && wants_temperature(layer))
        hold(layer, FIELD_TEMPERATURE);
    /* Only its place in a file tells a scalar, so those before a chosen one are kept too. */
    const int end = end_of_fields(layer);
    for (int field = FIELD_SCALAR; field < end; field++)
        if (session->output.scalars >> (field - FIELD_SCALAR))
            hold(layer, field);
    for (int field = FIELD_TEMPERATURE; field < end; field++)
        if (layer->held[field])
            layer_set_field(layer, simulation->space, array_of(layer, field), layer->held[field]);
}

void layer_give_held(const Layer *layer)
{
    const Simulation *simulation = layer->user.simulation;
    for (int field = FIELD_TEMPERATURE; field < MAX_FIELDS; field++)
        if (layer->held[field])
            layer_get_field(layer, simulation->space, layer->held[field], array_of(layer, field));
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
    layer_set_field(layer, simulation->space, t, layer->held[FIELD_TEMPERATURE]);
}

void layer_checkpoint_held(Layer *layer, Checkpoint *checkpoint)
{
    Simulation *simulation = layer->user.simulation;
    for (int field = FIELD_TEMPERATURE; field < end_of_fields(layer); field++) {
        const Phrase record = phrase_format("user.t%d", field);
        if (layer->held[field]) {
            checkpoint_field(checkpoint, record.text, simulation->space, layer->held[field]);
        } else if (checkpoint_reading(checkpoint) && is_free(layer, field)) {
            Vec *values = space_field(simulation->space);
            if (checkpoint_field(checkpoint, record.text, simulation->space, values))
                enter(layer, field, values);
            else
                free(values);
        }
    }
}
