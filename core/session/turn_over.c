#include "session/turn_over.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "mesh/handedness.h"
#include "mesh/place.h"
#include "session/conditions.h"
#include "session/notes.h"
#include "session/record.h"

static FaceRef follow(const bool *turned, FaceRef face)
{
    if (face.element >= 0 && turned[face.element])
        face.face = turned_face(face.face);
    return face;
}

static void turn_conditions(const Session *session, Field *field, const bool *turned)
{
    const int sides = 2 * session->mesh->dim;
    for (int element = 0; element < field->element_count; element++) {
        FieldFace *faces = field->faces + session_face_index(session, (FaceRef){element, 0});
        FieldFace old[MAX_FACES];
        memcpy(old, faces, (size_t)sides * sizeof *old);
        for (int face = 0; face < sides; face++) {
            old[face].partner = follow(turned, old[face].partner);
            faces[follow(turned, (FaceRef){element, face}).face] = old[face];
        }
    }
}

static void turn_records(Session *session, const bool *turned)
{
    for (int s = 0; s < session->surface_count; s++)
        for (int k = 0; k < session->surfaces[s].face_count; k++)
            session->surfaces[s].faces[k] = follow(turned, session->surfaces[s].faces[k]);
    for (int k = 0; k < session->history_count; k++) {
        HistoryPoint *point = &session->history[k];
        if (point->kind == HISTORY_INTEGRAL || point->element < 0 ||
            point->element >= session->mesh->element_count || !turned[point->element])
            continue;
        const int along_r = point->node[0];
        point->node[0] = point->node[1];
        point->node[1] = along_r;
    }
}

static bool acts_along_tangents(const Condition *condition)
{
    static const char *const names[] = {"U1", "U2", "TR1", "TR2"};
    for (int k = 0; k < COUNT_OF(names); k++) {
        const int index = boundary_value_index(condition_info(condition), names[k]);
        if (index >= 0 &&
            (condition->values[index].statement || condition->values[index].number != 0))
            return true;
    }
    return false;
}

/* In 3-D a face's tangents follow the order of the corners. */
static Phrase doubt_tangents(const Session *session, const bool *turned)
{
    const Mesh *mesh = session->mesh;
    for (int element = 0; mesh->dim == 3 && element < mesh->element_count; element++)
        for (int face = 0; turned[element] && face < MAX_FACES; face++)
            if (acts_along_tangents(session_condition(session, FIELD_VELOCITY, element, face)))
                return phrase_format("%s has a condition along its tangents, which the repair of "
                                     "that left-handed element changes",
                                     place_of_element(mesh, element).text);
    return (Phrase){""};
}

/* The first word of a line of code that may depend on the numbers of faces or corners. */
static const char *numbering_word(const char *line, bool fortran)
{
    static const char *const words[] = {"iside", "face", "cbc", "bc", "boundaryID", "object", "xc",
                                        "yc",    "zc",   "u1",  "u2", "tr1",        "tr2"};
    static const char *const idle[] = {"subroutine", "integer", "//", "/*", "* "};
    for (int k = 0; k < COUNT_OF(idle); k++)
        if (text_starts_with(text_skip_blanks(line), idle[k]))
            return NULL;
    if (fortran && text_upper(*line) == 'C' && text_name_length(line) == 1)
        return NULL;
    for (size_t length = 0; *line && !(fortran && *line == '!'); line += length ? length : 1) {
        length = text_name_length(line);
        for (int k = 0; k < COUNT_OF(words); k++)
            if (text_span_equal(line, length, words[k]))
                return words[k];
    }
    return NULL;
}

static Phrase doubt_routines(const char *path)
{
    Error unread; /* the compiler will say so */
    Text *text = path ? text_read(path, &unread) : NULL;
    Phrase doubt = {""};
    for (long k = 0; text && !*doubt.text && k < text->line_count; k++) {
        const char *word = numbering_word(text->lines[k], path[strlen(path) - 1] != 'c');
        if (word)
            doubt = phrase_format("line %ld of %s uses %s, and the repair of left-handed elements "
                                  "exchanges their faces 1 and 4, and 2 and 3",
                                  k + 1, path, word);
    }
    text_destroy(text);
    return doubt;
}

void session_turn_over(Session *session)
{
    const Mesh *mesh = session->mesh;
    Record *record = session->record;
    bool *turned = mesh_turn_over(session->mesh);
    if (!turned)
        return;
    for (int field = 0; field < MAX_FIELDS; field++)
        turn_conditions(session, &session->fields[field], turned);
    turn_records(session, turned);
    for (int element = mesh->element_count - 1; element >= 0; element--)
        if (turned[element]) {
            record->turned_count++;
            record->first_turned = element;
        }
    session_remark(session,
                   phrase_format("Repaired %d left-handed element%s of %s, beginning with %s",
                                 record->turned_count, record->turned_count == 1 ? "" : "s",
                                 session_mesh_path(session),
                                 place_of_element(mesh, record->first_turned).text));
    record->turning_doubt = doubt_tangents(session, turned);
    if (!*record->turning_doubt.text)
        record->turning_doubt = doubt_routines(session->user_file);
    session_remark(session, record->turning_doubt);
    free(turned);
}

bool session_check_turning(const Session *session, Error *error)
{
    const Record *record = session->record;
    return !*record->turning_doubt.text ||
           error_input(error, session_mesh_path(session),
                       session->mesh->elements[record->first_turned].line,
                       "%s; write the repaired mesh to a new .rea with nekconvert, and make this "
                       "fit it",
                       record->turning_doubt.text);
}
