/* A session's life cycle. */
#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "session/conditions.h"
#include "session/derive.h"
#include "session/forms.h"
#include "session/options.h"
#include "session/record.h"
#include "session/releases.h"
#include "session/traits.h"

Session *session_create(const char *name, const ModelDescriptions *models, Mesh *mesh)
{
    Session *session = NEW(Session);
    const bool whole = text_equal(path_extension(name), ".rea");
    session->path = whole ? string_copy(name) : string_format("%s.rea", name);
    session->stem = path_without_extension(session->path);
    session->models = models;
    session->mesh = mesh;
    session->fluid_element_count = mesh ? mesh->element_count : 0;
    session->output = (FieldChoice){true, true, true, true, 0};

    Record *record = session->record = NEW(Record);
    record->title = string_copy("****** PARAMETERS *****");
    for (int k = 0; k < parameter_count(); k++)
        record_set_parameter(record, parameter_info(k)->number, parameter_info(k)->initial, 0);
    record->whole_mesh = ~(uint64_t)0 << (1 + FIELD_TEMPERATURE);
    for (int k = 0; k < MAX_SCALARS; k++)
        record->scalar_properties[PROPERTY_DIFFUSIVITY][k].value =
            record->scalar_properties[PROPERTY_CAPACITY][k].value = 1;
    record->screen[0] = record->screen[1] = 1;
    record_open_options(record, models);
    session->field_table = NEW(FieldTable);
    session_derive(session);
    return session;
}

static void free_lines(KeptLine *lines, int count)
{
    for (int k = 0; k < count; k++)
        free(lines[k].text);
    free(lines);
}

static void record_destroy(Record *record)
{
    free(record->title);
    for (int k = 0; k < record->parameter_count; k++)
        free(record->parameters[k].label);
    free(record->parameters);
    free(record->options);
    free_lines(record->unknown_switches, record->unknown_switch_count);
    free(record->tags);
    for (int k = 0; k < record->trait_count; k++)
        free(record->traits[k].value.statement);
    free(record->traits);
    for (int k = 0; k < record->release_count; k++) {
        free(record->releases[k].name);
        free(record->releases[k].text);
    }
    free(record->releases);
    free(record->flow_statement.statement);
    string_list_clear(&record->output_scalar_names);
    string_list_clear(&record->tail);
    string_list_clear(&record->comments);
    string_list_clear(&record->remarks);
    free_lines(record->unknown_lines, record->unknown_line_count);
    free(record);
}

static void free_probes(Probe *probes, int count)
{
    for (int k = 0; k < count; k++)
        free(probes[k].name);
    free(probes);
}

void session_destroy(Session *session)
{
    if (!session)
        return;
    for (int field = 0; field < MAX_FIELD_INDICES; field++) {
        session_clear_conditions(session, field);
        for (int k = 0; k < 3; k++) {
            free(session->fields[field].initial[k].statement);
            free(session->fields[field].source[k].statement);
        }
    }
    for (int k = 0; k < session->restart_count; k++) {
        free(session->restarts[k].path);
        free(session->restarts[k].text);
    }
    for (int k = 0; k < session->constant_count; k++) {
        free(session->constants[k].name);
        free(session->constants[k].value.statement);
    }
    for (int k = 0; k < session->material_count; k++) {
        free(session->materials[k].diffusivity.statement);
        free(session->materials[k].capacity.statement);
        free(session->materials[k].source.statement);
    }
    for (int k = 0; k < session->surface_count; k++) {
        free(session->surfaces[k].name);
        free(session->surfaces[k].faces);
    }
    for (int k = 0; k < session->integral_count; k++)
        free(session->integrals[k].name);
    free(session->integrals);
    while (session->form_count > 0)
        session_remove_form(session, &session->forms[session->form_count - 1]);
    free(session->forms);
    free(session->restarts);
    free(session->history);
    free_probes(session->probes, session->probe_count);
    free_probes(session->listed_probes, session->listed_probe_count);
    string_list_clear(&session->listed_lines);
    free(session->constants);
    free(session->materials);
    free(session->surfaces);
    string_list_clear(&session->notes);
    record_destroy(session->record);
    free(session->field_table);
    mesh_destroy(session->mesh);
    free(session->path);
    free(session->stem);
    free(session->user_file);
    free(session);
}
