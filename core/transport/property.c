#include "transport/property.h"

#include "base/memory.h"
#include "mesh/place.h"
#include "session/traits.h"

static Value value_in_group(const Session *session, int field, int which, int group)
{
    if (which >= PROPERTY_COUNT)
        return session_trait(session, group, field, which);
    const Material material = session_material(session, field, group);
    if (which == PROPERTY_SOURCE)
        return material.source;
    return which == PROPERTY_CAPACITY ? material.capacity : material.diffusivity;
}

/* The groups of all ranks, so that all agree on what the property depends on. */
static int *list_groups(Property *property, const Session *session)
{
    const Domain *domain = property->space->domain;
    int *groups = NULL;
    for (int e = 0; e < domain->mesh->element_count; e++) {
        if (domain->owner[e] < 0)
            continue;
        int k = 0;
        while (k < property->count && groups[k] != session_group(session, e))
            k++;
        if (k == property->count) {
            groups = memory_grow(groups, (size_t)property->count++, sizeof *groups);
            groups[k] = session_group(session, e);
        }
        if (domain->slot[e] >= 0)
            property->choice[domain->slot[e]] = k;
    }
    return groups;
}

Property *property_create(const Session *session, const Space *space, int field, int which,
                          const Value *everywhere, Error *error)
{
    Property *property = NEW(Property);
    *property = (Property){.space = space,
                           .count = everywhere != NULL,
                           .choice = NEW_ARRAY(int, (size_t)space->batch_count *LANES),
                           .zero = true,
                           .uniform = true,
                           .local = NEW_ARRAY(Vec, space->points)};
    int *groups = everywhere ? NULL : list_groups(property, session);
    property->statements = NEW_ARRAY(Statement, property->count);
    double first = 0, number = 0;
    bool ok = true;
    for (int k = 0; ok && k < property->count; k++) {
        Statement *statement = &property->statements[k];
        const Value value =
            everywhere ? *everywhere : value_in_group(session, field, which, groups[k]);
        ok = statement_compile(statement, session, &value, error);
        if (!ok)
            break;
        property->variables |= statement->variables;
        property->zero &= statement->zero;
        property->uniform &= formula_is_constant(statement->formula, &number);
        property->uniform &= !value.routine;
        first = k == 0 ? number : first;
        property->uniform &= number == first;
    }
    free(groups);
    if (ok)
        return property;
    property_destroy(property);
    return NULL;
}

void property_destroy(Property *property)
{
    if (!property)
        return;
    for (int k = 0; k < property->count; k++)
        statement_release(&property->statements[k]);
    free(property->statements);
    free(property->choice);
    free(property->local);
    free(property);
}

void property_on_batch(Property *property, const State *state, int batch, bool integrand, Vec *out)
{
    const Space *space = property->space;
    for (int k = 0; batch == 0 && k < property->count; k++)
        property->statements[k].failed = false;
    for (int k = 0, begun = 0; k < property->count; k++) {
        VecBits lanes = {0};
        bool any = false;
        for (int lane = 0; lane < LANES; lane++) {
            lanes[lane] = -(property->choice[batch * LANES + lane] == k);
            any |= lanes[lane] != 0;
        }
        if (!any)
            continue;
        statement_on_lanes(&property->statements[k], space, state, batch, lanes, integrand,
                           begun ? property->local : out);
        for (int p = 0; begun && p < space->points; p++)
            out[p] += property->local[p];
        begun = 1;
    }
}

const Statement *property_statement_at(const Property *property, int index)
{
    const int slot = index / LANES / property->space->points * LANES + index % LANES;
    return &property->statements[property->choice[slot]];
}

bool property_check(const Property *property, Error *error)
{
    bool ok = true;
    for (int k = 0; ok && k < property->count; k++)
        ok = statement_check(&property->statements[k], error);
    return comm_agree(&property->space->domain->comm, ok, error);
}

bool property_evaluate_trait(Property *property, int which, const State *state, Vec *values,
                             Error *error)
{
    const Space *space = property->space;
    const Session *session = property->statements->session;
    const TraitInfo *info = trait_info(session, which);
    for (int batch = 0; batch < space->batch_count; batch++)
        property_on_batch(property, state, batch, false, values + (size_t)batch * space->points);
    if (!property_check(property, error))
        return false;
    bool ok = true;
    for (int index = 0; ok && index < (int)space->size * LANES; index++) {
        const double value = ((const double *)values)[index];
        if (!space_is_node(space, index) || (value > info->above && value <= info->at_most))
            continue;
        const Statement *statement = property_statement_at(property, index);
        char name[FORMULA_NAME_SIZE];
        double x[3];
        space_node_position(space, index, x);
        ok = error_input(error, session->path, statement->value.line,
                         "%s is %.6g at %s; make it %s", trait_name(session, which, name), value,
                         place_of_point(space->dim, x).text, info->range);
    }
    return comm_agree(&space->domain->comm, ok, error);
}

Vec *property_trait_field(const Session *session, const Space *space, int field, int which,
                          bool *varies, Error *error)
{
    Vec *values = space_field(space);
    Property *property = property_create(session, space, field, which, NULL, error);
    const bool ok =
        property && property_evaluate_trait(property, which, &(State){0}, values, error);
    if (ok && varies)
        *varies |= property->variables != 0;
    property_destroy(property);
    if (ok)
        return values;
    free(values);
    return NULL;
}
