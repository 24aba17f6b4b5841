/* The targets in core/. What is read goes on through the checks that follow it in nek. */
#include <dlfcn.h>
#include <string.h>

#include "base/checkpoint/layout.h"
#include "base/memory.h"
#include "base/text_number.h"
#include "mesh/check.h"
#include "models/descriptions.h"
#include "nek5000/size.h"
#include "nek5000/sources.h"
#include "results/field_values.h"
#include "session/check/check.h"
#include "session/check/faces.h"
#include "session/read/read.h"
#include "session/record.h"
#include "session/write/describe.h"
#include "session/write/write.h"
#include "targets.h"
#include "tests/unit/fixture.h"

bool read_text(const char *path, FILE *result, Error *error)
{
    Text *text = text_read(path, error);
    for (long k = 0; text && k < text->line_count; k++) {
        FreeValues values = {.at = text->lines[k]};
        char digits[NUMBER_TEXT_SIZE];
        double number = 0, back = 0;
        for (int n = 0; n < 8 && free_number(&values, &number); n++)
            if (!text_scan_number(text_format_number(digits, number), &back) || back != number)
                abort();
        free_logical(&values, &(bool){false});
        fprintf(result, "%s\n", values.at);
    }
    const bool read = text != NULL;
    text_destroy(text);
    return read;
}

bool read_formulas(const char *path, FILE *result, Error *error)
{
    Text *text = text_read(path, error);
    bool read = text != NULL;
    for (long k = 0; read && k < text->line_count; k++) {
        const FormulaScope scope = {~(VariableSet)0, 1, &(FormulaConstant){"SPEED", 2},
                                    .file = path, .line = k + 1};
        const double x[2] = {0.25, -3};
        double values[2] = {0};
        char target[FORMULA_NAME_SIZE];
        formula_target(text->lines[k], target);
        Formula *formula = formula_compile(text->lines[k], &scope, error);
        read = formula != NULL;
        if (formula)
            formula_evaluate(formula, &(FormulaInput){{x, x}, 0.5}, 2, values);
        fprintf(result, "%s %a %a\n", target, values[0], values[1]);
        formula_destroy(formula);
    }
    text_destroy(text);
    return read;
}

bool read_table(const char *path, FILE *result, Error *error)
{
    TableRows rows;
    table_rows_read(&rows, path, (int[]){3, 1}, error);
    table_rows_release(&rows);
    const bool read = table_rows_read(&rows, path, (int[2]){0}, error);
    for (int k = 0; read && k < rows.count; k++)
        fprintf(result, "%a %a\n", rows.x[k], rows.y[k]);
    if (*rows.doubt.text)
        fprintf(result, "Note: %s\n", rows.doubt.text);
    for (TableFit fit = FIT_LINEAR; read && fit <= FIT_PERIODIC; fit++) {
        Tabulation *table = table_create(&rows, fit, 3, rows.x[rows.count - 1] - *rows.x);
        fprintf(result, "%a\n", table_value(table, 0.3));
        table_destroy(table);
    }
    table_rows_release(&rows);
    return read;
}

static void check_as_nek_does(Session *session, FILE *result)
{
    Error error;
    const Mesh *mesh = session->mesh;
    const bool sound = session_check(session, &error);
    Topology *topology = topology_create(mesh, &error);
    Shapes *shapes = topology ? shapes_create(mesh, &error) : NULL;
    if (shapes && mesh_check(mesh, topology, shapes, mesh->element_count, NULL, &error) && sound &&
        session_check_faces(session, topology, &error))
        session_describe(session, result);
    shapes_destroy(shapes);
    topology_destroy(topology);
}

/* Takes over the session, which may be NULL. */
static bool take_session(Session *session, FILE *result)
{
    if (!session)
        return false;
    if (session->record->tail.count == 3) /* the wording of these lines has no meaning */
        string_list_clear(&session->record->tail);
    session_print(session, result);
    for (int k = 0; k < session->listed_probe_count; k++)
        fprintf(result, "%a %a\n", session->listed_probes[k].position[0],
                session->listed_probes[k].position[1]);
    for (int k = 0; k < session->record->remarks.count; k++)
        fprintf(result, "Note: %s\n", session->record->remarks.items[k]);
    check_as_nek_does(session, result);
    session_destroy(session);
    return true;
}

bool read_session(const char *path, FILE *result, Error *error)
{
    return take_session(session_read(path, model_descriptions(), error), result);
}

bool read_mesh_file(const char *path, FILE *result, Error *error)
{
    return take_session(session_read_re2(path, model_descriptions(), error), result);
}

static Layer layer_for_routines(void)
{
    Session *session = session_create("case", model_descriptions(), mesh_create(2, 1));
    session->user_file = string_copy("routines.f");
    return (Layer){
        .user = {.comm = COMM_SERIAL, .session = session}, .nek5000_case = true, .dim = 2};
}

/* The rest of layer_load() writes include files, which takes long and does not depend on the input.
 */
bool read_user_file(const char *path, FILE *result, Error *error)
{
    Layer layer = layer_for_routines();
    const Recipe recipe = {path,
                           "user.F",
                           "gfortran",
                           "LOBATTO_FC",
                           (const char *const[]){NULL},
                           .explain = layer_explain};
    layer.user.library = library_load(&COMM_SERIAL, &recipe, BUILD_NEVER, error);
    const bool read = layer_survey(&layer, error);
    dlclose(layer.user.library);
    fprintf(result, "%d\n", session_has_user_properties(layer.user.session));
    session_destroy(layer.user.session);
    return read;
}

bool read_nek5000_case(const char *path, FILE *result, Error *error)
{
    if (strcmp(path, "SIZE") == 0) { /* user routines have a reader of their own for it */
        const Layer layer = layer_for_routines();
        free(layer_size_text(&layer, error));
        session_destroy(layer.user.session);
    }
    return take_session(session_read("case.par", model_descriptions(), error), result);
}

bool read_fields(const char *path, FILE *result, Error *error)
{
    FieldFile *file = field_file_open(path, 1, error);
    bool read = file != NULL;
    for (bool more = true; read && more;) {
        FieldValues *dump = field_values_read(file, 0, error);
        if (dump)
            field_values_print(dump, result);
        read = dump && field_file_next(file, &more, error);
        field_values_destroy(dump);
    }
    field_file_close(file);
    return read;
}

static bool read_records(const char *path, FILE *result, Error *error)
{
    Checkpoint *checkpoint = checkpoint_open(&COMM_SERIAL, path, error);
    for (int k = 0; checkpoint && k < checkpoint->record_count; k++) {
        const CheckpointEntry *entry = &checkpoint->entries[k];
        double *values = NEW_ARRAY(double, entry->width);
        const int last = (int)entry->rows - 1;
        checkpoint_rows(checkpoint, entry->name,
                        &(CheckpointRows){last + 1, (int)entry->width, 1, &last, NULL, values});
        fprintf(result, "%s %a\n", entry->name, *values);
        free(values);
    }
    return checkpoint && checkpoint_close(checkpoint, error);
}

/* Puts the checksum of the directory right, which a fuzzer would never get past. */
static void mend_checksum(const char *path)
{
    size_t size = 0;
    char *bytes = fixture_load(path, &size);
    CheckpointHeader *header = (CheckpointHeader *)bytes;
    if (size >= sizeof *header && (uint64_t)header->directory_offset <= size) {
        const Checkpoint directory = {
            .record_count = (int)((size - header->directory_offset) / sizeof(CheckpointEntry)),
            .entries = (void *)(bytes + header->directory_offset)};
        header->directory_checksum = checkpoint_directory_checksum(&directory);
        remove(path);
        fixture_save(path, bytes, size);
    }
    free(bytes);
}

bool read_checkpoint(const char *path, FILE *result, Error *error)
{
    mend_checksum(path);
    return read_records(path, result, error);
}
