/* What starts and drives a run: initial conditions, presolves, restarts and the drive force. */
#include <string.h>

#include "base/text_number.h"
#include "prenek/commands/arguments.h"

const char *statement_name(StatementList list, int index)
{
    static const char *const names[2][4] = {{"UX", "UY", "UZ", "TEMP"},
                                            {"FFX", "FFY", "FFZ", "QVOL"}};
    return names[list][index];
}

/* The value that `name` stands for, or NULL. */
static Value *find_value(Session *session, StatementList list, const char *name, int thermal_field)
{
    int index = 0, scalar = 0;
    while (index < 4 && !text_equal(name, statement_name(list, index)))
        index++;
    if (index == 4 && list == INITIAL_VALUES && text_starts_with(name, "PS") &&
        free_integer(&(FreeValues){.at = name + 2}, &scalar) && scalar >= 1 &&
        scalar <= session->settings.scalar_count)
        return session->fields[FIELD_TEMPERATURE + scalar].initial;
    if (index == 4)
        return NULL;
    Field *field = &session->fields[index < 3 ? FIELD_VELOCITY : thermal_field];
    return (list == INITIAL_VALUES ? field->initial : field->source) + index % 3;
}

static bool set_statement(const Call *call, const char *item, int thermal_field, Error *error)
{
    const StatementList list = (StatementList)variant_of(call);
    char name[FORMULA_NAME_SIZE];
    Value value, *target = formula_target(item, name)
                               ? find_value(draft_of(call)->session, list, name, thermal_field)
                               : NULL;
    if (!target)
        return error_input(error, NULL, 0, "'%s' sets nothing here; assign to %s", item,
                           list == INITIAL_VALUES
                               ? "UX, UY, UZ, TEMP, or PS1 and on for the scalars"
                               : "FFX, FFY, FFZ or QVOL");
    const VariableSet variables =
        list == INITIAL_VALUES ? VARIABLES_POSITION | VARIABLE_BIT(VARIABLE_TIME) : ~(VariableSet)0;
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
    const bool initial = variant_of(call) == INITIAL_VALUES;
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

const Command starting_commands[] = {
    {"initial", "NAME=VALUE...", "Set UX, UY, UZ, TEMP or PS1... at the start", run_statements,
     EDITS | INITIAL_VALUES},
    {"initial default", "", "Start from 0, with no restart or presolve", run_no_statements,
     EDITS | INITIAL_VALUES},
    {"presolve", "[U|T|PS1|off...]", "Start from the steady Stokes or conduction solution",
     run_presolve, EDITS},
    {"restart", "FILE [OPTION...]", "Start from a field file; options as in a .rea", run_restart,
     EDITS},
    {"restart delete", "NUMBER|all", "Remove a restart", run_restart_delete, EDITS},
    {"restart time", "TIME|default", "Set the time at which a restart begins", run_restart_time,
     EDITS},
    {"force", "NAME=VALUE... [field=FIELD]", "Set the body force FFX, FFY, FFZ or the source QVOL",
     run_statements, EDITS | DRIVE_FORCE},
    {"force none", "", "Remove the body force", run_no_statements, EDITS | DRIVE_FORCE},
    {0},
};
