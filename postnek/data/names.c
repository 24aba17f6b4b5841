#include "postnek/data/names.h"

#include <string.h>

#include "base/memory.h"
#include "base/phrase.h"
#include "session/parameters.h"
#include "session/record.h"
#include "session/values.h"

void dataset_stored_names(const Dataset *dataset, StringList *names)
{
    int swirl = -1;
    const int scalars = dataset_scalar_count(dataset, &swirl);
    for (int k = 0; k < 3; k++)
        if (dataset->snapshot->stored[STORED_VELOCITY + k])
            string_list_add(names,
                            string_copy(phrase_choice("velocity|pressure|temperature", k).text));
    for (int k = 1; k <= scalars; k++)
        string_list_add(names, string_format("scalar%d", k));
    EACH_FIELD (info, dataset->session->field_table)
        if (field_is_appended(info) && !info->about_axis && dataset_find_stored(dataset, info) >= 0)
            string_list_add(names, string_copy(info->column));
}

void dataset_probe_columns(const Dataset *dataset, StringList *columns)
{
    StringList stored = {0};
    int swirl = -1;
    dataset_scalar_count(dataset, &swirl);
    dataset_stored_names(dataset, &stored);
    for (int c = 0; c < dataset->snapshot->dim; c++)
        string_list_add(columns, string_format("%c", "xyz"[c]));
    for (int k = 0; k < stored.count; k++) {
        const bool vector = strcmp(stored.items[k], "velocity") == 0;
        for (int c = 0; c < (!vector ? 1 : swirl >= 0 ? 3 : dataset->snapshot->dim); c++)
            string_list_add(columns,
                            vector ? string_format("u%c", "xyz"[c]) : string_copy(stored.items[k]));
    }
    string_list_clear(&stored);
}

/* Those of `session` that `known`, unless NULL, does not have. Returns how many. */
static int list_constants(const Session *session, const Session *known, FormulaConstant *list)
{
    int count = 0;
    for (int k = 0; k < session->constant_count; k++) {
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

FormulaScope dataset_constants(const Dataset *dataset, FormulaScope scope)
{
    const Session *session = dataset->session, *present = dataset->present;
    FormulaConstant *all =
        NEW_ARRAY(FormulaConstant, scope.constant_count + session->constant_count +
                                       present->constant_count + parameter_count());
    for (int k = 0; k < scope.constant_count; k++)
        all[k] = scope.constants[k];
    scope.constant_count += list_constants(session, NULL, all + scope.constant_count);
    scope.constant_count += list_constants(present, session, all + scope.constant_count);
    for (int k = 0; k < parameter_count(); k++)
        if (dataset_knows(dataset, parameter_info(k)->name))
            all[scope.constant_count++] = (FormulaConstant){
                parameter_info(k)->name, parameter_meaning(parameter_info(k), &session->settings)};
    scope.constants = all;
    return scope;
}
