#include "nek5000/layer.h"

#include <ctype.h>
#include <dlfcn.h>
#include <string.h>

#include "base/memory.h"
#include "session/notes.h"

void *layer_variable(const Layer *layer, const char *name)
{
    char symbol[32];
    snprintf(symbol, sizeof symbol, "lob_%s_", name);
    for (char *at = symbol; *at; at++)
        *at = (char)tolower(*at);
    return dlsym(layer->user.library, symbol);
}

double *reals_along(const Layer *layer, const char *pattern, int axis)
{
    char name[16];
    snprintf(name, sizeof name, "%s", pattern);
    name[strcspn(name, "?")] = (char)('x' + axis);
    return reals(layer, name);
}

void layer_note(const Layer *layer, Phrase note)
{
    const User *user = &layer->user;
    const StringList *notes = &user->session->notes;
    const int before = notes->count;
    session_note(user->session, "%s", note.text);
    if (notes->count > before && user->comm.rank == 0 && user->simulation &&
        user->simulation->step > 0 && !user->recalling)
        simulation_note(user->simulation, string_copy(note.text));
}

uint64_t layer_checksum(uint64_t sum, const void *data, size_t bytes)
{
    for (size_t at = 0; at + sizeof(uint32_t) <= bytes; at += sizeof(uint32_t)) {
        uint32_t word = 0;
        memcpy(&word, (const char *)data + at, sizeof word);
        sum = 3 * sum + word;
    }
    return sum;
}

void layer_get_field(const Layer *layer, const Space *space, const Vec *field, double *array)
{
    const Domain *domain = space->domain;
    for (int slot = 0; slot < domain->element_count; slot++)
        space_get_element(space, field, slot,
                          array + (size_t)layer->local[domain->element[slot]] * layer->points);
}

void layer_set_field(const Layer *layer, const Space *space, const double *array, Vec *field)
{
    const Domain *domain = space->domain;
    for (int slot = 0; slot < domain->element_count; slot++)
        space_set_element(space, field, slot,
                          array + (size_t)layer->local[domain->element[slot]] * layer->points);
}

void layer_assemble(const Layer *layer, const Space *space, double *array)
{
    Vec *field = space_field(space);
    layer_set_field(layer, space, array, field);
    restriction_assemble(space->restriction, 1, &field, NULL);
    layer_get_field(layer, space, field, array);
    free(field);
}
