/* Named constants, for statements and nek --set. */
#include "prenek/commands/arguments.h"
#include "session/values.h"

/* A new constant has been compiled with those before it; a changed one may spoil those after. */
static bool set_constant(const Call *call, const char *item, bool *redefines, Error *error)
{
    Session *session = draft_of(call)->session;
    char name[FORMULA_NAME_SIZE];
    if (!formula_target(item, name))
        return call_misused(call, error);
    Value value;
    if (!read_value(call, name, item, 0, &value, error))
        return false;
    value_make_statement(&value, name);
    const int index = session_find_constant(session, name);
    *redefines |= index >= 0;
    if (index < 0 && session->constant_count == MAX_CONSTANTS) {
        free(value.statement);
        return error_input(error, NULL, 0,
                           "there are more than %d constants; use fewer, or a table",
                           MAX_CONSTANTS);
    }
    const NamedConstant constant = {string_copy(name), value};
    if (index < 0)
        draft_insert(draft_of(call), LIST_CONSTANTS, session->constant_count, &constant);
    else
        draft_replace(draft_of(call), LIST_CONSTANTS, index, &constant);
    return true;
}

static bool constants_evaluate(const Session *session, Error *error)
{
    double unused = 0;
    return session_evaluate(session, &(Value){0}, session->constant_count, &unused, error) ||
           error_drop_origin(error, session->path);
}

static bool run_constant(const Call *call, Error *error)
{
    StringList items = read_list(call, 0);
    bool done = true, redefines = false;
    for (int k = 0; done && k < items.count; k++)
        done = set_constant(call, items.items[k], &redefines, error);
    string_list_clear(&items);
    return done && (!redefines || constants_evaluate(draft_of(call)->session, error));
}

static bool run_constant_delete(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    const int index = session_find_constant(session, call->words[0]);
    if (index < 0)
        return error_input(error, NULL, 0, "there is no constant '%s'; 'parameters' lists them",
                           call->words[0]);
    draft_remove(draft_of(call), LIST_CONSTANTS, index);
    return constants_evaluate(session, error);
}

const Command constant_commands[] = {
    {"constant", "NAME=VALUE...", "Define constants for statements and nek --set", run_constant,
     EDITS},
    {"constant delete", "NAME", "Remove one", run_constant_delete, EDITS},
    {0},
};
