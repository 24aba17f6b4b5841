#include "session/read/par_conditions.h"

#include <string.h>

#include "base/memory.h"
#include "session/conditions.h"
#include "session/field_table.h"
#include "session/notes.h"
#include "session/read/re2.h"
#include "session/row.h"

/* What one block of the .re2 says of a face, before any map changes it. */
typedef struct {
    double id; /* the last number of its row */
    FaceRef partner;
} FaceId;

/* A word of a boundaryTypeMap begins with a name, or is the letters themselves. */
static Row row_named(const char *word, int field)
{
    static const char *const names[][3] = {{"axis", "A", "A"},
                                           {"convection", NULL, "c"},
                                           {"dirichlet", "v", "t"},
                                           {"flux", NULL, "f"},
                                           {"inlet", "v", "t"},
                                           {"insulated", NULL, "I"},
                                           {"interpolated", "int", "int"},
                                           {"neumann", NULL, "f"},
                                           {"none", "E", "E"},
                                           {"outlet", "O", "I"},
                                           {"periodic", "P", "P"},
                                           {"pressure", "o", NULL},
                                           {"radiation", NULL, "r"},
                                           {"robin", NULL, "c"},
                                           {"symmetry", "SYM", "I"},
                                           {"wall", "W", NULL}};
    const int column = field == FIELD_VELOCITY ? 1 : 2;
    for (int k = 0; k < COUNT_OF(names); k++)
        if (text_starts_with(word, names[k][0]) && names[k][column])
            word = names[k][column];
    Row row = {.letters = "?"};
    if (*word && strlen(word) < sizeof row.letters)
        memcpy(row.letters, word, strlen(word) + 1);
    return row;
}

/* Returns [mesh element][2 dim], or NULL if no face has a number in that field. */
static FaceId *find_face_ids(const Session *session, int field)
{
    const Field *owner = &session->fields[field];
    FaceId *faces =
        NEW_ARRAY(FaceId, session_face_index(session, (FaceRef){session->mesh->element_count, 0}));
    bool any = false;
    for (size_t k = 0; k < session_face_index(session, (FaceRef){owner->element_count, 0}); k++) {
        Row row = row_from_condition(&owner->conditions[owner->faces[k].condition],
                                     owner->faces[k].partner);
        faces[k].id = row.numbers[ROW_NUMBERS - 1];
        memcpy(row.letters, "P", sizeof "P");
        (void)row_to_condition(&row, session->models, session->mesh, field, (FaceRef){0},
                               &faces[k].partner);
        any |= faces[k].id >= 1;
    }
    if (any)
        return faces;
    free(faces);
    return NULL;
}

static void map_boundary(Par *par, int field, const FaceId *faces, int id, const char *word)
{
    Session *session = par->reader->session;
    const int sides = 2 * session->mesh->dim;
    Row row = row_named(word, field);
    row.numbers[ROW_NUMBERS - 1] = id;
    FaceRef unused;
    const Condition condition =
        row_to_condition(&row, session->models, session->mesh, field, (FaceRef){0}, &unused);
    if (condition.kind == BOUNDARY_OTHER && !same_text(row.letters, "int"))
        par->ok = reader_fail(par->reader,
                              "'%s' is no condition for this field; use a word such "
                              "as inlet, outlet or symmetry, or the letters of a .rea",
                              word);
    char name[FIELD_NAME_SIZE];
    if (!condition.computed && boundary_value_count(condition_info(&condition)) > 0 &&
        condition.kind != BOUNDARY_OUTFLOW && condition.kind != BOUNDARY_OUTFLOW_NORMAL)
        session_note(session,
                     "'%s' in the boundaryTypeMap of [%s] has the value 0; in lower case it takes "
                     "its values from userbc",
                     word, par_field_section(field, name));
    bool found = condition.kind == BOUNDARY_INTERIOR;
    for (int k = 0; faces && k < session->fields[field].element_count * sides; k++) {
        if (faces[k].id != id)
            continue;
        found = true;
        session_replace_condition(session, field, (FaceRef){k / sides, k % sides}, &condition);
        FaceRef *partner = &session->fields[field].faces[k].partner;
        if (condition.kind == BOUNDARY_PERIODIC && partner->element < 0)
            *partner = faces[k].partner;
    }
    if (!found)
        session_note(session,
                     "'%s' in the boundaryTypeMap of [%s] has no effect, as no face has the "
                     "boundary ID %d",
                     word, par_field_section(field, name), id);
}

static void map_field(Par *par, int field, const FaceId *faces)
{
    Session *session = par->reader->session;
    const char *ids = par_text(par, "MESH", "boundaryIDMap");
    char name[FIELD_NAME_SIZE];
    const char *list = par_text(par, par_field_section(field, name), "boundaryTypeMap");
    if (!list)
        return;
    FreeValues values = {.at = ids ? ids : ""};
    if (session->fields[field].element_count == 0)
        session_open_field(session, field, session->mesh->element_count);
    for (int k = 1; *list && par->ok; k++) {
        const size_t length = strcspn(list, ",");
        char *word = text_trimmed_copy(list, length);
        int id = k;
        if (ids && !(free_integer(&values, &id) && id >= 1))
            par->ok = reader_fail(
                par->reader, "boundaryIDMap has no number for '%s'; give a whole one from 1 up",
                word);
        else
            map_boundary(par, field, faces, id, word);
        free(word);
        list += length + (list[length] == ',');
    }
    if (par->ok && values.at[strspn(values.at, " \t,")])
        par->ok = reader_fail(par->reader,
                              "boundaryIDMap has more entries than this list; give a condition, or "
                              "none, for each");
}

static bool has_map(Par *par, int field)
{
    char name[FIELD_NAME_SIZE];
    return par_text(par, par_field_section(field, name), "boundaryTypeMap") != NULL;
}

/* A field that covers the solids finds its numbers in the temperature's block, and any other in
 * that of the first field. Where the one has none, the other serves. */
static void map_fields(Par *par)
{
    Session *session = par->reader->session;
    FaceId *fluid = find_face_ids(session, FIELD_VELOCITY);
    FaceId *thermal = find_face_ids(session, FIELD_TEMPERATURE);
    for (int field = 0; par->ok && field < MAX_FIELDS; field++) {
        char name[FIELD_NAME_SIZE];
        const bool whole = field != FIELD_VELOCITY && par_flag(par, par_field_section(field, name),
                                                               "conjugateHeatTransfer", false);
        map_field(par, field,
                  !fluid || (thermal && (whole || !session->settings.flow)) ? thermal : fluid);
    }
    free(fluid);
    free(thermal);
}

/* With any map, and no numberOfBCFields, Nek5000 stops reading before the field `end`. */
static void note_further_blocks(Par *par, int end)
{
    Session *session = par->reader->session;
    bool mapped = false;
    for (int field = 0; field < MAX_FIELDS; field++)
        mapped |= has_map(par, field);
    for (int field = end; mapped && field < MAX_FIELDS; field++) {
        char name[FIELD_NAME_SIZE];
        if (session_solves(session, field) && session->fields[field].element_count > 0 &&
            !has_map(par, field))
            session_note(session,
                         "the %s has the conditions of the .re2, which Nek5000 would leave out "
                         "unless numberOfBCFields asks for them",
                         field_name(field, name));
    }
}

/* Nek5000 reads the temperature's block of a mesh with solids in any case. */
static int field_after_blocks(const Session *session, int first, int blocks)
{
    const bool solids = session->fluid_element_count < session->mesh->element_count;
    return solids && first + blocks < FIELD_SCALAR ? FIELD_SCALAR : first + blocks;
}

static int read_count(Par *par, const char *key)
{
    int count = 0;
    if (!text_whole_number(par_number(par, "MESH", key, 0), &count) || count < 0 ||
        count > MAX_FIELDS)
        par->ok = reader_fail(par->reader, "%s counts fields; make it a whole number from 1 to %d",
                              key, MAX_FIELDS);
    return count;
}

void par_read_conditions(Par *par)
{
    Session *session = par->reader->session;
    const int index = read_count(par, "firstBCFieldIndex");
    const int first = index > 0 ? index - 1 : !session->settings.flow;
    const int blocks = read_count(par, "numberOfBCFields");
    char *path = string_format("%s.re2", session->stem);
    par->ok = par->ok && read_re2(session, path, first, par->reader->error);
    free(path);
    if (!par->ok)
        return;
    if (blocks == 0)
        note_further_blocks(par, field_after_blocks(session, first, 1));
    for (int field = field_after_blocks(session, first, blocks); blocks > 0 && field < MAX_FIELDS;
         field++)
        session_clear_conditions(session, field);
    map_fields(par);
    const bool solids = session->fluid_element_count < session->mesh->element_count ||
                        (session->record->own_mesh && session_has_solids(session));
    if (!par_flag(par, "TEMPERATURE", "conjugateHeatTransfer", false) && par->ok &&
        session->settings.heat && solids)
        par->ok =
            reader_fail(par->reader, "the mesh has solids, and a temperature that leaves them "
                                     "out is not supported; set conjugateHeatTransfer = yes");
}
