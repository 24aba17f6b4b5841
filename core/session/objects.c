#include "session/objects.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

/* Takes over `name`. Asking twice for a name gives the same object. */
static Object *add_object(Objects *objects, const Session *session, char *name)
{
    for (char *at = name; *at; at++)
        if (text_is_blank(*at))
            *at = '_';
    for (int k = 0; k < objects->count; k++)
        if (text_equal(name, objects->items[k].name)) {
            free(name);
            return &objects->items[k];
        }
    objects->items = memory_grow(objects->items, (size_t)objects->count, sizeof(Object));
    objects->items[objects->count] =
        (Object){.name = name, .faces = NEW_ARRAY(uint8_t, session->mesh->element_count)};
    return &objects->items[objects->count++];
}

static void add_surface(Object *object, const Surface *surface)
{
    for (int k = 0; k < surface->face_count; k++)
        object->faces[surface->faces[k].element] |= (uint8_t)(1 << surface->faces[k].face);
}

static bool add_numbered(Objects *objects, const Session *session, const HistoryPoint *entry,
                         Error *error)
{
    const int number = entry->node[0];
    if (number < 0 || number >= session->surface_count)
        return error_input(error, session->path, entry->line,
                           "this integral is over object %d, but the object section has %d; define "
                           "the object, or remove this line",
                           number + 1, session->surface_count);
    const Surface *surface = &session->surfaces[number];
    add_surface(add_object(objects, session,
                           *surface->name ? string_copy(surface->name)
                                          : string_format("object%d", number + 1)),
                surface);
    return true;
}

static bool is_named(Suggestion *suggestion, const char *name)
{
    if (name)
        suggestion_consider(suggestion, name, strlen(name));
    return name && text_equal(name, suggestion->word);
}

static bool add_boundary(Object *object, const Session *session, int field, Suggestion *suggestion)
{
    const Field *owner = &session->fields[field];
    bool *named = NEW_ARRAY(bool, owner->condition_count), found = false;
    for (int k = 0; k < owner->condition_count; k++)
        found |= named[k] = is_named(suggestion, owner->conditions[k].name);
    for (int element = 0; found && element < owner->element_count; element++)
        for (int face = 0; face < 2 * session->mesh->dim; face++)
            if (named[session_condition_index(session, field, element, face)])
                object->faces[element] |= (uint8_t)(1 << face);
    free(named);
    return found;
}

static bool add_named(Objects *objects, const Session *session, const Integral *entry, Error *error)
{
    Object *object = add_object(objects, session, string_copy(entry->name));
    memcpy(object->centre, entry->centre, sizeof object->centre);
    Suggestion suggestion = {.word = entry->name};
    bool found = false;
    for (int k = 0; k < session->surface_count; k++)
        if (is_named(&suggestion, session->surfaces[k].name)) {
            add_surface(object, &session->surfaces[k]);
            found = true;
        }
    for (int field = 0; field < MAX_FIELDS; field++)
        found |= add_boundary(object, session, field, &suggestion);
    if (found)
        return true;
    error_input(error, session->path, entry->line, "no boundary or object is named '%s'",
                entry->name);
    return suggestion_append(&suggestion, "name its faces in a block [boundary NAME]", error);
}

Objects *objects_create(const Session *session, Error *error)
{
    Objects *objects = NEW(Objects);
    bool ok = true;
    for (int k = 0; ok && k < session->history_count; k++)
        ok = session->history[k].kind != HISTORY_INTEGRAL ||
             add_numbered(objects, session, &session->history[k], error);
    for (int k = 0; ok && k < session->integral_count; k++)
        ok = add_named(objects, session, &session->integrals[k], error);
    if (ok)
        return objects;
    objects_destroy(objects);
    return NULL;
}

void objects_destroy(Objects *objects)
{
    if (!objects)
        return;
    for (int k = 0; k < objects->count; k++) {
        free(objects->items[k].name);
        free(objects->items[k].faces);
    }
    free(objects->items);
    free(objects);
}

/* NAN unless it is a constant. */
static double given_temperature(const Session *session, const Condition *condition)
{
    const BoundaryKind kind = condition->kind;
    if ((kind != BOUNDARY_TEMPERATURE && kind != BOUNDARY_CONVECTION &&
         kind != BOUNDARY_RADIATION && kind != BOUNDARY_INLET_TEMPERATURE &&
         !boundary_is_front(kind)) ||
        condition->values->routine)
        return NAN;
    Error unused;
    Formula *formula = session_formula(session, condition->values, &unused);
    double temperature = 0;
    const bool constant = formula && formula_is_constant(formula, &temperature);
    formula_destroy(formula);
    return constant ? temperature : NAN;
}

double session_nusselt_difference(const Session *session)
{
    const Field *field = &session->fields[FIELD_TEMPERATURE];
    if (session->settings.nusselt_difference != 0)
        return session->settings.nusselt_difference;
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k < field->condition_count; k++) {
        const double temperature = given_temperature(session, &field->conditions[k]);
        low = fmin(low, temperature);
        high = fmax(high, temperature);
    }
    return high > low ? high - low : 1;
}
