#include "nek5000/conditions.h"

#include <string.h>

#include "base/memory.h"
#include "base/text_number.h"
#include "session/conditions.h"
#include "session/row.h"

enum { LETTERS = 3 };

typedef struct {
    int field;
    FaceRef face;
    Row row;
} Change;

static int field_count(const Layer *layer)
{
    return FIELD_SCALAR + layer->user.session->settings.scalar_count;
}

/* The place of a face in cbc and bc, whose field 0 is the mesh's. */
static size_t face_place(const Layer *layer, int field, int e, int face)
{
    return ((size_t)(field + 1) * layer->room + e) * MAX_FACES + mesh_face_number(face) - 1;
}

uint64_t layer_sum_conditions(const Layer *layer)
{
    const size_t faces = (size_t)(field_count(layer) + 1) * layer->room * MAX_FACES;
    return layer_checksum(layer_checksum(0, layer_variable(layer, "cbc"), faces * LETTERS),
                          reals(layer, "bc"), faces * ROW_NUMBERS * sizeof(double));
}

static Row session_row(const Session *session, int field, FaceRef face)
{
    const bool given = face.element < session->fields[field].element_count;
    return row_from_condition(session_condition(session, field, face.element, face.face),
                              given ? session_field_face(session, field, face)->partner
                                    : (FaceRef){-1, -1});
}

void layer_give_conditions(const Layer *layer)
{
    const Session *session = layer->user.session;
    char *letters = layer_variable(layer, "cbc");
    double *numbers = reals(layer, "bc");
    int *ids = integers(layer, "boundaryid"), *thermal_ids = integers(layer, "boundaryidt");
    const int first = !session->settings.flow;
    const int thermal = session_has_solids(session) ? FIELD_TEMPERATURE : first;
    memset(letters, ' ',
           (size_t)(*integers(layer, "ldimt") + 2) * layer->room * MAX_FACES * LETTERS);
    for (int field = 0; field < field_count(layer); field++)
        for (int k = 0; k < layer->count * 2 * layer->dim; k++) {
            const int e = k / (2 * layer->dim), face = k % (2 * layer->dim);
            const Row row = session_row(session, field, (FaceRef){layer->elements[e], face});
            const size_t place = face_place(layer, field, e, face);
            memcpy(letters + place * LETTERS, row.letters, strlen(row.letters));
            memcpy(numbers + place * ROW_NUMBERS, row.numbers, sizeof row.numbers);
            const double id = row.numbers[ROW_NUMBERS - 1];
            if (field == first)
                (void)text_whole_number(id, &ids[face_place(layer, -1, e, face)]);
            if (field == thermal)
                (void)text_whole_number(id, &thermal_ids[face_place(layer, -1, e, face)]);
        }
}

static Change *list_changes(const Layer *layer, int *count)
{
    const char *letters = layer_variable(layer, "cbc");
    const double *numbers = reals(layer, "bc");
    Change *changes = NULL;
    for (int field = 0; field < field_count(layer); field++)
        for (int k = 0; k < layer->count * 2 * layer->dim; k++) {
            const int e = k / (2 * layer->dim);
            Change change = {field, {layer->elements[e], k % (2 * layer->dim)}, {0}};
            const Row before = session_row(layer->user.session, field, change.face);
            const size_t place = face_place(layer, field, e, change.face.face);
            memcpy(change.row.letters, letters + place * LETTERS, LETTERS);
            for (int at = LETTERS - 1; at >= 0 && change.row.letters[at] == ' '; at--)
                change.row.letters[at] = '\0';
            change.row.flag = before.flag;
            bool same = same_text(change.row.letters, before.letters);
            for (int at = 0; at < ROW_NUMBERS; at++) {
                change.row.numbers[at] = numbers[place * ROW_NUMBERS + at];
                same &= change.row.numbers[at] == before.numbers[at];
            }
            if (same)
                continue;
            changes = memory_grow(changes, (size_t)*count, sizeof change);
            changes[(*count)++] = change;
        }
    return changes;
}

static void set_row(Session *session, int field, FaceRef face, const Row *row)
{
    Field *owner = &session->fields[field];
    if (face.element >= owner->element_count)
        return;
    FieldFace *entry = &owner->faces[session_face_index(session, face)];
    Condition condition =
        row_to_condition(row, session->models, session->mesh, field, face, &entry->partner);
    condition.name = owner->conditions[entry->condition].name;
    session_replace_condition(session, field, face, &condition);
}

/* In Nek5000 every field is periodic where the first is, whatever its own rows say. */
static void spread_periodicity(Session *session, int first, int field)
{
    const int sides = 2 * session->mesh->dim;
    for (int k = 0; k < session->fields[first].element_count * sides; k++) {
        const FaceRef face = {k / sides, k % sides};
        const Row row = session_row(session, first, face);
        const BoundaryKind own = session_condition(session, field, face.element, face.face)->kind;
        if (same_text(row.letters, "P") && (own == BOUNDARY_INTERIOR || own == BOUNDARY_PERIODIC))
            set_row(session, field, face, &row);
    }
}

void layer_take_conditions(const Layer *layer)
{
    Session *session = layer->user.session;
    int count = 0, total = 0;
    Change *own = list_changes(layer, &count);
    Change *all =
        comm_gather_all(&layer->user.comm, own ? own : &(Change){0}, count, sizeof *own, &total);
    for (int field = 0; field < field_count(layer); field++)
        if (session_solves(session, field) && session->fields[field].element_count == 0)
            session_open_field(session, field, session->mesh->element_count);
    for (int k = 0; k < total; k++)
        set_row(session, all[k].field, all[k].face, &all[k].row);
    const int first = !session->settings.flow;
    for (int field = first + 1; field < field_count(layer); field++)
        spread_periodicity(session, first, field);
    session_tidy_conditions(session);
    free(own);
    free(all);
}
