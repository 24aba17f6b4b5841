/* What the dumps hold, and the list of all that the fourth step has set. */
#include "mesh/place.h"
#include "prenek/commands/arguments.h"
#include "session/field_table.h"

void name_output_scalars(Session *session)
{
    StringList *names = &session->record->output_scalar_names;
    while (names->count < session->settings.scalar_count)
        string_list_add(names, string_format("PS%d", names->count + 1));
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
                            place_of_point(draft_dim(draft), draft->places[k].x).text);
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
    {"output", "FIELD on|off", "Put coordinates, pressure or a field in the field files",
     run_output, EDITS},
    {"options", "", "List the starts, forces, points and objects", run_options, 0},
    {0},
};
