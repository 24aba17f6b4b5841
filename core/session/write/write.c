/* Writing the classic sections of a .rea, so that Nek5000 can read them and every number reads back
 * exactly. */
#include "session/write/write.h"

#include <string.h>

#include "base/memory.h"
#include "base/safe_file.h"
#include "base/text_number.h"
#include "session/conditions.h"
#include "session/record.h"
#include "session/row.h"
#include "session/values.h"
#include "session/write/own_section.h"

static void print_numbers(FILE *stream, int count, const double *numbers)
{
    char text[NUMBER_TEXT_SIZE];
    for (int k = 0; k < count; k++)
        fprintf(stream, " %13s", text_format_number(text, numbers[k]));
}

static void print_lines(FILE *stream, const StringList *lines)
{
    for (int k = 0; k < lines->count; k++)
        fprintf(stream, "%s\n", lines->items[k]);
}

static char logical(bool value)
{
    return value ? 'T' : 'F';
}

static void write_parameters(const Session *session, FILE *stream)
{
    const Record *record = session->record;
    fprintf(stream, " %s\n   2.610000     NEKTON VERSION, %s\n", record->title, OWN_MARK);
    fprintf(stream, "%4d DIMENSIONAL RUN\n", session->mesh->dim);
    fprintf(stream, "%4d PARAMETERS FOLLOW\n", record->parameter_count);
    for (int number = 1; number <= record->parameter_count; number++) {
        const Parameter parameter = record_parameter(record, number);
        const ParameterInfo *info = parameter_numbered(number);
        print_numbers(stream, 1, &parameter.value);
        if (parameter.label)
            fprintf(stream, "     %s\n", parameter.label);
        else
            fprintf(stream, "     p%02d%s%s\n", number, info ? " " : "", info ? info->name : "");
    }
    fputs("   4 Lines of passive scalar data follows 2 CONDUCT; 2 RHOCP\n", stream);
    for (int property = PROPERTY_DIFFUSIVITY; property <= PROPERTY_CAPACITY; property++)
        for (int k = 0; k < CLASSIC_SCALARS; k++) {
            print_numbers(stream, 1, &record->scalar_properties[property][k].value);
            if (k == CLASSIC_SCALARS / 2 || k == CLASSIC_SCALARS - 1)
                fputc('\n', stream);
        }
}

static bool has_own_line(const Record *record, int index)
{
    return index < CLASSIC_SWITCHES || (index != SWITCH_ADVC && record->switches[index].line != 0);
}

static void write_switches(const Session *session, FILE *stream)
{
    const Record *record = session->record;
    const int scalars = session->settings.scalar_count;
    const int fields = FIELD_SCALAR + (scalars > CLASSIC_SCALARS ? scalars : CLASSIC_SCALARS);
    int lines = record->unknown_switch_count;
    for (int k = 0; k < SWITCH_COUNT; k++)
        lines += has_own_line(record, k);
    fprintf(stream, "%4d LOGICAL SWITCHES FOLLOW\n", lines);
    for (int k = 0; k < SWITCH_COUNT; k++) {
        if (!has_own_line(record, k))
            continue;
        uint64_t bits = k == SWITCH_TMSH ? record->whole_mesh : record->switches[k].value;
        if (k == SWITCH_NAV)
            bits |= (uint64_t)record->switches[SWITCH_ADVC].value << FIELD_TEMPERATURE |
                    record->scalar_advection << FIELD_SCALAR;
        const int count = k == SWITCH_NAV ? fields : k == SWITCH_TMSH ? 1 + fields : 1;
        for (int bit = 0; bit < count; bit++)
            fprintf(stream, " %c", logical(bits >> bit & 1));
        fprintf(stream, "     %s%s\n", switch_info(k)->name, k == SWITCH_NAV ? " & IFADVC" : "");
    }
    for (int k = 0; k < record->unknown_switch_count; k++)
        fprintf(stream, "%s\n", record->unknown_switches[k].text);
    print_numbers(stream, 4, record->screen);
    fputs("     XFAC,YFAC,XZERO,YZERO\n", stream);
}

/* A coordinate recurs in all the elements round its corner, and finding its digits is slow. */
typedef struct {
    double value;
    char text[NUMBER_TEXT_SIZE];
} Printed;

enum { PRINTED_BITS = 15 };

static void print_coordinate(FILE *stream, Printed *recent, double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    Printed *slot = &recent[bits * 0x9E3779B97F4A7C15U >> (64 - PRINTED_BITS)];
    if (!*slot->text || slot->value != value)
        text_format_number(slot->text, slot->value = value);
    fprintf(stream, " %13s", slot->text);
}

/* A negative count says that the mesh is in the .re2. */
static void write_mesh_heading(const Session *session, bool separate, FILE *stream)
{
    const Mesh *mesh = session->mesh;
    fprintf(stream, " **MESH DATA** x, y%s of corners 1 to 4%s\n", mesh->dim == 3 ? ", z" : "",
            mesh->dim == 3 ? ", then of corners 5 to 8" : "");
    fprintf(stream, "%10d %9d %9d NEL,NDIM,NELV\n",
            separate ? -mesh->element_count : mesh->element_count, mesh->dim,
            session->fluid_element_count);
}

static void write_elements(const Session *session, FILE *stream)
{
    const Mesh *mesh = session->mesh;
    const Record *record = session->record;
    Printed *recent = NEW_ARRAY(Printed, mesh->element_count > 0 ? 1 << PRINTED_BITS : 0);
    for (int index = 0; index < mesh->element_count; index++) {
        const Element *element = &mesh->elements[index];
        const bool tagged = record->tag_count == mesh->element_count && *record->tags[index];
        fprintf(stream, "      ELEMENT%11d [%6s]    GROUP%6d\n", index + 1,
                tagged ? record->tags[index] : "1a", element->group);
        for (int first = 1; first < 1 << mesh->dim; first += 4)
            for (int axis = 0; axis < mesh->dim; axis++) {
                for (int k = first; k < first + 4; k++)
                    print_coordinate(stream, recent,
                                     element->corner[mesh_corner_from_number(k)][axis]);
                fputc('\n', stream);
            }
    }
    free(recent);
}

static void write_curves(const Mesh *mesh, FILE *stream)
{
    const RowLayout layout = curve_layout(mesh->element_count);
    fputs("  ***** CURVED SIDE DATA *****\n", stream);
    fprintf(stream, "%8d Curved sides follow IEDGE,IEL,CURVE(I),I=1,5, CCURVE\n",
            mesh->curve_count);
    for (int k = 0; k < mesh->curve_count; k++) {
        int side = 0;
        const Row row = row_from_curve(&mesh->curves[k], &side);
        fprintf(stream, "%*d%*d", layout.first_width, side, layout.second_width,
                mesh->curves[k].element + 1);
        row_print(stream, layout, row.numbers, (char[]){' ', row.letters[0], '\0'});
    }
}

static void write_block(const Session *session, int field, FILE *stream)
{
    const Field *owner = &session->fields[field];
    const RowLayout layout = boundary_layout(session->mesh->element_count);
    fprintf(stream, "  ***** %s", owner->element_count > 0 ? "" : "NO ");
    if (field >= FIELD_SCALAR)
        fprintf(stream, "PASSIVE SCALAR %d", field - FIELD_SCALAR + 1);
    else
        fputs(field == FIELD_VELOCITY ? "FLUID" : "THERMAL", stream);
    fputs(" BOUNDARY CONDITIONS *****\n", stream);
    for (int element = 0; element < owner->element_count; element++)
        for (int number = 1; number <= 2 * session->mesh->dim; number++) {
            const FieldFace *face = session_field_face(
                session, field, (FaceRef){element, mesh_face_from_number(number)});
            const Row row = row_from_condition(&owner->conditions[face->condition], face->partner);
            fprintf(stream, "%c%-3s%*d", row.flag ? row.flag : ' ', row.letters, layout.first_width,
                    element + 1);
            if (layout.second_width > 0)
                fprintf(stream, "%*d", layout.second_width, number);
            row_print(stream, layout, row.numbers, "");
        }
}

/* How many scalars have anything to write. */
static int scalars_in_use(const Session *session)
{
    int count = session->settings.scalar_count;
    for (int k = count; k < MAX_SCALARS; k++) {
        const Field *field = &session->fields[FIELD_SCALAR + k];
        if (field->element_count > 0 || field->initial->statement || field->source->statement)
            count = k + 1;
    }
    return count;
}

static void write_optional(FILE *stream, const char *name, const Value *value)
{
    if (value->statement || value->number != 0)
        value_print(stream, "       ", name, value);
    else
        fputs("C Default\n", stream);
}

static void value_prints(const Session *session, FILE *stream)
{
    static const char *const initial[] = {"UX", "UY", "UZ"}, *const force[] = {"FFX", "FFY", "FFZ"};
    const Field *fields = session->fields;
    const int scalars = scalars_in_use(session), listed = scalars > 2 ? scalars : 2;
    fprintf(stream, "%4d INITIAL CONDITIONS *****\n", 5 + listed);
    for (int k = 0; k < 3; k++)
        write_optional(stream, initial[k], &fields[FIELD_VELOCITY].initial[k]);
    write_optional(stream, "", &(Value){0});
    for (int k = 0; k <= listed; k++)
        write_optional(stream, k ? "PS" : "TEMP", fields[FIELD_TEMPERATURE + k].initial);

    const Value *flow = &session->record->flow_statement;
    fputs("  ***** DRIVE FORCE DATA ***** BODY FORCE, FLOW, Q\n", stream);
    fprintf(stream, "%4d Lines of Drive force data follow\n",
            4 + scalars + (flow->statement != NULL));
    for (int k = 0; k < 3; k++)
        write_optional(stream, force[k], &fields[FIELD_VELOCITY].source[k]);
    for (int k = 0; k <= scalars; k++)
        write_optional(stream, "QVOL", fields[FIELD_TEMPERATURE + k].source);
    if (flow->statement)
        write_optional(stream, "FLOW", flow);
}

static void write_materials(const Session *session, FILE *stream)
{
    int count = 0;
    for (int m = 0; m < session->material_count; m++)
        count += session->materials[m].packet;
    fputs("  ***** Variable Property Data ***** Overrides Parameter data.\n", stream);
    fprintf(stream, "%4d Lines follow.\n%4d PACKETS OF DATA FOLLOW\n", 4 * count + 1, count);
    for (int m = 0; m < session->material_count; m++) {
        const Material *material = &session->materials[m];
        if (!material->packet)
            continue;
        const Value values[] = {material->diffusivity, material->capacity, material->source};
        const bool stated = values[0].statement || values[1].statement || values[2].statement;
        fprintf(stream, "%5d%5d%5d\n", material->group, material->field + 1, stated ? 2 : 1);
        for (int k = 0; k < COUNT_OF(values); k++)
            if (values[k].statement) {
                write_optional(stream, property_name(material->field, k), &values[k]);
            } else {
                print_numbers(stream, 1, &values[k].number);
                fputc('\n', stream);
            }
    }
}

static void write_output(const Session *session, FILE *stream)
{
    fprintf(stream, "  ***** HISTORY AND INTEGRAL DATA *****\n%4d POINTS.  Hcode, I,J,K,IEL\n",
            session->history_count);
    for (int k = 0; k < session->history_count; k++) {
        const HistoryPoint *point = &session->history[k];
        fprintf(stream, " %-11s %5d%5d%5d%*d\n", point->code, point->node[0] + 1,
                point->node[1] + 1, point->node[2] + 1,
                session->mesh->element_count < 100000 ? 5 : 10, point->element + 1);
    }
    const FieldChoice *output = &session->output;
    const StringList *names = &session->record->output_scalar_names;
    fprintf(stream,
            "  ***** OUTPUT FIELD SPECIFICATION *****\n%4d SPECIFICATIONS FOLLOW\n"
            " %c      COORDINATES\n %c      VELOCITY\n %c      PRESSURE\n %c      TEMPERATURE\n"
            " %c      TEMPERATURE GRADIENT\n%4d PASSIVE SCALARS\n",
            6 + names->count, logical(output->coordinates), logical(output->velocity),
            logical(output->pressure), logical(output->temperature),
            logical(session->record->output_gradient), names->count);
    for (int k = 0; k < names->count; k++)
        fprintf(stream, " %c %s\n", logical(output->scalars >> k & 1), names->items[k]);
}

static void write_objects(const Session *session, FILE *stream)
{
    fprintf(stream, "  ***** OBJECT SPECIFICATION *****\n%8d Surface Objects\n",
            session->surface_count);
    for (int s = 0; s < session->surface_count; s++) {
        const Surface *surface = &session->surfaces[s];
        fprintf(stream, "%8d%-35s%s\n", surface->face_count, " faces in the object", surface->name);
        for (int k = 0; k < surface->face_count; k++)
            fprintf(stream, "%8d %3d\n", surface->faces[k].element + 1,
                    mesh_face_number(surface->faces[k].face));
    }
    if (session->record->tail.count < 3)
        fputs("       0 Volume  Objects\n       0 Edge    Objects\n       0 Point   Objects\n",
              stream);
    print_lines(stream, &session->record->tail);
}

static void write_mesh(const Session *session, FILE *stream)
{
    write_elements(session, stream);
    write_curves(session->mesh, stream);
    fputs("  ***** BOUNDARY CONDITIONS *****\n", stream);
    for (int field = 0; field < FIELD_SCALAR + scalars_in_use(session); field++)
        write_block(session, field, stream);
}

static void write_sections(const Session *session, bool separate_mesh, FILE *stream)
{
    write_parameters(session, stream);
    write_switches(session, stream);
    write_mesh_heading(session, separate_mesh, stream);
    if (!separate_mesh)
        write_mesh(session, stream);
    fprintf(stream, "%4d PRESOLVE/RESTART OPTIONS *****\n", session->restart_count);
    for (int k = 0; k < session->restart_count; k++)
        fprintf(stream, "%s\n", session->restarts[k].text);
    value_prints(session, stream);
    write_materials(session, stream);
    write_output(session, stream);
    write_objects(session, stream);
    write_own_section(session, stream);
}

void session_print(const Session *session, FILE *stream)
{
    write_sections(session, false, stream);
}

static bool write_file(const Session *session, bool separate_mesh, const char *path, Error *error)
{
    SafeFile *file = safe_file_create(path, error);
    if (!file)
        return false;
    write_sections(session, separate_mesh, safe_file_stream(file));
    return safe_file_commit(file, error);
}

bool session_write(const Session *session, const char *path, Error *error)
{
    return write_file(session, false, path, error);
}

bool session_write_without_mesh(const Session *session, const char *path, Error *error)
{
    return write_file(session, true, path, error);
}
