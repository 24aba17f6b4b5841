#include "session/objects.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "session/conditions.h"
#include "session/record.h"

char *column_stem(const char *name)
{
    char *stem = string_copy(name);
    for (char *at = stem; (at = strpbrk(at, " \t"));)
        *at = '_';
    return stem;
}

/* Asking twice for a surface gives the same object. `name` is the spelling of the request. */
static Object *add_object(Objects *objects, const Session *session, const char *surface,
                          const char *name, long line)
{
    for (int k = 0; k < objects->count; k++)
        if (strcmp(surface, objects->items[k].surface) == 0)
            return &objects->items[k];
    objects->items = memory_grow(objects->items, (size_t)objects->count, sizeof(Object));
    objects->items[objects->count] =
        (Object){column_stem(name), string_copy(surface), line,
                 .faces = NEW_ARRAY(uint8_t, session->mesh->element_count)};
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
    /* One with no name cannot be that of any other surface, since a name has no blank in front. */
    const Phrase unnamed = phrase_format(" object%d", number + 1);
    add_surface(add_object(objects, session, *surface->name ? surface->name : unnamed.text,
                           *surface->name ? surface->name : unnamed.text + 1, entry->line),
                surface);
    return true;
}

/* The spellings of a name among the surfaces. */
typedef struct {
    Suggestion suggestion;
    const char *exact, *first, *second;
} Spellings;

static void consider(Spellings *found, const char *name)
{
    if (!name)
        return;
    suggestion_consider(&found->suggestion, name, strlen(name));
    if (strcmp(name, found->suggestion.word) == 0)
        found->exact = name;
    else if (text_equal(name, found->suggestion.word))
        *(!found->first || strcmp(name, found->first) == 0 ? &found->first : &found->second) = name;
}

/* Letter case matters only where it tells two names apart. */
static const char *find_spelling(const Session *session, const Integral *entry, Error *error)
{
    Spellings found = {.suggestion.word = entry->name};
    for (int k = 0; k < session->surface_count; k++)
        consider(&found, session->surfaces[k].name);
    for (const Field *field = session->fields; field < session->fields + MAX_FIELDS; field++)
        for (int k = 0; k < field->condition_count; k++)
            consider(&found, field->conditions[k].name);
    if (found.exact || (found.first && !found.second))
        return found.exact ? found.exact : found.first;
    if (found.second) {
        error_input(error, session->path, entry->line,
                    "'%s' fits both '%s' and '%s'; spell it as the one that you mean", entry->name,
                    found.first, found.second);
        return NULL;
    }
    error_input(error, session->path, entry->line, "no boundary or object is named '%s'",
                entry->name);
    suggestion_append(&found.suggestion, "name its faces in a block [boundary NAME]", error);
    return NULL;
}

static void add_boundary(Object *object, const Session *session, int field)
{
    const Field *owner = &session->fields[field];
    bool *named = NEW_ARRAY(bool, owner->condition_count), found = false;
    for (int k = 0; k < owner->condition_count; k++)
        found |= named[k] = same_text(object->surface, owner->conditions[k].name);
    for (int element = 0; found && element < owner->element_count; element++)
        for (int face = 0; face < 2 * session->mesh->dim; face++)
            if (named[session_condition_index(session, field, element, face)])
                object->faces[element] |= (uint8_t)(1 << face);
    free(named);
}

static bool add_named(Objects *objects, const Session *session, const Integral *entry, Error *error)
{
    const char *surface = find_spelling(session, entry, error);
    if (!surface)
        return false;
    Object *object = add_object(objects, session, surface, entry->name, entry->line);
    memcpy(object->centre, entry->centre, sizeof object->centre);
    for (int k = 0; k < session->surface_count; k++)
        if (strcmp(surface, session->surfaces[k].name) == 0)
            add_surface(object, &session->surfaces[k]);
    for (int field = 0; field < MAX_FIELDS; field++)
        add_boundary(object, session, field);
    return true;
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

Objects *objects_create_named(const Session *session, const char *name, Error *error)
{
    Objects *objects = NEW(Objects);
    const Integral entry = {.name = string_copy(name)};
    const bool ok = add_named(objects, session, &entry, error);
    free(entry.name);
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
        free(objects->items[k].surface);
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
