#include "nek5000/settings.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "session/conditions.h"
#include "session/derive.h"
#include "session/materials.h"
#include "session/notes.h"
#include "session/values.h"

static double link_value(const Link *link)
{
    return link->real ? *link->real : *link->whole;
}

static void add_link(Layer *layer, Link link, const char *name, const char *key, double value)
{
    snprintf(link.name, sizeof link.name, "%s", name);
    snprintf(link.key, sizeof link.key, "%s", key);
    if (link.real)
        *link.real = value;
    else
        *link.whole = (int)value;
    link.seen = value;
    layer->links = memory_grow(layer->links, (size_t)layer->link_count, sizeof link);
    layer->links[layer->link_count++] = link;
}

static bool is_watched(const Layer *layer, int number)
{
    /* Those that have a variable of their own, and those that only tune a solver. */
    static const int others[] = {1, 2, 7, 8, 10, 11, 14, 15, 20, 23, 93, 94, 95};
    for (int k = 0; k < COUNT_OF(others); k++)
        if (number == others[k])
            return false;
    return parameter_numbered(number) &&
           !(layer->nek5000_case && (number == 3 || number == 4 || number == 9));
}

static void give_parameters(Layer *layer)
{
    const Session *session = layer->user.session;
    double *param = reals(layer, "param");
    for (int number = 1; number <= MAX_PARAMETER_NUMBER; number++) {
        const ParameterInfo *info = parameter_numbered(number);
        param[number - 1] = info && info->rule == RULE_RECIPROCAL
                                ? parameter_meaning(info, &session->settings)
                                : record_parameter(session->record, number).value;
        char name[32];
        snprintf(name, sizeof name, "param(%d)", number);
        if (info && is_watched(layer, number))
            add_link(layer,
                     (Link){.real = &param[number - 1],
                            .at_start = text_starts_with(info->name, "FLOW")},
                     name, info->name, param[number - 1]);
    }
}

/* Nek5000 leaves buoyancy and heat sources to the routines, which may use their parameters as they
 * like. The errors of its start can seed a flow, so the same results need the same start, and the
 * same methods. */
static void follow_nek5000(Session *session)
{
    static const char *const names[] = {"BETAG", "GTHETA", "QVOL"};
    for (int k = 0; k < COUNT_OF(names); k++) {
        const int number = parameter_number(names[k]);
        const Parameter given = record_parameter(session->record, number);
        if (given.value != 0)
            session_note(session, "as in Nek5000, p%d is only a number for the .usr, and not %s",
                         number, names[k]);
        record_set_parameter(session->record, number, 0, given.line);
    }
    static const char *const switches[] = {"IFRAWSTART", "IFCLASSIC"};
    for (int k = 0; k < COUNT_OF(switches); k++)
        if (!session_key_line(session, switches[k]))
            record_set_switch(session->record, switches[k], true, 0);
    session_derive(session);
}

static void give_properties(Layer *layer)
{
    const Session *session = layer->user.session;
    const int stride = *integers(layer, "ldimt") + 1;
    for (int field = 0; field < FIELD_SCALAR + session->settings.scalar_count; field++) {
        Material material = session_material(session, field, EVERY_GROUP);
        for (int k = PROPERTY_DIFFUSIVITY; k <= PROPERTY_CAPACITY; k++) {
            char name[32], key[16];
            snprintf(name, sizeof name, "cpfld(%d,%d)", field + 1, k + 1);
            snprintf(key, sizeof key, "%s%.0d", property_name(field, k),
                     field < FIELD_SCALAR ? 0 : field - FIELD_TEMPERATURE);
            add_link(layer, (Link){.real = reals(layer, "cpfld") + k * stride + field}, name, key,
                     material_property(&material, k)->number);
        }
    }
}

static void give_switches(Layer *layer)
{
    for (int k = 0; k < SWITCH_COUNT; k++) {
        const char *key = switch_info(k)->name;
        char name[16] = "";
        for (int at = 0; key[at]; at++)
            name[at] = (char)tolower(key[at]);
        if (integers(layer, name))
            add_link(
                layer, (Link){.whole = integers(layer, name)}, name, key,
                layer->user.session->record->switches[k].value ||
                    (same_text(key, "IFUSERVP") && layer->user.session->settings.user_properties));
    }
}

void layer_give_settings(Layer *layer)
{
    Session *session = layer->user.session;
    const Settings *settings = &session->settings;
    give_parameters(layer);
    give_properties(layer);
    give_switches(layer);
    add_link(layer, (Link){.whole = integers(layer, "nsteps"), .any_time = true}, "nsteps",
             "NSTEPS", settings->transient ? settings->step_count : 1);
    add_link(layer, (Link){.whole = integers(layer, "iostep"), .any_time = true}, "iostep",
             "IOSTEP", settings->dump_steps);
    add_link(layer, (Link){.real = reals(layer, "fintim"), .any_time = true}, "fintim", "FINTIME",
             settings->end_time);
    add_link(layer, (Link){.real = reals(layer, "timeio"), .any_time = true}, "timeio", "IOTIME",
             settings->dump_time);
    *reals(layer, "dt") = settings->time_step;
    *integers(layer, "npscal") = settings->scalar_count;
    *integers(layer, "nfield") =
        settings->heat || settings->scalar_count ? 2 + settings->scalar_count : 1;
    *integers(layer, "ifxyo") = session->output.coordinates;
    *integers(layer, "ifvo") = session->output.velocity;
    *integers(layer, "ifpo") = session->output.pressure;
    *integers(layer, "ifto") = session->output.temperature;
    for (int k = 0; k < settings->scalar_count; k++)
        integers(layer, "ifpsco")[k] = (int)(session->output.scalars >> k & 1);
    enum { SESSION_LENGTH = 132 };
    char name[SESSION_LENGTH + 1];
    snprintf(name, sizeof name, "%-132s", path_name(session->stem));
    memcpy(layer_variable(layer, "session"), name, SESSION_LENGTH);
    if (layer->nek5000_case)
        follow_nek5000(session);
}

/* Nek5000 takes no more without characteristics, so its cases often name a target that is unstable.
 */
void layer_limit_cfl(const Layer *layer)
{
    static const double max_cfl = 0.5;
    Session *session = layer->user.session;
    const Settings *settings = &session->settings;
    const int number = parameter_number("COURANT");
    const long line = record_parameter(session->record, number).line;
    if (!layer->nek5000_case || settings->fixed_step || settings->characteristics ||
        settings->target_cfl <= max_cfl || line == LINE_OVERRIDDEN)
        return;
    session_note(session, "as in Nek5000, COURANT is %g and not %g, since IFCHAR is off", max_cfl,
                 settings->target_cfl);
    record_set_parameter(session->record, number, max_cfl, line);
    session_derive(session);
}

static void apply(Session *session, const Link *link)
{
    Record *record = session->record;
    Parameter *named = record_named_number(record, link->key);
    if (named)
        *named = (Parameter){link->seen, named->label, 0};
    else if (parameter_named(link->key))
        record_set_parameter(record, parameter_number(link->key), link->seen, 0);
    else
        record_set_switch(record, link->key, link->seen != 0, 0);
    session_derive(session);
    session_notice(session);
}

static void take_output(const Layer *layer)
{
    Session *session = layer->user.session;
    session->output = (FieldChoice){*integers(layer, "ifxyo"), *integers(layer, "ifvo"),
                                    *integers(layer, "ifpo"), *integers(layer, "ifto"), 0};
    const int *chosen = integers(layer, "ifpsco"), room = *integers(layer, "ldimt") - 1;
    for (int k = 0; k < room && k < MAX_SCALARS; k++)
        session->output.scalars |= (uint64_t)(chosen[k] != 0) << k;
    if (session->settings.swirl && session->output.scalars >> session->settings.scalar_count)
        layer_note(layer, phrase_format("with IFSWIRL, ifpsco adds no scalar that is not solved"));
}

void layer_unsign_step(const Layer *layer)
{
    for (Link *link = layer->links; link < layer->links + layer->link_count; link++)
        if (layer->nek5000_case && same_text(link->key, "DT"))
            *link->real = link->seen = fabs(link->seen);
}

/* Once its sign is gone, a fixed step may be written with either. */
static bool is_unchanged(const Layer *layer, const Link *link)
{
    return link_value(link) == link->seen ||
           (link_value(link) == -link->seen && link->seen > 0 && same_text(link->key, "DT") &&
            layer->user.session->settings.fixed_step);
}

/* The history's columns depend on what may change at the start. */
static bool comes_too_late(const Layer *layer, const Link *link)
{
    const User *user = &layer->user;
    return user->simulation && !link->any_time &&
           !(link->at_start && user->simulation->step == 0 && !*user->output.history);
}

bool layer_take_settings(Layer *layer, Error *error)
{
    Session *session = layer->user.session;
    for (Link *link = layer->links; link < layer->links + layer->link_count; link++) {
        if (is_unchanged(layer, link))
            continue;
        if (!isfinite(link_value(link)))
            return error_input(error, session->user_file, 0,
                               "gives %s a value that is not a finite "
                               "number; correct it",
                               link->name);
        if (comes_too_late(layer, link))
            return error_input(error, session->user_file, 0,
                               "changes %s once the solver is set up, which is not supported; "
                               "change it in usrdat or usrdat2",
                               link->name);
        link->seen = link_value(link);
        apply(session, link);
    }
    take_output(layer);
    const Settings *settings = &session->settings;
    if (*integers(layer, "npscal") != settings->scalar_count)
        return error_input(error, session->user_file, 0,
                           "changes npscal, which is not supported; set NPSCAL in the session");
    session->swirl_forces_given = layer->nek5000_case && settings->swirl_as_temperature;
    return !session->swirl_forces_given ||
           (settings->conductivity == settings->viscosity &&
            settings->heat_capacity == settings->density) ||
           error_input(error, session->path, 0,
                       "IFAZIV with properties of its own is not supported; "
                       "give CONDUCT and RHOCP the values of VISCOS and DENSITY");
}
