#include "session/write/re2.h"

#include "base/binary_number.h"
#include "base/safe_file.h"
#include "session/conditions.h"
#include "session/notes.h"
#include "session/record.h"
#include "session/row.h"

static void put_word(FILE *stream, double value)
{
    fwrite(&value, sizeof value, 1, stream);
}

static void put_row(FILE *stream, int element, int side, const Row *row)
{
    put_word(stream, element + 1);
    put_word(stream, side);
    fwrite(row->numbers, sizeof row->numbers, 1, stream);
    fprintf(stream, "%-8s", row->letters);
}

static void put_mesh(const Session *session, int blocks, FILE *stream)
{
    const Mesh *mesh = session->mesh;
    const float byte_order_mark = BYTE_ORDER_MARK;
    fprintf(stream, "#v002%9d%3d%9d %-50s%-3d", mesh->element_count, mesh->dim,
            session->fluid_element_count, OWN_BLOCKS, blocks);
    fwrite(&byte_order_mark, sizeof byte_order_mark, 1, stream);
    for (int element = 0; element < mesh->element_count; element++) {
        put_word(stream, mesh->elements[element].group);
        for (int axis = 0; axis < mesh->dim; axis++)
            for (int k = 1; k <= 1 << mesh->dim; k++)
                put_word(stream, mesh->elements[element].corner[mesh_corner_from_number(k)][axis]);
    }
    put_word(stream, mesh->curve_count);
    for (int k = 0; k < mesh->curve_count; k++) {
        int side = 0;
        const Row row = row_from_curve(&mesh->curves[k], &side);
        put_row(stream, mesh->curves[k].element, side, &row);
    }
}

/* Returns the number of rows, and writes them unless `stream` is NULL. */
static long put_conditions(const Session *session, int field, FILE *stream)
{
    const Field *owner = &session->fields[field];
    long count = 0;
    for (int element = 0; element < owner->element_count; element++)
        for (int number = 1; number <= 2 * session->mesh->dim; number++) {
            const FieldFace *face = session_field_face(
                session, field, (FaceRef){element, mesh_face_from_number(number)});
            const Condition *condition = &owner->conditions[face->condition];
            if (condition->kind == BOUNDARY_INTERIOR)
                continue;
            count++;
            const Row row = row_from_condition(condition, face->partner);
            if (stream)
                put_row(stream, element, number, &row);
        }
    return count;
}

static bool check_flags(const Session *session, Error *error)
{
    for (int field = 0; session->settings.moving_mesh && field < MAX_FIELDS; field++)
        for (int k = 0; k < session->fields[field].condition_count; k++) {
            if (!session->fields[field].conditions[k].mesh_flag)
                continue;
            const FaceRef face = session_first_face(session, field, k);
            return error_input(error, session_mesh_path(session),
                               session_field_face(session, field, face)->line,
                               "a .re2 has no place for the + or - that guides the moving mesh "
                               "here; remove these flags, or keep the mesh in the .rea");
        }
    return true;
}

bool session_write_re2(Session *session, const char *path, Error *error)
{
    const int first = session->settings.flow ? FIELD_VELOCITY : FIELD_TEMPERATURE;
    int last = first;
    for (int field = first; field < MAX_FIELDS; field++)
        if (session->fields[field].element_count > 0 || session_solves(session, field))
            last = field;
    SafeFile *file = check_flags(session, error) ? safe_file_create(path, error) : NULL;
    if (!file)
        return false;
    if (first != FIELD_VELOCITY && put_conditions(session, FIELD_VELOCITY, NULL) > 0)
        session_note(session, "IFFLOW is F, so the fluid's boundary conditions are left out");
    FILE *stream = safe_file_stream(file);
    put_mesh(session, last - first + 1, stream);
    for (int field = first; field <= last; field++) {
        put_word(stream, (double)put_conditions(session, field, NULL));
        put_conditions(session, field, stream);
    }
    return safe_file_commit(file, error);
}
