/* Values by name: the constants that statements see, and overriding them. */
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "session/forms.h"
#include "session/record.h"

static Formula *compile_in(FormulaScope scope, const Session *session, const Value *value,
                           Error *error)
{
    if (!value->statement)
        return formula_from_number(value->number);
    scope.file = session_origin(session, value->line);
    scope.line = value->line;
    scope.column = value->column;
    scope.find_table = session_find_table;
    scope.context = session;
    return formula_compile(value->statement, &scope, error);
}

/* Takes over a formula that was compiled with no variables in scope, or NULL. */
static bool take_number(Formula *formula, double *number)
{
    const bool constant = formula && formula_is_constant(formula, number);
    formula_destroy(formula);
    return constant;
}

Formula *session_compile(const Session *session, const Value *value, VariableSet variables,
                         int constant_count, Error *error)
{
    FormulaConstant *constants = NEW_ARRAY(FormulaConstant, parameter_count() + constant_count);
    FormulaScope scope = {.constants = constants};
    for (int k = 0; k < parameter_count(); k++) {
        const ParameterInfo *parameter = parameter_info(k);
        constants[scope.constant_count++] =
            (FormulaConstant){parameter->name, parameter_meaning(parameter, &session->settings)};
    }
    bool known = true;
    for (int k = 0; known && k < constant_count; k++) {
        const NamedConstant *named = &session->constants[k];
        double number = 0;
        known = take_number(compile_in(scope, session, &named->value, error), &number);
        constants[scope.constant_count++] = (FormulaConstant){named->name, number};
    }
    scope.variables = variables;
    Formula *formula = known ? compile_in(scope, session, value, error) : NULL;
    free(constants);
    return formula;
}

bool session_evaluate(const Session *session, const Value *value, int constant_count,
                      double *number, Error *error)
{
    return take_number(session_compile(session, value, 0, constant_count, error), number);
}

Formula *session_formula(const Session *session, const Value *value, Error *error)
{
    return session_compile(session, value, ~(VariableSet)0, session->constant_count, error);
}

int session_find_constant(const Session *session, const char *name)
{
    for (int k = 0; k < session->constant_count; k++)
        if (text_equal(name, session->constants[k].name))
            return k;
    return -1;
}

long session_key_line(const Session *session, const char *key)
{
    const ParameterInfo *parameter = parameter_named(key);
    return parameter ? record_parameter(session->record, parameter->number).line
                     : session->record->switches[switch_named(key, strlen(key))].line;
}

int parameter_number(const char *key)
{
    const ParameterInfo *named = parameter_named(key);
    if (named)
        return named->number;
    int number = 0;
    const bool numbered = text_upper(*key) == 'P' && !key[1 + strspn(key + 1, "0123456789")] &&
                          free_integer(&(FreeValues){.at = key + 1}, &number);
    return numbered && number <= MAX_PARAMETER_NUMBER ? number : 0;
}

int scalar_in_name(const char *name, const char *stem)
{
    if (!text_starts_with(name, stem))
        return 0;
    const char *digits = name + strlen(stem);
    int number = 0;
    const bool numbered =
        !digits[strspn(digits, "0123456789")] && free_integer(&(FreeValues){.at = digits}, &number);
    return numbered && number <= MAX_SCALARS ? number : 0;
}

Parameter *record_named_number(Record *record, const char *name)
{
    for (int k = PROPERTY_DIFFUSIVITY; k <= PROPERTY_CAPACITY; k++) {
        const int scalar = scalar_in_name(name, property_name(FIELD_SCALAR, k));
        if (scalar > 0)
            return &record->scalar_properties[k][scalar - 1];
    }
    return text_equal(name, "AVGSTART") ? &record->average_start : NULL;
}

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

bool switch_from_text(const char *text, bool *value)
{
    static const char *const words[] = {"0", "1", "NO", "YES", "OFF", "ON"};
    FreeValues values = {.at = text};
    bool understood = free_logical(&values, value) && !values.repeats && !*values.at;
    for (int k = 0; k < COUNT_OF(words) && !understood; k++) {
        understood = text_equal(text, words[k]);
        *value = k % 2;
    }
    return understood;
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
    const Value value = {.statement = string_format("%s=%s", key, text), .line = LINE_OVERRIDDEN};
    const bool done = constant >= 0 ? set_constant(session, constant, &value, error)
                      : number > 0  ? set_parameter(session, number, &value, error)
                      : toggle >= 0 ? set_switch(session, toggle, text, error)
                      : named       ? set_named_number(session, named, &value, error)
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
    settings_derive(&session->settings, session->record);
    Error later; /* a later override may mend the pairs; session_check() reports what remains */
    session_link_periodic(session, &later);
    return done;
}
