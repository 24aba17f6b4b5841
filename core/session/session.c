/* A session's life cycle, and the small questions asked of it. */
#include <stdarg.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "session/forms.h"
#include "session/options.h"
#include "session/record.h"
#include "session/releases.h"
#include "session/traits.h"

Parameter record_parameter(const Record *record, int number)
{
    return number <= record->parameter_count ? record->parameters[number - 1] : (Parameter){0};
}

void record_set_parameter(Record *record, int number, double value, long line)
{
    for (; record->parameter_count < number; record->parameter_count++)
        record->parameters =
            memory_grow(record->parameters, (size_t)record->parameter_count, sizeof(Parameter));
    record->parameters[number - 1].value = value;
    record->parameters[number - 1].line = line;
}

void record_set_switch(Record *record, const char *name, bool value, long line)
{
    SessionOption *option = record_find_option(record, name);
    if (option)
        option->given = (Parameter){.value = value, .line = line};
    else
        record->switches[switch_named(name, strlen(name))] = (Switch){value, line};
}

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

void session_note(Session *session, const char *format, ...)
{
    char note[ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(note, sizeof note, format, values);
    va_end(values);
    for (int k = 0; k < session->notes.count; k++)
        if (strcmp(note, session->notes.items[k]) == 0)
            return;
    string_list_add(&session->notes, string_copy(note));
}

void session_remark(Session *session, Phrase remark)
{
    const int before = session->notes.count;
    if (*remark.text)
        session_note(session, "%s", remark.text);
    if (session->notes.count > before)
        string_list_add(&session->record->remarks, string_copy(remark.text));
}

const char *session_origin(const Session *session, long line)
{
    return line == LINE_OVERRIDDEN ? "--set" : line == LINE_FROM_SIZE ? "SIZE" : session->path;
}

const char *field_name(int field, char name[FIELD_NAME_SIZE])
{
    if (field >= FIELD_SCALAR)
        snprintf(name, FIELD_NAME_SIZE, "scalar%d", field - FIELD_SCALAR + 1);
    else
        snprintf(name, FIELD_NAME_SIZE, "%s", field == FIELD_VELOCITY ? "velocity" : "temperature");
    return name;
}

bool session_solves(const Session *session, int field)
{
    if (field >= MAX_FIELDS) {
        const FieldInfo *info = field_table_at_index(session->field_table, field);
        return info && field_has_own_rows(info);
    }
    if (field >= FIELD_SCALAR)
        return field - FIELD_SCALAR < session->settings.scalar_count;
    return field == FIELD_VELOCITY ? session->settings.flow : session->settings.heat;
}

int session_components(const Session *session)
{
    return session->mesh->dim + session->settings.swirl;
}

bool session_convects(const Session *session, int field)
{
    const Settings *settings = &session->settings;
    if (field >= MAX_FIELDS)
        return field_table_at_index(session->field_table, field)->convected;
    if (field >= FIELD_SCALAR)
        return settings->scalar_advection >> (field - FIELD_SCALAR) & 1;
    return field == FIELD_VELOCITY ? settings->flow_advection : settings->heat_advection;
}

Value session_source(const Session *session, int field, int component)
{
    const Value source = session->fields[field].source[component];
    if (field == FIELD_TEMPERATURE && !source.statement && !source.routine)
        return (Value){.number = session->settings.heat_source};
    return source;
}
