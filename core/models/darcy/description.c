#include "models/darcy/description.h"

#include "session/check/combination.h"

static bool wanted(const Session *session)
{
    return session->settings.darcy;
}

static const ParameterInfo settings[] = {
    {0, "IFDARCY", "Darcy flow, with scalar 1 as the pore pressure", SETTINGS_MEMBER(darcy),
     .rule = RULE_SWITCH},
    {0},
};

/* Files, histories and checkpoints know the two as scalar 1 and as the velocity. */
static void declare_fields(const Session *session, FieldTable *table)
{
    if (session->settings.flow || session->settings.scalar_count == 0) /* it will be refused */
        return;
    field_table_add(table, (FieldInfo){PORE_PRESSURE, .label = "scalar 1", .column = "ps1",
                                       .symbol = "PPORE", .solved = true, .potential = true,
                                       .rows = FIELD_SCALAR, .place = FIELD_SCALAR});
    field_table_add(table, (FieldInfo){DARCY_FLUX, .label = "velocity", .column = "u",
                                       .vector = true, .place = FIELD_VELOCITY});
}

static const char *darcy_complaint(const Session *session)
{
    const Settings *s = &session->settings;
    if (s->flow)
        return "and IFFLOW are two ways to get a velocity; set one to F, and see DRAG";
    if (s->scalar_count == 0 || session_convects(session, FIELD_SCALAR))
        return "keeps the pore pressure in scalar 1; make NPSCAL at least 1, and IFADVC1 F";
    if (s->moving_mesh)
        return "needs a fixed mesh, and this one moves; set it to F";
    return session_has_solids(session) && session_covers_solids(session, FIELD_SCALAR)
               ? "lets nothing through solids; set IFTMSH1 to F, or use groups of 0 and below"
               : NULL;
}

static bool check(Session *session, Error *error)
{
    const char *complaint = wanted(session) ? darcy_complaint(session) : NULL;
    return session_refuse_conflicts(session, 1,
                                    &(Conflict){complaint != NULL, "IFDARCY", complaint}, error);
}

static void word(const Session *session, Wording *wording)
{
    (void)session;
    wording->velocity = "the Darcy flow of scalar 1";
}

const ModelDescription darcy_description = {
    .name = "Darcy flow",
    .wanted = wanted,
    .settings = settings,
    .equation = {"darcy", "IFDARCY", "Darcy flow", 0},
    .declare_fields = declare_fields,
    .check = check,
    .word = word,
};
