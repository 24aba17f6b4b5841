#include "models/elasticity/description.h"

#include "session/check/combination.h"
#include "session/forms.h"

static const TraitInfo traits[] = {
    {"YOUNG", OWNER_VELOCITY, 0, TRAIT_POSITIVE, .in_post = true, .has_dialog = true},
    {"POISSON", OWNER_VELOCITY, 0, -1, 0.499, "above -1 and at most 0.499", .in_post = true,
     .has_dialog = true},
    {0},
};

static bool wanted(const Session *session)
{
    return session->settings.elastic;
}

static const ParameterInfo settings[] = {
    {0, "IFELASTIC", "linear elasticity, with the displacement as the velocity",
     SETTINGS_MEMBER(elastic), .rule = RULE_SWITCH},
    {0},
};

/* Files and histories know it as the velocity. */
static void declare_fields(const Session *session, FieldTable *table)
{
    if (!session->settings.flow) /* it will be refused */
        return;
    field_table_add(table, (FieldInfo){DISPLACEMENT, .column = "u", .vector = true, .solved = true,
                                       .convected = session->settings.flow_advection,
                                       .rows = FIELD_VELOCITY, .place = FIELD_VELOCITY});
    field_table_drop(table, "pressure");
}

static bool has_integrals(const Session *session)
{
    for (int k = 0; k < session->history_count; k++)
        if (session->history[k].kind == HISTORY_INTEGRAL)
            return true;
    return session->integral_count > 0;
}

static const char *elastic_complaint(const Session *session)
{
    const Settings *s = &session->settings;
    if (!s->flow)
        return "keeps the displacement in the place of the velocity; set IFFLOW to T";
    if (s->transient || s->advection || s->heat || s->scalar_count > 0)
        return "is static, and solved alone; set IFTRAN, IFNAV and IFHEAT to F, and NPSCAL to 0";
    if (s->swirl || s->turbulence_model || s->forced_flow_axis || s->stable_outflow)
        return "cannot be used with IFSWIRL, IFMODEL, FLOWAXIS or IFBACKFLOW; turn them off";
    if (session_count_forms(session, FORM_INFLOW) + session_count_forms(session, FORM_OUTLET) > 0)
        return "has no use for an [inflow] or an [outlet]; remove it";
    if (session_has_solids(session))
        return "covers the groups of 0 and below; give the materials such numbers";
    if (!session_has_trait(session, FIELD_VELOCITY, trait_named(session, "YOUNG"), 1))
        return "needs Young's modulus; give YOUNG and POISSON in a [material] block";
    return has_integrals(session) ? "records no integrals; integrate the stresses in post" : NULL;
}

static bool check(Session *session, Error *error)
{
    const char *complaint = wanted(session) ? elastic_complaint(session) : NULL;
    return session_refuse_conflicts(session, 1,
                                    &(Conflict){complaint != NULL, "IFELASTIC", complaint}, error);
}

static const char *objection(const Session *session, const Trait *trait)
{
    if ((trait->which == trait_named(session, "YOUNG") ||
         trait->which == trait_named(session, "POISSON")) &&
        !wanted(session))
        return "is for elasticity; set IFELASTIC to T, or remove it";
    return trait->which == trait_named(session, "DRAG") && wanted(session)
               ? "is for a flow, and IFELASTIC is T; remove it"
               : NULL;
}

static void word(const Session *session, Wording *wording)
{
    (void)session;
    wording->flow = "linear elasticity";
}

const ModelDescription elasticity_description = {
    .name = "linear elasticity",
    .wanted = wanted,
    .traits = traits,
    .settings = settings,
    .equation = {"elasticity", "IFELASTIC", "Elasticity", NEEDS_FLOW},
    .declare_fields = declare_fields,
    .check = check,
    .objection = objection,
    .word = word,
};
