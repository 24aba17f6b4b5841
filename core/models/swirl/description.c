#include "models/swirl/description.h"

#include "base/memory.h"
#include "session/check/combination.h"

static bool wanted(const Session *session)
{
    const Settings *s = &session->settings;
    return s->swirl || s->swirl_as_temperature; /* post may have no more than that */
}

static const ParameterInfo settings[] = {
    {0, "IFSWIRL", "axisymmetric swirl, as the third velocity component", SETTINGS_MEMBER(swirl),
     .rule = RULE_SWITCH},
    {0},
};

/* With IFSWIRL it is the UZ of the velocity's rows, and files keep it after the last scalar. */
static void declare_fields(const Session *session, FieldTable *table)
{
    const FieldInfo third = {"swirl", .column = "uz", .rows = FIELD_VELOCITY, .place = FIELD_OWN};
    const FieldInfo classic = {"swirl", .column = "temp", .rows = FIELD_TEMPERATURE,
                               .place = FIELD_TEMPERATURE};
    FieldInfo swirl = session->settings.swirl ? third : classic;
    swirl.symbol = "SWIRL";
    swirl.solved = swirl.about_axis = true;
    swirl.convected = session->settings.flow_advection;
    field_table_add(table, swirl);
}

static bool check(Session *session, Error *error)
{
    const Settings *s = &session->settings;
    const Conflict conflicts[] = {
        {s->swirl && !(s->axisymmetric && s->flow), "IFSWIRL",
         "asks for swirl, which needs axisymmetric flow; set IFAXIS and IFFLOW to T, or it to F"},
        {s->swirl_as_temperature && !(s->axisymmetric && s->flow && s->heat), "IFAZIV",
         "keeps the swirl of an axisymmetric flow in the temperature field; set IFAXIS, IFFLOW and "
         "IFHEAT to T, or it to F"},
        {s->swirl_as_temperature && s->swirl, "IFAZIV",
         "and IFSWIRL are two ways to ask for swirl; set one to F"},
        {s->swirl_as_temperature && (s->buoyancy != 0 || session_has_solids(session)), "IFAZIV",
         "leaves no temperature for buoyancy or solids; use IFSWIRL in its place"},
    };
    return session_refuse_conflicts(session, COUNT_OF(conflicts), conflicts, error);
}

static const char *objection(const Session *session, const Trait *trait)
{
    return trait->field == FIELD_TEMPERATURE && session->settings.swirl_as_temperature
               ? "does not apply to the swirl that IFAZIV keeps in the temperature; use IFSWIRL"
               : NULL;
}

static void word(const Session *session, Wording *wording)
{
    const bool classic = session->settings.swirl_as_temperature;
    string_list_add(&wording->equations,
                    string_copy(classic ? "swirl in the temperature field" : "swirl"));
    if (classic)
        wording->heat = NULL;
}

const ModelDescription swirl_description = {
    .name = "swirl",
    .wanted = wanted,
    .settings = settings,
    .declare_fields = declare_fields,
    .check = check,
    .objection = objection,
    .word = word,
};
