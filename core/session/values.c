#include "session/values.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "session/form_tables.h"
#include "session/notes.h"
#include "session/options.h"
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
    FormulaName *names = NEW_ARRAY(FormulaName, scope.name_count + MAX_NAMED_FIELDS);
    for (int k = 0; k < scope.name_count; k++)
        names[k] = scope.names[k];
    scope.name_count += field_table_symbols(session->field_table, names + scope.name_count);
    scope.names = names;
    Formula *formula = formula_compile(value->statement, &scope, error);
    free(names);
    return formula;
}

/* Takes over a formula that was compiled with no variables in scope, or NULL. */
static bool take_number(Formula *formula, double *number)
{
    const bool constant = formula && formula_is_constant(formula, number);
    formula_destroy(formula);
    return constant;
}

/* `own` has the variables and the names that this value alone may use. */
static Formula *compile(const Session *session, const Value *value, FormulaScope own,
                        int constant_count, Error *error)
{
    const Record *record = session->record;
    FormulaConstant *constants =
        NEW_ARRAY(FormulaConstant, parameter_count() + record->option_count + constant_count);
    FormulaScope scope = {.constants = constants};
    for (int k = 0; k < parameter_count(); k++) {
        const ParameterInfo *parameter = parameter_info(k);
        constants[scope.constant_count++] =
            (FormulaConstant){parameter->name, parameter_meaning(parameter, &session->settings)};
    }
    /* The models' numbers. A constant of the same name, which may be older, keeps its meaning. */
    for (const SessionOption *option = record->options;
         option < record->options + record->option_count; option++)
        if (option->model && option->info->rule < RULE_SWITCH &&
            session_find_constant(session, option->info->name) < 0)
            constants[scope.constant_count++] =
                (FormulaConstant){option->info->name, option->given.value};
    bool known = true;
    for (int k = 0; known && k < constant_count; k++) {
        const NamedConstant *named = &session->constants[k];
        double number = 0;
        known = take_number(compile_in(scope, session, &named->value, error), &number);
        constants[scope.constant_count++] = (FormulaConstant){named->name, number};
    }
    own.constants = constants;
    own.constant_count = scope.constant_count;
    Formula *formula = known ? compile_in(own, session, value, error) : NULL;
    free(constants);
    return formula;
}

Formula *session_compile(const Session *session, const Value *value, VariableSet variables,
                         int constant_count, Error *error)
{
    return compile(session, value, (FormulaScope){.variables = variables}, constant_count, error);
}

Formula *session_compile_request(const Session *session, const char *text, VariableSet variables,
                                 int count, const FormulaName *names, Error *error)
{
    const Value value = {.statement = string_copy(text)};
    const FormulaScope own = {.variables = variables, .name_count = count, .names = names};
    Formula *formula = compile(session, &value, own, session->constant_count, error);
    free(value.statement);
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

VariableSet session_variables(const Session *session, bool inside)
{
    const Settings *settings = &session->settings;
    const int components = settings->flow || settings->advection ? session_components(session) : 0;
    const VariableSet invariants = VARIABLE_BIT(VARIABLE_SI2) | VARIABLE_BIT(VARIABLE_SI3);
    /* In an axisymmetric problem R would be taken for the radius, which is Y. */
    return (VARIABLES_POSITION & ~(settings->axisymmetric ? VARIABLE_BIT(VARIABLE_POLAR) : 0)) |
           VARIABLE_BIT(VARIABLE_TIME) | (VARIABLE_BIT(components) - 1) << VARIABLE_UX |
           field_table_scalar_variables(session->field_table) |
           (inside && settings->flow ? invariants : 0);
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
                      : record_find_option(session->record, key)->given.line;
}

void value_print(FILE *stream, const char *indent, const char *name, const Value *value)
{
    char text[NUMBER_TEXT_SIZE], target[FORMULA_NAME_SIZE];
    if (value->statement && formula_target(value->statement, target))
        fprintf(stream, "%s%s\n", indent, value->statement);
    else
        fprintf(stream, "%s%s = %s\n", indent, name,
                value->statement ? value->statement : text_format_number(text, value->number));
}
