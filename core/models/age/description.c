/* The mean time a for which the fluid at a point has been in the domain (Spalding, Chem. Eng. Sci.
 * 9, 1958; Sandberg, Build. Environ. 16, 1981):
 *
 *     da/dt + u . grad a = D lap a + 1.
 *
 * Fluid enters with no age and none diffuses back out, which is Danckwerts' condition,
 * (u . n) a - D da/dn = 0 where u . n < 0. Elsewhere da/dn = 0. Integrating over the volume V then
 * shows that in a steady flow at the rate Q, the fluid leaves with the mean age V / Q. */
#include "models/age/description.h"

#include <math.h>

#include "base/memory.h"
#include "session/check/combination.h"
#include "session/values.h"

#define PASSABLE_KINDS (OPEN_KINDS | 1U << BOUNDARY_VELOCITY | 1U << BOUNDARY_VELOCITY_LOCAL)

static const ParameterInfo settings[] = {
    {0, "IFAGE", "solve for the mean age of the fluid", .rule = RULE_SWITCH},
    {0, "AGEDIFF", "diffusivity of the age, with IFAGE; 0 for the kinematic viscosity",
     .range = RANGE_NOT_NEGATIVE, .goes_with = "IFAGE", IS_DIFFUSIVITY},
    {0},
};

static bool wanted(const Session *session)
{
    return session_switch(session, "IFAGE");
}

bool age_has_faces(const Session *session, uint64_t kinds)
{
    const Field *velocity = &session->fields[FIELD_VELOCITY];
    for (int k = 0; session->settings.flow && k < velocity->condition_count; k++)
        if (kinds >> velocity->conditions[k].kind & 1)
            return true;
    return false;
}

/* INLET-TEMP acts only where fluid comes in. A velocity that is only given may cross any face. */
static Condition condition(const Session *session, FaceRef face)
{
    const BoundaryKind kind =
        session_condition(session, FIELD_VELOCITY, face.element, face.face)->kind;
    const bool passable = !session->settings.flow || PASSABLE_KINDS >> kind & 1;
    return (Condition){.kind = passable ? BOUNDARY_INLET_TEMPERATURE : BOUNDARY_INSULATED};
}

/* NaN if it is left to a viscosity that is no constant. */
static double diffusivity(const Session *session, int group)
{
    if (session_number(session, "AGEDIFF") > 0)
        return session_number(session, "AGEDIFF");
    const Material fluid = session_material(session, FIELD_VELOCITY, group);
    const int constants = session->constant_count;
    double viscosity = 0, density = 0;
    Error varies;
    const bool known =
        session->settings.flow && !fluid.diffusivity.routine && !fluid.capacity.routine &&
        session_evaluate(session, &fluid.diffusivity, constants, &viscosity, &varies) &&
        session_evaluate(session, &fluid.capacity, constants, &density, &varies);
    return known ? viscosity / density : NAN;
}

static Material material(const Session *session, int group)
{
    return (Material){.diffusivity.number = diffusivity(session, group),
                      .capacity.number = 1,
                      .source.number = 1};
}

static void declare_fields(const Session *session, FieldTable *table)
{
    (void)session;
    field_table_add(table, (FieldInfo){AGE, .column = "age", .symbol = "AGE", .solved = true,
                                       .convected = true, .rows = FIELD_OWN, .place = FIELD_OWN,
                                       .condition = condition, .material = material});
}

static bool lacks_diffusivity(const Session *session)
{
    for (int element = 0; element < session->mesh->element_count; element++) {
        const int group = session_group(session, element);
        if ((element == 0 || group != session_group(session, element - 1)) &&
            !session_is_solid(session, element) && isnan(diffusivity(session, group)))
            return true;
    }
    return false;
}

static bool check(Session *session, Error *error)
{
    if (!wanted(session))
        return true;
    const Settings *s = &session->settings;
    const FieldInfo *carrier = field_table_at_place(session->field_table, FIELD_VELOCITY);
    const bool velocity = field_table_find(session->field_table, "velocity");
    const Conflict conflicts[] = {
        {!velocity && (!carrier || carrier->solved), "IFAGE",
         "needs a velocity, and nothing flows here; solve for a flow, or set it to F"},
        {!velocity, "IFAGE",
         "does not know the share of the pores in a Darcy flow; set it to F, and take a scalar "
         "with that FRACTION and the source 1"},
        {s->flow && !s->transient && !age_has_faces(session, PASSABLE_KINDS), "IFAGE",
         NO_STEADY_AGE},
        {lacks_diffusivity(session), "IFAGE",
         "takes its diffusivity from the viscosity of a flow, and there is no constant one; give "
         "AGEDIFF"},
    };
    return session_refuse_conflicts(session, COUNT_OF(conflicts), conflicts, error);
}

static void word(const Session *session, Wording *wording)
{
    (void)session;
    string_list_add(&wording->equations, string_copy("the mean age"));
}

const ModelDescription age_description = {
    .name = "the mean age",
    .wanted = wanted,
    .settings = settings,
    .equation = {"age", "IFAGE", "Mean age of the fluid", 0},
    .declare_fields = declare_fields,
    .check = check,
    .word = word,
};
