/* Where traits, Darcy flow and elasticity can be used. Ranges are checked at the nodes. */
#include "session/forms.h"
#include "session/record.h"
#include "session/traits.h"

static const char *pair_complaint(const Session *session, const Trait *trait)
{
    const int partner = (trait->which - TRAIT_EXCHANGE) % MAX_SCALARS;
    const int other = FIELD_SCALAR + partner;
    if (trait->field < FIELD_SCALAR)
        return "belongs to a scalar; write, say, scalar1: EXCHANGE2 = 0.1";
    if (other == trait->field || !session_solves(session, other))
        return "must end in the number of another scalar that is solved; correct it, or NPSCAL";
    if (!session_has_trait(session, trait->field, TRAIT_EXCHANGE + partner, 1))
        return "needs the EXCHANGE of the same scalar and number; add it";
    if (session_has_solids(session) &&
        session_covers_solids(session, other) != session_covers_solids(session, trait->field))
        return "joins a scalar that covers the solids to one that does not; give them one IFTMSH";
    if (session->settings.darcy && !session->settings.transient &&
        (other == FIELD_PORE_PRESSURE || trait->field == FIELD_PORE_PRESSURE))
        return "makes the pore pressure depend on a scalar, which needs IFTRAN; set it to T";
    return NULL;
}

static const char *complaint_about(const Session *session, const Trait *trait)
{
    const Settings *settings = &session->settings;
    const int which = trait->which;
    if (settings->moving_mesh)
        return "needs a fixed mesh, and this one moves; remove it";
    if (trait->field == FIELD_TEMPERATURE && settings->swirl_as_temperature)
        return "does not apply to the swirl that IFAZIV keeps in the temperature; use IFSWIRL";
    if (session->mesh->dim == 2 && which >= TRAIT_TENSOR + 3 && which < TRAIT_FIBRE)
        return "has no place in a 2-D problem; remove it";
    if (which < TRAIT_FIBRE && settings->turbulence_model)
        return "would distort the eddy diffusivity of IFMODEL too; remove one of them";
    if (which == TRAIT_FRACTION && settings->characteristics &&
        session_convects(session, trait->field))
        return "cannot be used with IFCHAR; set that to F";
    if ((which == TRAIT_YOUNG || which == TRAIT_POISSON) && !settings->elastic)
        return "is for elasticity; set IFELASTIC to T, or remove it";
    if (which == TRAIT_DRAG && settings->elastic)
        return "is for a flow, and IFELASTIC is T; remove it";
    return which >= TRAIT_EXCHANGE ? pair_complaint(session, trait) : NULL;
}

static bool has_effect(const Session *session, const Trait *trait)
{
    bool found = trait->group == EVERY_GROUP;
    for (int element = 0; !found && element < session->mesh->element_count; element++)
        found = session_group(session, element) == trait->group;
    return found &&
           (trait_info(trait->which)->owner == OWNER_ALL || session_solves(session, trait->field));
}

static bool check_trait(Session *session, const Trait *trait, Error *error)
{
    const Settings *settings = &session->settings;
    char name[FORMULA_NAME_SIZE];
    trait_name(trait->which, name);
    if (!has_effect(session, trait) && trait_info(trait->which)->owner != OWNER_SCALAR) {
        session_note(session, "%s:%ld: %s has no effect, as its field or its group is absent",
                     session->path, trait->value.line, name);
        return true;
    }
    const char *complaint = complaint_about(session, trait);
    if (complaint)
        return error_input(error, session->path, trait->value.line, "%s %s", name, complaint);
    VariableSet variables =
        VARIABLES_POSITION & ~(settings->axisymmetric ? VARIABLE_BIT(VARIABLE_POLAR) : 0);
    if (trait->which >= TRAIT_EXCHANGE)
        variables |= VARIABLE_BIT(VARIABLE_TIME) |
                     (settings->heat ? VARIABLE_BIT(VARIABLE_TEMP) : 0) |
                     (VARIABLE_BIT(settings->scalar_count) - 1) << VARIABLE_PS1;
    Formula *formula =
        session_compile(session, &trait->value, variables, session->constant_count, error);
    const bool compiled = formula != NULL;
    if (compiled && formula_warning(formula))
        session_note(session, "%s", formula_warning(formula));
    formula_destroy(formula);
    return compiled;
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
    if (!session_has_trait(session, FIELD_VELOCITY, TRAIT_YOUNG, 1))
        return "needs Young's modulus; give YOUNG and POISSON in a [material] block";
    return has_integrals(session) ? "records no integrals; integrate the stresses in post" : NULL;
}

static const char *darcy_complaint(const Session *session)
{
    const Settings *s = &session->settings;
    if (s->flow)
        return "and IFFLOW are two ways to get a velocity; set one to F, and see DRAG";
    if (s->scalar_count == 0 || session_convects(session, FIELD_PORE_PRESSURE))
        return "keeps the pore pressure in scalar 1; make NPSCAL at least 1, and IFADVC1 F";
    if (s->moving_mesh)
        return "needs a fixed mesh, and this one moves; set it to F";
    return session_has_solids(session) && session_covers_solids(session, FIELD_PORE_PRESSURE)
               ? "lets nothing through solids; set IFTMSH1 to F, or use groups of 0 and below"
               : NULL;
}

static bool check_switch(const Session *session, const char *key, const char *complaint,
                         Error *error)
{
    const long line = session_key_line(session, key);
    return !complaint ||
           error_input(error, session_origin(session, line), line, "%s %s", key, complaint);
}

bool session_check_traits(Session *session, Error *error)
{
    const Settings *settings = &session->settings;
    if ((settings->darcy && !check_switch(session, "IFDARCY", darcy_complaint(session), error)) ||
        (settings->elastic &&
         !check_switch(session, "IFELASTIC", elastic_complaint(session), error)))
        return false;
    for (int k = 0; k < session->record->trait_count; k++)
        if (!check_trait(session, &session->record->traits[k], error))
            return false;
    return true;
}
