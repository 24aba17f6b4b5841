#include "session/override.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "session/derive.h"
#include "session/notes.h"
#include "session/options.h"
#include "session/pairs.h"
#include "session/record.h"
#include "session/values.h"

static bool set_named_number(const Session *session, Parameter *number, const Value *value,
                             Error *error)
{
    if (!session_evaluate(session, value, session->constant_count, &number->value, error))
        return false;
    number->line = LINE_OVERRIDDEN;
    return true;
}

static bool set_parameter(Session *session, int number, const Value *value, Error *error)
{
    double result = 0;
    if (!session_evaluate(session, value, session->constant_count, &result, error))
        return false;
    record_set_parameter(session->record, number, result, LINE_OVERRIDDEN);
    if (!parameter_numbered(number) && !session->user_file)
        session_note(session, "p%d has no effect in Lobatto", number);
    return true;
}

static bool set_constant(Session *session, int index, const Value *value, Error *error)
{
    double result = 0;
    if (!session_evaluate(session, value, index, &result, error))
        return false;
    Value *own = &session->constants[index].value;
    free(own->statement);
    *own = *value;
    own->statement = string_copy(value->statement);
    return true;
}

static bool read_override(const char *name, const char *text, bool *value, Error *error)
{
    return switch_from_text(text, value) ||
           error_input(error, "--set", 0, "%s is a switch and cannot be '%s'; use T or F", name,
                       text);
}

/* IFADVC3 or IFTMSH3. */
static bool set_scalar_switch(Record *record, const char *key, const char *text, Error *error)
{
    const int convected = scalar_in_name(key, "IFADVC");
    const uint64_t bit =
        (uint64_t)1 << (convected ? convected - 1 : FIELD_SCALAR + scalar_in_name(key, "IFTMSH"));
    bool value = false;
    if (!read_override(key, text, &value, error))
        return false;
    uint64_t *bits = convected ? &record->scalar_advection : &record->whole_mesh;
    *bits = value ? *bits | bit : *bits & ~bit;
    return true;
}

static bool set_switch(Session *session, int index, const char *text, Error *error)
{
    const char *name = switch_info(index)->name;
    bool value = false;
    if (index == SWITCH_TMSH)
        return error_input(error, "--set", 0,
                           "%s has a value per field; use IFTMSH1 for the first scalar", name);
    if (!read_override(name, text, &value, error))
        return false;
    session->record->switches[index] = (Switch){value, LINE_OVERRIDDEN};
    if (switch_info(index)->setting < 0)
        session_note(session, "%s has no effect in Lobatto", name);
    return true;
}

/* An option that is a switch or a word. */
static bool set_choice(SessionOption *option, const char *text, Error *error)
{
    const ParameterInfo *info = option->info;
    if (!option_from_text(info, text, &option->given.value))
        return error_input(error, "--set", 0, "%s is a %s and cannot be '%s'; use %s", info->name,
                           info->rule == RULE_SWITCH ? "switch" : "word", text,
                           option_choices(info).text);
    option->given.line = LINE_OVERRIDDEN;
    return true;
}

static bool refuse_key(const Session *session, const char *key, Error *error)
{
    Suggestion suggestion = {.word = key};
    for (int k = 0; k < session->constant_count; k++)
        suggestion_consider(&suggestion, session->constants[k].name,
                            strlen(session->constants[k].name));
    for (int k = 0; k < parameter_count(); k++)
        suggestion_consider(&suggestion, parameter_info(k)->name, strlen(parameter_info(k)->name));
    for (int k = 0; k < SWITCH_COUNT; k++)
        suggestion_consider(&suggestion, switch_info(k)->name, strlen(switch_info(k)->name));
    for (int k = 0; k < session->record->option_count; k++) {
        const char *name = session->record->options[k].info->name;
        suggestion_consider(&suggestion, name, strlen(name));
    }
    error_input(error, "--set", 0, "'%s' is not a parameter, a switch or a constant of %s", key,
                session->path);
    return suggestion_append(&suggestion,
                             "use a name such as VISCOS, NORDER or IFSPLIT, or p1 to p200", error);
}

static bool set_key(Session *session, const char *key, const char *text, Error *error)
{
    const int constant = session_find_constant(session, key), number = parameter_number(key);
    const int toggle = switch_named(key, strlen(key));
    const bool of_scalar = scalar_in_name(key, "IFADVC") || scalar_in_name(key, "IFTMSH");
    Parameter *named = of_scalar ? NULL : record_named_number(session->record, key);
    SessionOption *option = record_find_option(session->record, key);
    const Value value = {.statement = string_format("%s=%s", key, text), .line = LINE_OVERRIDDEN};
    const bool done = constant >= 0 ? set_constant(session, constant, &value, error)
                      : number > 0  ? set_parameter(session, number, &value, error)
                      : toggle >= 0 ? set_switch(session, toggle, text, error)
                      : named       ? set_named_number(session, named, &value, error)
                      : option      ? set_choice(option, text, error)
                      : of_scalar   ? set_scalar_switch(session->record, key, text, error)
                                    : refuse_key(session, key, error);
    free(value.statement);
    return done;
}

bool session_set(Session *session, const char *assignment, Error *error)
{
    const char *sign = strchr(assignment, '=');
    if (!sign || strpbrk(assignment, "\r\n"))
        return error_input(error, "--set", 0,
                           "'%s' is not of the form KEY=VALUE; write, say, "
                           "VISCOS=0.01",
                           assignment);
    char *key = text_trimmed_copy(assignment, (size_t)(sign - assignment));
    char *text = text_trimmed_copy(sign + 1, strlen(sign + 1));
    const bool done = set_key(session, key, text, error);
    free(key);
    free(text);
    session_derive(session);
    Error later; /* a later override may mend the pairs; session_check() reports what remains */
    session_link_periodic(session, &later);
    return done;
}
