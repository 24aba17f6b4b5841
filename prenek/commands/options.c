/* The fourth step: initial conditions, drive force, restarts, history, objects and output. */
#include <string.h>

#include "base/text_number.h"
#include "mesh/place.h"
#include "prenek/commands/arguments.h"

enum { INITIAL, FORCE };

/* The value that `name` stands for, or NULL. */
static Value *find_value(Session *session, int list, const char *name, int thermal_field)
{
    static const char *const names[2][4] = {{"UX", "UY", "UZ", "TEMP"},
                                            {"FFX", "FFY", "FFZ", "QVOL"}};
    int index = 0, scalar = 0;
    while (index < 4 && !text_equal(name, names[list][index]))
        index++;
    if (index == 4 && list == INITIAL && text_starts_with(name, "PS") &&
        free_integer(&(FreeValues){.at = name + 2}, &scalar) && scalar >= 1 &&
        scalar <= session->settings.scalar_count)
        return session->fields[FIELD_TEMPERATURE + scalar].initial;
    if (index == 4)
        return NULL;
    Field *field = &session->fields[index < 3 ? FIELD_VELOCITY : thermal_field];
    return (list == INITIAL ? field->initial : field->source) + index % 3;
}

static bool set_statement(const Call *call, const char *item, int thermal_field, Error *error)
{
    const int list = variant_of(call);
    char name[FORMULA_NAME_SIZE];
    Value value, *target = formula_target(item, name)
                               ? find_value(draft_of(call)->session, list, name, thermal_field)
                               : NULL;
    if (!target)
        return error_input(error, NULL, 0, "'%s' sets nothing here; assign to %s", item,
                           list == INITIAL ? "UX, UY, UZ, TEMP, or PS1 and on for the scalars"
                                           : "FFX, FFY, FFZ or QVOL");
    const VariableSet variables =
        list == INITIAL ? VARIABLES_POSITION | VARIABLE_BIT(VARIABLE_TIME) : ~(VariableSet)0;
    if (!read_value(call, name, item, variables, &value, error))
        return false;
    free(target->statement);
    *target = value;
    return true;
}

static bool run_statements(const Call *call, Error *error)
{
    int field = FIELD_TEMPERATURE;
    StringList items = read_list(call, 0);
    bool done = read_field(call, call_option(call, "field"), &field, error);
    for (int k = 0; done && k < items.count; k++)
        done = set_statement(call, items.items[k], field ? field : FIELD_TEMPERATURE, error);
    string_list_clear(&items);
    return done;
}

static void drop_restart(Session *session, int index)
{
    free(session->restarts[index].path);
    free(session->restarts[index].text);
    list_remove(session->restarts, &session->restart_count, index, sizeof(Restart));
}

static bool run_no_statements(const Call *call, Error *error)
{
    (void)error;
    Session *session = draft_of(call)->session;
    const bool initial = variant_of(call) == INITIAL;
    for (int k = 0; k < 3 * (initial ? MAX_FIELDS : 1); k++) {
        Value *value = (initial ? session->fields[k / 3].initial : session->fields->source) + k % 3;
        free(value->statement);
        *value = (Value){0};
    }
    while (initial && session->restart_count > 0)
        drop_restart(session, 0);
    return true;
}

/* Takes over `text`. Committing the edit has the reader check it and fill in the rest. */
static void add_restart(Session *session, char *text)
{
    session->restarts =
        memory_grow(session->restarts, (size_t)session->restart_count, sizeof(Restart));
    session->restarts[session->restart_count++].text = text;
}

static bool run_restart(const Call *call, Error *error)
{
    const char *file = call->words[0], *quote = strpbrk(file, " \t,") ? "\"" : "";
    if (!*file || strchr(file, '"'))
        return call_misused(call, error);
    char *options = call_rest(call, 1);
    add_restart(draft_of(call)->session,
                string_format("%s%s%s%s%s", quote, file, quote, *options ? " " : "", options));
    free(options);
    return true;
}

static bool run_presolve(const Call *call, Error *error)
{
    (void)error;
    Session *session = draft_of(call)->session;
    for (int k = session->restart_count - 1; k >= 0; k--)
        if (!session->restarts[k].path)
            drop_restart(session, k);
    char *fields = call_rest(call, 0);
    if (!text_equal(fields, "off"))
        add_restart(session, string_format("PRESOLVE%s%s", *fields ? " " : "", fields));
    free(fields);
    return true;
}

/* A number from 1, or all. Gives the indices from `first` to before `end`. */
static bool read_which(const Call *call, int count, int *first, int *end, Error *error)
{
    *first = 0;
    *end = count;
    if (text_equal(call->words[0], "all"))
        return true;
    if (count == 0)
        return error_input(error, NULL, 0, "%s: there is none; 'options' lists them",
                           call->command->name);
    if (!call_integer(call, 0, 1, count, end, error))
        return false;
    *first = *end - 1;
    return true;
}

static bool run_restart_delete(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    int first = 0, end = 0;
    if (!read_which(call, session->restart_count, &first, &end, error))
        return false;
    while (end > first)
        drop_restart(session, --end);
    return true;
}

static bool run_restart_time(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    const bool given = !text_equal(call->words[0], "default");
    double time = 0;
    char digits[NUMBER_TEXT_SIZE];
    if (given && !call_number(call, 0, &time, error))
        return false;
    int files = 0;
    for (Restart *restart = session->restarts; restart < session->restarts + session->restart_count;
         restart++) {
        if (!restart->path)
            continue;
        files++;
        const char *old = restart->text + strlen(restart->text), *after = old;
        for (const char *at = restart->text; restart->has_time && (at = text_find(at, "TIME"));
             at++)
            old = at;
        if (restart->has_time) {
            after = old + strlen("TIME") + strspn(old + strlen("TIME"), " \t=");
            after += strcspn(after, " \t,");
        }
        char *head = text_trimmed_copy(restart->text, (size_t)(old - restart->text));
        char *text = string_format("%s%s%s%s", head, given ? " TIME=" : "",
                                   given ? text_format_number(digits, time) : "", after);
        free(head);
        free(restart->text);
        restart->text = text;
    }
    return files > 0 || error_input(error, NULL, 0, "there is no restart; add a file first");
}

/* `letters` are those of the file's code, up to the one that tells the kind. */
static void add_history(Draft *draft, const char *letters, HistoryKind kind, int object,
                        Vector place)
{
    Session *session = draft->session;
    const size_t count = (size_t)session->history_count++;
    session->history = memory_resize(session->history, count + 1, sizeof(HistoryPoint));
    draft->marks = memory_resize(draft->marks, count + 1, sizeof place);
    size_t index = count; /* points come before integrals */
    for (; kind != HISTORY_INTEGRAL && index > 0 &&
           session->history[index - 1].kind == HISTORY_INTEGRAL;
         index--) {
        session->history[index] = session->history[index - 1];
        draft->marks[index] = draft->marks[index - 1];
    }
    HistoryPoint *point = &session->history[index];
    *point = (HistoryPoint){.kind = kind, .node = {object}};
    snprintf(point->code, sizeof point->code, "%-9.9s%c ", letters,
             kind == HISTORY_INTEGRAL ? 'I' : 'H');
    draft->marks[index] = place;
}

static void drop_history(Draft *draft, int index)
{
    int count = draft->session->history_count;
    list_remove(draft->marks, &count, index, sizeof(Vector));
    list_remove(draft->session->history, &draft->session->history_count, index,
                sizeof(HistoryPoint));
}

static bool read_place_inside(const Call *call, const char *word, Vector *place, Error *error)
{
    const Draft *draft = draft_of(call);
    *place = (Vector){{0, 0, draft->desk.floor + draft->desk.height / 2}};
    if (!read_point(call, word, place, error))
        return false;
    place->x[2] = draft_dim(draft) == 3 ? place->x[2] : 0;
    Vector at;
    for (const Cell *cell = draft->cells->items; cell < draft->cells->items + draft->cells->count;
         cell++)
        if (cell_locate(cell, point_between(*place, cell_centre(cell), 1e-3), &at) ||
            cell_locate(cell, *place, &at))
            return true;
    return error_input(error, NULL, 0, "the point %s is outside the mesh; choose one inside", word);
}

static bool run_history(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const Settings *settings = &draft->session->settings;
    const char *fields = call_option(call, "fields");
    if (!fields)
        fields = !settings->flow ? "T" : settings->heat ? "UPT" : "UP";
    char letters[] = "         ";
    for (const char *at = fields; *at; at++) {
        const char letter = text_upper(*at);
        if (letter == 'U' || letter == 'X')
            memcpy(letters, letter == 'U' ? "UVW" : "XYZ", (size_t)draft_dim(draft));
        else if (letter == 'P' || letter == 'T' || (letter >= '1' && letter <= '9'))
            letters[letter == 'P' ? 3 : letter == 'T' ? 4 : 5] = letter;
        else
            return error_input(error, NULL, 0,
                               "'%s' are not fields to record; use U (or X for the position), P, T "
                               "and a scalar's number, as in fields=UT",
                               fields);
    }
    Vector place;
    if (!read_place_inside(call, call->words[0], &place, error))
        return false;
    add_history(draft, letters, HISTORY_NODE, 0, place);
    return true;
}

static bool run_history_delete(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    int first = 0, end = 0;
    if (!read_which(call, draft->session->history_count, &first, &end, error))
        return false;
    while (end-- > first)
        if (draft->session->history[end].kind != HISTORY_INTEGRAL)
            drop_history(draft, end);
    return true;
}

static bool drop_probe(Session *session, const char *name)
{
    for (int k = 0; k < session->probe_count; k++)
        if (text_equal(session->probes[k].name, name)) {
            free(session->probes[k].name);
            list_remove(session->probes, &session->probe_count, k, sizeof(Probe));
            return true;
        }
    return false;
}

static bool run_probe(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    const char *name = call->words[0];
    if (!*name || strpbrk(name, " \t=") || strchr("#![", *name))
        return error_input(error, NULL, 0, "'%s' cannot name a probe; use one word", name);
    Vector place;
    if (!read_place_inside(call, call->words[1], &place, error))
        return false;
    drop_probe(session, name);
    session->probes = memory_grow(session->probes, (size_t)session->probe_count, sizeof(Probe));
    Probe *probe = &session->probes[session->probe_count++];
    probe->name = string_copy(name);
    memcpy(probe->position, place.x, sizeof place);
    return true;
}

static bool run_probe_delete(const Call *call, Error *error)
{
    return drop_probe(draft_of(call)->session, call->words[0]) ||
           error_input(error, NULL, 0, "there is no probe '%s'; 'options' lists them",
                       call->words[0]);
}

static bool find_object(const Call *call, int *index, Error *error)
{
    const Session *session = draft_of(call)->session;
    for (*index = 0; *index < session->surface_count; ++*index)
        if (text_equal(session->surfaces[*index].name, call->words[0]))
            return true;
    return error_input(error, NULL, 0, "there is no object '%s'; make it with 'object add'",
                       call->words[0]);
}

static bool run_object_faces(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Session *session = draft->session;
    const bool adds = variant_of(call);
    int index = 0;
    if (!find_object(call, &index, error)) {
        if (!adds)
            return false;
        if (index == MAX_OBJECTS || !*call->words[0] || strlen(call->words[0]) > 20)
            return error_input(error, NULL, 0,
                               "there can be %d objects, with names of 1 to 20 characters",
                               MAX_OBJECTS);
        session->surfaces = memory_grow(session->surfaces, (size_t)index, sizeof(Surface));
        session->surfaces[session->surface_count++].name = string_copy(call->words[0]);
    }
    FaceList faces = {0};
    if (!select_faces(call, call->words[1], ANY_BOUNDARY, &faces, error))
        return false;
    for (int k = 0; k < faces.count; k++) {
        Patch patch = cell_patch(&draft->cells->items[faces.items[k].element], faces.items[k].face);
        patch.objects = (patch.objects & ~((uint64_t)1 << index)) | (uint64_t)adds << index;
        cells_label(draft->cells, faces.items[k], &patch);
    }
    free(faces.items);
    return true;
}

static bool drop_integrals(Draft *draft, int object)
{
    const int count = draft->session->history_count;
    for (int k = count - 1; k >= 0; k--)
        if (draft->session->history[k].kind == HISTORY_INTEGRAL &&
            draft->session->history[k].node[0] == object)
            drop_history(draft, k);
    return draft->session->history_count < count;
}

static bool run_object_delete(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Session *session = draft->session;
    int index = 0;
    if (!find_object(call, &index, error))
        return false;
    drop_integrals(draft, index);
    for (int k = 0; k < session->history_count; k++)
        if (session->history[k].kind == HISTORY_INTEGRAL && session->history[k].node[0] > index)
            session->history[k].node[0]--;
    free(session->surfaces[index].name);
    free(session->surfaces[index].faces);
    list_remove(session->surfaces, &session->surface_count, index, sizeof(Surface));
    const uint64_t earlier = ((uint64_t)1 << index) - 1;
    for (int k = 0; k < MAX_FACES * draft->cells->count; k++) {
        const FaceRef face = links_numbered_face(k);
        Patch patch = cell_patch(&draft->cells->items[face.element], face.face);
        if (!(patch.objects & ~earlier))
            continue;
        patch.objects = (patch.objects & earlier) | (patch.objects >> 1 & ~earlier);
        cells_label(draft->cells, face, &patch);
    }
    return true;
}

static bool run_integral(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const Settings *settings = &draft->session->settings;
    int index = 0;
    if (!find_object(call, &index, error))
        return false;
    bool on = drop_integrals(draft, index) || call->count == 1;
    if (!call_switch(call, 1, &on, error))
        return false;
    char letters[] = "         ";
    memset(letters, 'F', settings->flow ? (size_t)draft_dim(draft) : 0);
    letters[4] = settings->heat ? 'Q' : ' ';
    for (int k = 0; k < settings->scalar_count && k < 4; k++)
        letters[5 + k] = (char)('1' + k);
    if (on)
        add_history(draft, letters, HISTORY_INTEGRAL, index, (Vector){{NAN}});
    return true;
}

static bool run_output(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    FieldChoice *output = &session->output;
    int index = 0;
    if (!text_starts_with(call->words[0], "scalar")) {
        bool *switches[] = {&output->coordinates, &output->velocity, &output->pressure,
                            &output->temperature};
        return call_choice(call, 0, "coordinates|velocity|pressure|temperature", &index, error) &&
               call_switch(call, 1, switches[index], error);
    }
    if (!read_field(call, call->words[0], &index, error))
        return false;
    const uint64_t bit = (uint64_t)1 << (index - FIELD_SCALAR);
    bool on = output->scalars & bit;
    if (!call_switch(call, 1, &on, error))
        return false;
    output->scalars = on ? output->scalars | bit : output->scalars & ~bit;
    name_output_scalars(session);
    return true;
}

static bool run_options(const Call *call, Error *error)
{
    (void)error;
    const Draft *draft = draft_of(call);
    const Session *session = draft->session;
    const Interpreter *out = call->interpreter;
    char name[FIELD_NAME_SIZE];
    for (int k = 0; k < 6 * draft_field_count(draft); k++) {
        const Field *field = &session->fields[k / 6];
        const char *statement = (k % 6 < 3 ? field->initial : field->source)[k % 3].statement;
        if (statement)
            interpreter_say(out, "%s of the %s: %s", k % 6 < 3 ? "Initial value" : "Source",
                            field_name(k / 6, name), statement);
    }
    for (int k = 0; k < session->restart_count; k++)
        interpreter_say(out, "Restart %d: %s", k + 1, session->restarts[k].text);
    for (int k = 0; k < session->history_count; k++) {
        const HistoryPoint *point = &session->history[k];
        if (point->kind != HISTORY_INTEGRAL)
            interpreter_say(out, "History point %d: %.9s near %s", k + 1, point->code,
                            place_of_point(draft_dim(draft), draft->marks[k].x).text);
        else if (point->node[0] >= 0 && point->node[0] < session->surface_count)
            interpreter_say(out, "Integrals over %s", session->surfaces[point->node[0]].name);
    }
    for (int k = 0; k < session->probe_count; k++)
        interpreter_say(out, "Probe %s at %s", session->probes[k].name,
                        place_of_point(draft_dim(draft), session->probes[k].position).text);
    for (int k = 0; k < session->surface_count; k++)
        interpreter_say(out, "Object %s", session->surfaces[k].name);
    return true;
}

const Command option_commands[] = {
    {"initial", "NAME=VALUE...", "Set UX, UY, UZ, TEMP or PS1... at the start", run_statements,
     EDITS | INITIAL},
    {"initial default", "", "Start from 0, with no restart or presolve", run_no_statements,
     EDITS | INITIAL},
    {"presolve", "[U|T|PS1|off...]", "Start from the steady Stokes or conduction solution",
     run_presolve, EDITS},
    {"restart", "FILE [OPTION...]", "Start from a field file; options as in a .rea", run_restart,
     EDITS},
    {"restart delete", "NUMBER|all", "Remove a restart", run_restart_delete, EDITS},
    {"restart time", "TIME|default", "Set the time at which a restart begins", run_restart_time,
     EDITS},
    {"force", "NAME=VALUE... [field=FIELD]", "Set the body force FFX, FFY, FFZ or the source QVOL",
     run_statements, EDITS | FORCE},
    {"force none", "", "Remove the body force", run_no_statements, EDITS | FORCE},
    {"history", "POINT [fields=UPT]", "Record the node nearest to a point", run_history,
     EDITS_MESH},
    {"history delete", "NUMBER|all", "Remove a history point", run_history_delete, EDITS},
    {"probe", "NAME POINT", "Record a named point, exactly", run_probe, EDITS_MESH},
    {"probe delete", "NAME", "Remove a probe", run_probe_delete, EDITS},
    {"object add", "NAME FACES", "Make an object, or add faces to it", run_object_faces,
     EDITS_MESH | 1},
    {"object remove", "NAME FACES", "Take faces out of it", run_object_faces, EDITS_MESH},
    {"object delete", "NAME", "Delete it", run_object_delete, EDITS},
    {"integral", "NAME [on|off]", "Record the force and the heat flow on an object", run_integral,
     EDITS},
    {"output", "FIELD on|off", "Put coordinates, pressure or a field in the dumps", run_output,
     EDITS},
    {"options", "", "List all these", run_options, 0},
    {0},
};
