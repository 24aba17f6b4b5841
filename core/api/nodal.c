#include "api/nodal.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "sem/basis/element.h"

typedef struct GivenField {
    char *name;
    int n, element_count;
    int *elements;  /* [element], numbered from 1 */
    double *values; /* [element][point] */
} GivenField;

/* As post has them. */
static char *public_name(const Part *part)
{
    if (strcmp(part->name, "temp") == 0)
        return string_copy("temperature");
    return strncmp(part->name, "ps", 2) == 0 && text_is_digit(part->name[2])
               ? string_format("scalar%s", part->name + 2)
               : string_copy(part->name);
}

Nodal *nodal_create(Simulation *simulation)
{
    const Session *session = simulation->session;
    const Space *space = simulation->space;
    const int count = space->domain->element_count;
    Nodal *nodal = NEW(Nodal);
    *nodal = (Nodal){.simulation = simulation,
                     .parts = parts_of(simulation),
                     .numbers = NEW_ARRAY(int, 3 * (size_t)count),
                     .slots = NEW_ARRAY(int, count)};
    for (int k = 0; k < nodal->parts.count; k++)
        string_list_add(&nodal->names, public_name(&nodal->parts.items[k]));
    int *elements = nodal->numbers, *groups = elements + count, *solid = groups + count;
    for (int element = 0, k = 0; element < session->mesh->element_count; element++) {
        if (space->domain->slot[element] < 0)
            continue;
        nodal->slots[k] = space->domain->slot[element];
        elements[k] = element + 1;
        groups[k] = session_group(session, element);
        solid[k++] = session_is_solid(session, element);
    }
    nodal->layout = (LobattoLayout){space->dim,
                                    session->settings.axisymmetric,
                                    space->n,
                                    count,
                                    session->mesh->element_count,
                                    (size_t)count * space->points,
                                    elements,
                                    groups,
                                    solid,
                                    nodal->names.count,
                                    (const char *const *)nodal->names.items};
    return nodal;
}

void nodal_destroy(Nodal *nodal)
{
    if (!nodal)
        return;
    string_list_clear(&nodal->names);
    free(nodal->numbers);
    free(nodal->slots);
    free(nodal);
}

int nodal_find(const Nodal *nodal, const char *name)
{
    for (int k = 0; k < nodal->names.count; k++)
        if (text_equal(name, nodal->names.items[k]) || text_equal(name, nodal->parts.items[k].name))
            return k;
    return -1;
}

bool nodal_refuse(const Nodal *nodal, const char *name, const char *others, Error *error)
{
    error_input(error, nodal->simulation->session->path, 0, "there is no field '%s'; use one of",
                name);
    for (int k = 0; k < nodal->names.count; k++)
        error_append(error, "%s %s", k ? "," : "", nodal->names.items[k]);
    return error_append(error, "%s", others);
}

void nodal_gather(const Nodal *nodal, const Space *space, const Vec *field, double *values)
{
    for (int k = 0; k < nodal->layout.element_count; k++, values += space->points)
        if (nodal->slots[k] < space->domain->element_count)
            space_get_element(space, field, nodal->slots[k], values);
        else
            memset(values, 0, (size_t)space->points * sizeof *values);
}

void nodal_read(const Nodal *nodal, int field, double *values)
{
    const Part *part = &nodal->parts.items[field];
    Vec *scratch = part->quantity == STORED_PRESSURE ? space_field(part->space) : NULL;
    nodal_gather(nodal, part->space, part_at_nodes(nodal->simulation, part, scratch), values);
    free(scratch);
}

/* A velocity that only convects is the session's to give, unless it is the flux of a potential. */
static bool can_be_given(const Nodal *nodal, int field)
{
    const Part *part = &nodal->parts.items[field];
    return part->source->transport || part->quantity == STORED_PRESSURE ||
           (part->velocity && !nodal->simulation->potential);
}

static void given_field_clear(GivenField *item)
{
    free(item->name);
    free(item->elements);
    free(item->values);
}

/* Returns the room for its values. */
static double *make_room(GivenFields *given, const Nodal *nodal, int field)
{
    const LobattoLayout *layout = &nodal->layout;
    int k = 0;
    while (k < given->count && strcmp(given->items[k].name, layout->fields[field]) != 0)
        k++;
    if (k == given->count)
        given->items = memory_grow(given->items, (size_t)given->count++, sizeof(GivenField));
    GivenField *item = &given->items[k];
    given_field_clear(item);
    int *elements = NEW_ARRAY(int, layout->element_count);
    double *values = NEW_ARRAY(double, layout->node_count);
    memcpy(elements, layout->elements, (size_t)layout->element_count * sizeof(int));
    *item = (GivenField){string_copy(layout->fields[field]), layout->order, layout->element_count,
                         elements, values};
    return values;
}

static bool check_finite(const Nodal *nodal, int field, const double *values, Error *error)
{
    const Space *space = nodal->parts.items[field].space;
    for (size_t i = 0; i < nodal->layout.node_count; i++)
        if (!isfinite(values[i]) && nodal->slots[i / space->points] < space->domain->element_count)
            return error_input(error, NULL, 0,
                               "a value for %s is not a finite number, in element %d; give one at "
                               "every point",
                               nodal->layout.fields[field],
                               nodal->layout.elements[i / space->points]);
    return true;
}

bool given_fields_add(GivenFields *given, const Nodal *nodal, int field, const double *values,
                      Error *error)
{
    if (!can_be_given(nodal, field))
        return error_input(error, nodal->simulation->session->path, 0,
                           "%s follows from the other fields here; write one of those",
                           nodal->layout.fields[field]);
    if (!comm_agree(&nodal->simulation->domain->comm, check_finite(nodal, field, values, error),
                    error))
        return false;
    double *room = make_room(given, nodal, field);
    for (size_t i = 0; i < nodal->layout.node_count; i++)
        room[i] = values[i];
    return true;
}

void given_fields_keep_all(GivenFields *given, const Nodal *nodal)
{
    for (int field = 0; field < nodal->layout.field_count; field++)
        if (can_be_given(nodal, field))
            nodal_read(nodal, field, make_room(given, nodal, field));
}

static bool apply(const GivenField *item, const Nodal *nodal, int field, Error *error)
{
    Simulation *simulation = nodal->simulation;
    const Part *part = &nodal->parts.items[field];
    const int dim = nodal->layout.dim, count = nodal->layout.element_count;
    if (item->element_count != count ||
        memcmp(item->elements, nodal->layout.elements, (size_t)count * sizeof(int)) != 0)
        return error_input(error, simulation->session->path, 0,
                           "this change shares the elements among the ranks anew, so the %s cannot "
                           "be kept; restart from a field file",
                           item->name);
    const Rule rule = rule_gll(item->n);
    const int given = integer_power(item->n, dim), points = integer_power(part_rule(part)->n, dim);
    Resampler *resampler = resampler_create(dim, &rule, part_rule(part));
    double *values = NEW_ARRAY(double, points);
    Vec *target = part_values(part);
    for (int k = 0; k < count; k++) {
        const int slot = nodal->slots[k];
        if (slot >= part->space->domain->element_count)
            continue;
        resampler_apply(resampler, item->values + (size_t)k * given, values);
        for (int p = 0; p < points; p++)
            target[(size_t)(slot / LANES) * points + p][slot % LANES] = values[p];
    }
    free(values);
    resampler_destroy(resampler);
    simulation->velocity_restarted |= part->quantity == STORED_VELOCITY;
    simulation->pressure_known |= part->quantity == STORED_PRESSURE;
    return true;
}

bool given_fields_apply(const GivenFields *given, const Nodal *nodal, Error *error)
{
    bool ok = true;
    for (int k = 0; ok && k < given->count; k++) {
        const int field = nodal_find(nodal, given->items[k].name);
        ok = field < 0 || !can_be_given(nodal, field) ||
             apply(&given->items[k], nodal, field, error);
    }
    return comm_agree(&nodal->simulation->domain->comm, ok, error);
}

void given_fields_clear(GivenFields *given)
{
    for (int k = 0; k < given->count; k++)
        given_field_clear(&given->items[k]);
    free(given->items);
    *given = (GivenFields){0};
}
