#include "postnek/data/constants.h"

#include "base/memory.h"
#include "base/text.h"
#include "gui/append.h"
#include "session/parameters.h"
#include "session/record.h"
#include "session/values.h"

/* Those of `session` that `known`, unless NULL, does not have. Returns how many. */
static int list_constants(const Session *session, const Session *known, FormulaConstant *list)
{
    int count = 0;
    for (int k = 0; session && k < session->constant_count; k++) {
        const NamedConstant *named = &session->constants[k];
        Error unusable;
        Formula *formula = known && session_find_constant(known, named->name) >= 0
                               ? NULL
                               : session_formula(session, &named->value, &unusable);
        double value = 0;
        if (formula && formula_is_constant(formula, &value))
            list[count++] = (FormulaConstant){named->name, value};
        formula_destroy(formula);
    }
    return count;
}

FormulaScope dataset_constants(const Dataset *dataset, FormulaScope variables)
{
    const Session *session = dataset->session, *present = dataset->present;
    const int own = session ? session->constant_count + session->record->option_count : 0;
    FormulaScope scope = variables;
    FormulaConstant *all =
        NEW_ARRAY(FormulaConstant, scope.constant_count + own +
                                       (present ? present->constant_count : 0) + parameter_count());
    for (int k = 0; k < scope.constant_count; k++)
        all[k] = scope.constants[k];
    scope.constant_count += list_constants(session, NULL, all + scope.constant_count);
    scope.constant_count += list_constants(present, session, all + scope.constant_count);
    for (int k = 0; session && k < parameter_count(); k++)
        if (dataset_knows(dataset, parameter_info(k)->name))
            all[scope.constant_count++] = (FormulaConstant){
                parameter_info(k)->name, parameter_meaning(parameter_info(k), &session->settings)};
    for (int k = 0; session && k < session->record->option_count; k++) {
        const SessionOption *option = &session->record->options[k];
        if (option->model && option->info->rule < RULE_SWITCH &&
            dataset_knows(dataset, option->info->name))
            all[scope.constant_count++] =
                (FormulaConstant){option->info->name, option->given.value};
    }
    scope.constants = all;
    scope.of_script = false;
    return scope;
}

/* A run's entries are told from the variables by the storage of their names, which they borrow. */
FormulaScope constants_carry_over(const FormulaScope *scope, const Dataset *from, const Dataset *to)
{
    const FormulaScope old = dataset_constants(from, (FormulaScope){0});
    FormulaConstant *kept = NEW_ARRAY(FormulaConstant, scope->constant_count);
    FormulaScope variables = *scope;
    variables.constants = kept;
    variables.constant_count = 0;
    for (int k = 0; k < scope->constant_count; k++) {
        bool of_run = false;
        for (int j = 0; j < old.constant_count; j++)
            of_run = of_run || old.constants[j].name == scope->constants[k].name;
        if (!of_run)
            kept[variables.constant_count++] = scope->constants[k];
    }
    const FormulaScope carried = dataset_constants(to, variables);
    free(kept);
    free((void *)old.constants);
    return carried;
}

const FormulaConstant *constants_find(const FormulaScope *scope, const char *name)
{
    for (int k = 0; k < scope->constant_count; k++)
        if (text_equal(scope->constants[k].name, name))
            return &scope->constants[k];
    return NULL;
}

char *constants_key(const FormulaScope *scope, const char *text)
{
    char *key = string_copy(text);
    for (int k = 0; k < scope->constant_count; k++)
        if (text_find(text, scope->constants[k].name) ||
            (text_find(text, "yplus") && text_equal(scope->constants[k].name, "viscouslength")))
            string_append(&key, "\n%s %a", scope->constants[k].name, scope->constants[k].value);
    return key;
}

bool constants_evaluate(const FormulaScope *scope, const char *text, double *value, Error *error)
{
    const FormulaScope plain = {.constant_count = scope->constant_count,
                                .constants = scope->constants};
    Formula *formula = formula_compile(text, &plain, error);
    const bool ok = formula && formula_is_constant(formula, value) && isfinite(*value);
    formula_destroy(formula);
    return ok ||
           error_input(error, NULL, 0,
                       "'%s' is not a number; give one, or a formula of variables and constants",
                       text);
}
