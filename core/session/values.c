/* Values by name: finding parameters and switches, and the constants that statements see. */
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
    FormulaConstant *constants = NEW_ARRAY(FormulaConstant, parameter_count() + 1 + constant_count);
    FormulaScope scope = {.constants = constants};
    for (int k = 0; k < parameter_count(); k++) {
        const ParameterInfo *parameter = parameter_info(k);
        constants[scope.constant_count++] =
            (FormulaConstant){parameter->name, parameter_meaning(parameter, &session->settings)};
    }
    /* A session may have a constant of this name, which then keeps its meaning. */
    if (session_find_constant(session, "TREF") < 0)
        constants[scope.constant_count++] =
            (FormulaConstant){"TREF", session->settings.reference_temperature};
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
    if (parameter)
        return record_parameter(session->record, parameter->number).line;
    const int place = switch_named(key, strlen(key));
    return place >= 0 ? session->record->switches[place].line
                      : record_named_number(session->record, key)->line;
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

Parameter record_given(const Record *record, const ParameterInfo *info)
{
    return info->number ? record_parameter(record, info->number)
                        : record->numbers[info - named_number_info(0)];
}

Parameter *record_named_number(Record *record, const char *name)
{
    for (int k = PROPERTY_DIFFUSIVITY; k <= PROPERTY_CAPACITY; k++) {
        const int scalar = scalar_in_name(name, property_name(FIELD_SCALAR, k));
        if (scalar > 0)
            return &record->scalar_properties[k][scalar - 1];
    }
    for (int k = 0; k < NAMED_NUMBERS; k++)
        if (text_equal(name, named_number_info(k)->name))
            return &record->numbers[k];
    return NULL;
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
