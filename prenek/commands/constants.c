/* Named constants, for statements and nek --set. */
#include "prenek/commands/arguments.h"

static bool set_constant(const Call *call, const char *item, Error *error)
{
    Session *session = draft_of(call)->session;
    char name[FORMULA_NAME_SIZE];
    if (!formula_target(item, name))
        return call_misused(call, error);
    Value value;
    if (!read_value(call, name, item, 0, &value, error))
        return false;
    value_make_statement(&value, name);
    int index = session_find_constant(session, name);
    if (index < 0) {
        index = session->constant_count++;
        session->constants = memory_grow(session->constants, (size_t)index, sizeof(NamedConstant));
        session->constants[index].name = string_copy(name);
    }
    free(session->constants[index].value.statement);
    session->constants[index].value = value;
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
    bool done = true;
    for (int k = 0; done && k < items.count; k++)
        done = set_constant(call, items.items[k], error);
    string_list_clear(&items);
    return done && constants_evaluate(draft_of(call)->session, error);
}

static bool run_constant_delete(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    const int index = session_find_constant(session, call->words[0]);
    if (index < 0)
        return error_input(error, NULL, 0, "there is no constant '%s'; 'parameters' lists them",
                           call->words[0]);
    free(session->constants[index].name);
    free(session->constants[index].value.statement);
    list_remove(session->constants, &session->constant_count, index, sizeof(NamedConstant));
    return constants_evaluate(session, error);
}

const Command constant_commands[] = {
    {"constant", "NAME=VALUE...", "Define constants for statements and nek --set", run_constant,
     EDITS},
    {"constant delete", "NAME", "Remove one", run_constant_delete, EDITS},
    {0},
};
