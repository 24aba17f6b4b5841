#include "session/write/own_section.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "session/conditions.h"
#include "session/field_table.h"
#include "session/forms.h"
#include "session/materials.h"
#include "session/options.h"
#include "session/record.h"
#include "session/releases.h"
#include "session/traits.h"
#include "session/values.h"

enum { LIST_WIDTH = 80 };

typedef struct {
    size_t count;
    FaceRef *faces; /* [count], by face number and then element */
    size_t earlier; /* the block before it in its bucket, from 1; or 0 */
} Block;

static const char *face_name(const Session *session, int fields, FaceRef face)
{
    const char *name = NULL;
    for (int field = 0; field < fields && !name; field++)
        name = session_condition(session, field, face.element, face.face)->name;
    return name;
}

/* The field's condition if it has statements, else NULL. */
static const Condition *stated(const Session *session, int field, FaceRef face)
{
    const Condition *condition = session_condition(session, field, face.element, face.face);
    return condition_has_statements(condition) ? condition : NULL;
}

static bool needs_block(const Session *session, int fields, FaceRef face)
{
    for (int field = 0; field < fields; field++)
        if (stated(session, field, face))
            return true;
    return face_name(session, fields, face) != NULL;
}

static bool share_block(const Session *session, int fields, FaceRef a, FaceRef b)
{
    bool same = same_text(face_name(session, fields, a), face_name(session, fields, b));
    for (int field = 0; field < fields && same; field++) {
        const Condition *first = stated(session, field, a), *second = stated(session, field, b);
        same = first == second || (first && second && conditions_agree(first, second));
    }
    return same;
}

static size_t hash_text(size_t hash, const char *text)
{
    for (; text && *text; text++)
        hash = (hash ^ (unsigned char)*text) * 16777619U;
    return hash;
}

/* The same for faces that share a block. */
static size_t hash_block(const Session *session, int fields, FaceRef face)
{
    size_t hash = hash_text(1, face_name(session, fields, face));
    for (int field = 0; field < fields; field++) {
        const Condition *condition = stated(session, field, face);
        for (int k = 0; condition && k < MAX_CONDITION_VALUES; k++)
            hash = hash_text(hash, condition->values[k].statement);
    }
    return hash;
}

static void write_faces(const Block *block, FILE *stream)
{
    int column = 0;
    for (size_t k = 0; k < block->count; k++) {
        const FaceRef first = block->faces[k];
        while (k + 1 < block->count && block->faces[k + 1].face == first.face &&
               block->faces[k + 1].element == block->faces[k].element + 1)
            k++;
        if (column == 0 || column > LIST_WIDTH)
            column = fprintf(stream, "\nfaces =");
        column += fprintf(stream, " %d", first.element + 1);
        if (block->faces[k].element > first.element)
            column += fprintf(stream, "-%d", block->faces[k].element + 1);
        column += fprintf(stream, ":%d", mesh_face_number(first.face));
    }
    fputc('\n', stream);
}

static void write_of_field(FILE *stream, int field, const char *name, const Value *value)
{
    char prefix[2 * FIELD_NAME_SIZE] = "", scalar[FIELD_NAME_SIZE];
    if (field >= FIELD_SCALAR)
        snprintf(prefix, sizeof prefix, "%s: ", field_name(field, scalar));
    value_print(stream, prefix, name, value);
}

static void write_block(const Session *session, int fields, const Block *block, FILE *stream)
{
    const char *name = face_name(session, fields, *block->faces);
    fprintf(stream, "\n[boundary%s%s]", name ? " " : "", name ? name : "");
    write_faces(block, stream);
    for (int field = 0; field < fields; field++) {
        const Condition *condition = stated(session, field, *block->faces);
        for (int k = 0; condition && k < boundary_value_count(condition_info(condition)); k++)
            if (condition->values[k].statement || condition->values[k].number != 0)
                write_of_field(stream, field, condition_info(condition)->variables[k],
                               &condition->values[k]);
    }
}

static void write_boundaries(const Session *session, FILE *stream)
{
    int fields = MAX_FIELDS;
    while (fields > 0 && session->fields[fields - 1].element_count == 0)
        fields--;
    Block *blocks = NEW(Block);
    const size_t bucket_count = 2 * (size_t)session->mesh->element_count + 1;
    size_t count = 0, *latest = NEW_ARRAY(size_t, bucket_count); /* [bucket], as Block.earlier */
    for (int number = 1; number <= 2 * session->mesh->dim; number++)
        for (int element = 0; element < session->mesh->element_count; element++) {
            const FaceRef face = {element, mesh_face_from_number(number)};
            if (!needs_block(session, fields, face))
                continue;
            size_t *bucket = &latest[hash_block(session, fields, face) % bucket_count], k = *bucket;
            while (k > 0 && !share_block(session, fields, face, *blocks[k - 1].faces))
                k = blocks[k - 1].earlier;
            if (k == 0) {
                blocks = memory_grow(blocks, count, sizeof *blocks);
                blocks[count].earlier = *bucket;
                k = *bucket = ++count;
            }
            Block *block = &blocks[k - 1];
            block->faces = memory_grow(block->faces, block->count, sizeof face);
            block->faces[block->count++] = face;
        }
    for (size_t k = 0; k < count; k++) {
        write_block(session, fields, &blocks[k], stream);
        free(blocks[k].faces);
    }
    free(latest);
    free(blocks);
}

/* Writes a block's heading before its first entry, and clears it. */
static void open_block(FILE *stream, const char **heading)
{
    fputs(*heading, stream);
    *heading = "";
}

static void write_options(const Record *record, FILE *stream)
{
    const char *heading = "\n[options]\n";
    for (int k = 0; k < record->option_count; k++) {
        const ParameterInfo *info = record->options[k].info;
        const Parameter given = record->options[k].given;
        if (given.value == info->initial && !(info->always_kept && given.line != 0))
            continue;
        open_block(stream, &heading);
        fprintf(stream, "%s = %s\n", info->name, option_text(info, given.value).text);
    }
    char text[NUMBER_TEXT_SIZE];
    for (int scalar = CLASSIC_SCALARS; scalar < MAX_SCALARS; scalar++)
        for (int k = PROPERTY_DIFFUSIVITY; k <= PROPERTY_CAPACITY; k++) {
            const double value = record->scalar_properties[k][scalar].value;
            if (value == 1)
                continue;
            open_block(stream, &heading);
            fprintf(stream, "%s%d = %s\n", property_name(FIELD_SCALAR, k), scalar + 1,
                    text_format_number(text, value));
        }
}

static void open_material(FILE *stream, int group)
{
    fprintf(stream, group == EVERY_GROUP ? "\n[material]\n" : "\n[material %d]\n", group);
}

static void write_traits(const Session *session, FILE *stream)
{
    const Record *record = session->record;
    for (int k = 0; k < record->trait_count; k++) {
        if (k == 0 || record->traits[k].group != record->traits[k - 1].group)
            open_material(stream, record->traits[k].group);
        trait_print(session, &record->traits[k], stream);
    }
}

static void write_materials(const Session *session, FILE *stream)
{
    const Material *last = NULL;
    for (int m = 0; m < session->material_count; m++) {
        Material material = session->materials[m];
        if (material.packet)
            continue;
        if (!last || last->group != material.group)
            open_material(stream, material.group);
        last = &session->materials[m];
        for (int k = 0; k < PROPERTY_COUNT; k++)
            if (!(material.omitted >> k & 1))
                write_of_field(stream, material.field, property_name(material.field, k),
                               material_property(&material, k));
    }
}

/* `position` may be NULL. */
static void write_point(FILE *stream, const char *name, int dim, const double *position)
{
    char text[NUMBER_TEXT_SIZE];
    fputs(name, stream);
    for (int axis = 0; position && axis < dim; axis++)
        fprintf(stream, "%s %s", axis ? "," : " =", text_format_number(text, position[axis]));
    fputc('\n', stream);
}

void write_own_section(const Session *session, FILE *stream)
{
    const Record *record = session->record;
    fprintf(stream, "  ***** %s ***** VERSION %d\n", OWN_HEADING, OWN_VERSION);
    for (int k = 0; k < record->comments.count; k++)
        fprintf(stream, "%s\n", record->comments.items[k]);
    write_options(record, stream);
    if (session->constant_count > 0)
        fputs("\n[constants]\n", stream);
    for (int k = 0; k < session->constant_count; k++)
        value_print(stream, "", session->constants[k].name, &session->constants[k].value);
    write_materials(session, stream);
    write_traits(session, stream);
    write_boundaries(session, stream);
    session_write_forms(session, stream);
    if (session->probe_count > 0)
        fputs("\n[probes]\n", stream);
    for (int k = 0; k < session->probe_count; k++)
        write_point(stream, session->probes[k].name, session->mesh->dim,
                    session->probes[k].position);
    for (int k = 0; k < record->release_count; k++)
        fprintf(stream, "%s%s = %s\n", k ? "" : "\n[particles]\n", record->releases[k].name,
                record->releases[k].text);
    if (session->integral_count > 0)
        fputs("\n[integrals]\n", stream);
    for (int k = 0; k < session->integral_count; k++) {
        const double *centre = session->integrals[k].centre;
        write_point(stream, session->integrals[k].name, session->mesh->dim,
                    centre[0] != 0 || centre[1] != 0 || centre[2] != 0 ? centre : NULL);
    }
    for (int k = 0; k < record->unknown_line_count; k++) {
        const char *line = record->unknown_lines[k].text;
        fprintf(stream, "%s%s\n", *text_skip_blanks(line) == '[' ? "\n" : "", line);
    }
    fputs("\n[end]\n", stream);
}
