#include "models/compartments/description.h"

static const TraitInfo traits[] = {
    {"EXCHANGE", OWNER_SCALAR, 0, TRAIT_NOT_NEGATIVE, .paired = true, .changes = true},
    {"PARTITION", OWNER_SCALAR, 1, TRAIT_POSITIVE, .paired = true, .changes = true},
    {0},
};

static bool wanted(const Session *session)
{
    for (int k = 0; k < session->settings.scalar_count; k++)
        if (session_has_trait(session, FIELD_SCALAR + k, trait_named(session, "EXCHANGE1"),
                              MAX_SCALARS))
            return true;
    return false;
}

static bool is_potential(const Session *session, int rows)
{
    const FieldInfo *info = field_table_reading(session->field_table, rows);
    return info && info->potential;
}

static const char *pair_complaint(const Session *session, const Trait *trait)
{
    const int partner = trait_partner(session, trait->which);
    const int other = FIELD_SCALAR + partner;
    if (trait->field < FIELD_SCALAR)
        return "belongs to a scalar; write, say, scalar1: EXCHANGE2 = 0.1";
    if (other == trait->field || !session_solves(session, other))
        return "must end in the number of another scalar that is solved; correct it, or NPSCAL";
    if (!session_has_trait(session, trait->field, trait_named(session, "EXCHANGE1") + partner, 1))
        return "needs the EXCHANGE of the same scalar and number; add it";
    if (session_has_solids(session) &&
        session_covers_solids(session, other) != session_covers_solids(session, trait->field))
        return "joins a scalar that covers the solids to one that does not; give them one IFTMSH";
    if (!session->settings.transient &&
        (is_potential(session, other) || is_potential(session, trait->field)))
        return "makes the pore pressure depend on a scalar, which needs IFTRAN; set it to T";
    return NULL;
}

static const char *objection(const Session *session, const Trait *trait)
{
    const TraitInfo *info = trait_info(session, trait->which);
    return info == &traits[0] || info == &traits[1] ? pair_complaint(session, trait) : NULL;
}

const ModelDescription compartments_description = {
    .name = "compartments",
    .wanted = wanted,
    .traits = traits,
    .objection = objection,
};
