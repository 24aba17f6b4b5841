#include "session/conditions.h"

#include <string.h>

#include "base/memory.h"
#include "session/record.h"

size_t session_face_index(const Session *session, FaceRef face)
{
    return (size_t)face.element * 2 * (size_t)session->mesh->dim + (size_t)face.face;
}

int session_condition_index(const Session *session, int field, int element, int face)
{
    const Field *owner = &session->fields[field];
    if (element >= owner->element_count)
        return -1;
    return owner->faces[session_face_index(session, (FaceRef){element, face})].condition;
}

const Condition *session_condition(const Session *session, int field, int element, int face)
{
    static const Condition interior = {.kind = BOUNDARY_INTERIOR};
    const int index = session_condition_index(session, field, element, face);
    return index < 0 ? &interior : &session->fields[field].conditions[index];
}

int condition_value_count(const Session *session, const Condition *condition)
{
    const int count = boundary_value_count(condition_info(condition));
    return boundary_has_third(condition_info(condition)) ? count - 3 + session_components(session)
                                                         : count;
}

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

static uint64_t mix_number(uint64_t hash, double number)
{
    uint64_t bits = 0;
    if (number != 0)
        memcpy(&bits, &number, sizeof bits);
    return mix(hash, bits);
}

static uint64_t mix_text(uint64_t hash, const char *text)
{
    for (; text && *text; text++)
        hash = mix(hash, (unsigned char)*text);
    return hash;
}

static uint64_t hash_condition(const Condition *condition)
{
    uint64_t hash = mix_text(mix_text(condition->kind, condition->name), condition->letters);
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        hash =
            mix_text(mix_number(hash, condition->values[k].number), condition->values[k].statement);
    for (int k = 0; k < ROW_NUMBERS; k++)
        hash = mix_number(hash, condition->spare[k]);
    return hash;
}

bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool conditions_agree(const Condition *a, const Condition *b)
{
    bool same = a->kind == b->kind && a->own == b->own && a->computed == b->computed &&
                same_text(a->name, b->name);
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        same = same && a->values[k].number == b->values[k].number &&
               same_text(a->values[k].statement, b->values[k].statement);
    return same;
}

static bool conditions_equal(const Condition *a, const Condition *b)
{
    bool same = a->mesh_flag == b->mesh_flag && same_text(a->letters, b->letters) &&
                a->values->routine == b->values->routine;
    for (int k = 0; k < ROW_NUMBERS; k++)
        same = same && a->spare[k] == b->spare[k];
    return same && conditions_agree(a, b);
}

static int *find_slot(const ConditionTable *table, const Field *field, const Condition *condition)
{
    size_t slot = hash_condition(condition) & (table->size - 1);
    while (table->slots[slot] >= 0 &&
           !conditions_equal(condition, &field->conditions[table->slots[slot]]))
        slot = (slot + 1) & (table->size - 1);
    return &table->slots[slot];
}

static void grow_table(ConditionTable *table, const Field *field)
{
    table->size = table->size ? 4 * table->size : 16;
    table->slots = memory_resize(table->slots, table->size, sizeof *table->slots);
    memset(table->slots, -1, table->size * sizeof *table->slots);
    for (int k = 0; k < field->condition_count; k++)
        *find_slot(table, field, &field->conditions[k]) = k;
}

int session_share_condition(Session *session, int field, const Condition *condition)
{
    Field *owner = &session->fields[field];
    ConditionTable *table = &session->record->tables[field];
    if (2 * (size_t)owner->condition_count >= table->size)
        grow_table(table, owner);
    int *slot = find_slot(table, owner, condition);
    if (*slot >= 0)
        return *slot;
    Condition copy = *condition;
    copy.name = copy.name ? string_copy(copy.name) : NULL;
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        if (copy.values[k].statement)
            copy.values[k].statement = string_copy(copy.values[k].statement);
    owner->conditions = memory_grow(owner->conditions, (size_t)owner->condition_count, sizeof copy);
    owner->conditions[owner->condition_count] = copy;
    return *slot = owner->condition_count++;
}

void session_replace_condition(Session *session, int field, FaceRef face,
                               const Condition *condition)
{
    session->fields[field].faces[session_face_index(session, face)].condition =
        session_share_condition(session, field, condition);
}

static void free_conditions(Condition *conditions, int count)
{
    for (int c = 0; c < count; c++) {
        free(conditions[c].name);
        for (int k = 0; k < MAX_CONDITION_VALUES; k++)
            free(conditions[c].values[k].statement);
    }
    free(conditions);
}

/* Empties the field's list of conditions. Returns the field as it was, which holds the old list. */
static Field detach_conditions(Session *session, int field)
{
    const Field old = session->fields[field];
    session->fields[field].conditions = NULL;
    session->fields[field].condition_count = 0;
    free(session->record->tables[field].slots);
    session->record->tables[field] = (ConditionTable){0};
    return old;
}

void session_clear_conditions(Session *session, int field)
{
    const Field old = detach_conditions(session, field);
    free_conditions(old.conditions, old.condition_count);
    free(old.faces);
    session->fields[field].faces = NULL;
    session->fields[field].element_count = 0;
}

void session_open_field(Session *session, int field, int element_count)
{
    session_clear_conditions(session, field);
    Field *owner = &session->fields[field];
    const size_t count = session_face_index(session, (FaceRef){element_count, 0});
    const int interior = session_share_condition(session, field, &(Condition){0});
    owner->element_count = element_count;
    owner->faces = NEW_ARRAY(FieldFace, count);
    for (size_t k = 0; k < count; k++)
        owner->faces[k] = (FieldFace){interior, 0, {-1, -1}};
}

void session_tidy_conditions(Session *session)
{
    for (int field = 0; field < MAX_FIELDS; field++) {
        const Field old = detach_conditions(session, field);
        int *renumbered = NEW_ARRAY(int, old.condition_count); /* from 1 */
        for (size_t k = 0; k < session_face_index(session, (FaceRef){old.element_count, 0}); k++) {
            const int was = old.faces[k].condition;
            if (!renumbered[was])
                renumbered[was] = 1 + session_share_condition(session, field, &old.conditions[was]);
            old.faces[k].condition = renumbered[was] - 1;
        }
        free(renumbered);
        free_conditions(old.conditions, old.condition_count);
    }
}

const FieldFace *session_field_face(const Session *session, int field, FaceRef face)
{
    return &session->fields[field].faces[session_face_index(session, face)];
}

FaceRef session_first_face(const Session *session, int field, int condition)
{
    const int sides = 2 * session->mesh->dim;
    int index = 0;
    while (session->fields[field].faces[index].condition != condition)
        index++;
    return (FaceRef){index / sides, index % sides};
}

const char *session_mesh_path(const Session *session)
{
    return session->mesh->path ? session->mesh->path : session->path;
}
