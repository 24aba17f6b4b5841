/* Reading a boundary condition: its kind and its values. */
#include <string.h>

#include "gui/answer.h"
#include "models/descriptions.h"
#include "prenek/commands/arguments.h"
#include "session/field_table.h"

/* Menu words are the same whatever stands between their letters: "VELOCITY (LOCAL)" or
 * velocity-local. */
static bool same_letters(const char *a, size_t length, const char *b)
{
    for (const char *end = a + length;; a++, b++) {
        while (a < end && !text_is_letter(*a))
            a++;
        while (*b && !text_is_letter(*b))
            b++;
        if (a == end || !*b || text_upper(*a) != text_upper(*b))
            return a == end && !*b;
    }
}

const BoundaryInfo *condition_kind_named(const char *word, size_t length, int field)
{
    const BoundaryInfo *info = NULL;
    for (int k = 0; (info = boundary_kind_at(model_descriptions(), k)); k++)
        if ((field < 0 || (field == FIELD_VELOCITY ? info->fluid : info->thermal)) &&
            (same_letters(word, length, info->menu) || same_letters(word, length, info->name) ||
             same_letters(word, length, info->letters)))
            return info;
    if (field <= FIELD_VELOCITY && text_span_equal(word, length, "displacement"))
        return boundary_info(BOUNDARY_VELOCITY);
    return text_span_equal(word, length, "none") ? boundary_info(BOUNDARY_INTERIOR) : NULL;
}

bool refuse_condition_kind(const char *word, size_t length, int field, Error *error)
{
    char *name = text_trimmed_copy(word, length), its[FIELD_NAME_SIZE];
    Suggestion suggestion = {.word = name};
    error_input(error, NULL, 0, "'%s' is not a boundary condition%s%s (there are", name,
                field < 0 ? "" : " of the ", field < 0 ? "" : field_name(field, its));
    const BoundaryInfo *info = NULL;
    for (int kind = BOUNDARY_PERIODIC; (info = boundary_kind_at(model_descriptions(), kind));
         kind++) {
        const char *menu = info->menu;
        if (condition_kind_named(menu, strlen(menu), field) != info)
            continue;
        error_append(error, "%s %s", kind > BOUNDARY_PERIODIC ? "," : "", menu);
        suggestion_consider(&suggestion, menu, strlen(menu));
    }
    error_append(error, ")");
    suggestion_append(&suggestion, "choose one of them", error);
    free(name);
    return false;
}

static bool read_one_value(const Call *call, const char *item, int position, int field,
                           Condition *condition, Error *error)
{
    const BoundaryInfo *info = condition_info(condition);
    const int count = boundary_values_used(condition_info(condition), field, 3);
    char name[FORMULA_NAME_SIZE];
    const int index = formula_target(item, name)
                          ? boundary_value_index(condition_info(condition), name)
                          : position;
    if (index < 0 || index >= count) {
        error_input(error, NULL, 0, "%s has no place for '%s'; it takes%s", info->menu, item,
                    count ? "" : " no values");
        for (int k = 0; k < count; k++)
            error_append(error, "%s %s", k ? "," : "", info->variables[k]);
        return false;
    }
    free(condition->values[index].statement);
    return read_value(call, info->variables[index], *item ? item : "0",
                      ~(VARIABLE_BIT(VARIABLE_SI2) | VARIABLE_BIT(VARIABLE_SI3)),
                      &condition->values[index], error);
}

/* In 2-D, "1,5, 0" is likelier 1.5 and 0 than three values. */
static bool check_commas(const char *values, Error *error)
{
    for (const char *at = values; *at && strstr(values, ", "); at++)
        if (may_be_decimal_comma(values, at))
            return error_input(error, NULL, 0,
                               "'%s' has more values than this problem takes; write a decimal "
                               "point, as in 1.5",
                               values);
    return true;
}

const Condition *read_condition(const Call *call, const BoundaryInfo *info, int field,
                                const char *values, Error *error)
{
    Condition condition = condition_of_kind(info);
    /* Lower-case letters with no statement, whose values the user file gives. */
    if (boundary_value_count(info) > 0 && text_equal(values, "user routine")) {
        condition.computed = true;
        return cells_keep_condition(draft_of(call)->cells, &condition);
    }
    StringList items = split_list(values, true);
    const int needed = info->fluid && !condition.own ? condition.kind == BOUNDARY_VELOCITY
                                                     : boundary_value_count(info);
    bool read = items.count >= needed;
    if (!read)
        error_input(error, NULL, 0, "%s needs more values; give %s%s%s", info->menu,
                    info->variables[0], info->variables[1] ? "," : "",
                    info->variables[1] ? info->variables[1] : "");
    const Draft *draft = draft_of(call);
    if (read && items.count > boundary_values_used(
                                  info, field, draft_dim(draft) + draft->session->settings.swirl))
        read = check_commas(values, error);
    for (int k = 0; read && k < items.count; k++)
        read = read_one_value(call, items.items[k], k, field, &condition, error);
    string_list_clear(&items);
    const int planar = boundary_values_used(info, field, 2);
    if (read && draft_dim(draft_of(call)) == 2 && !draft_of(call)->session->settings.axisymmetric &&
        planar < boundary_values_used(info, field, 3) &&
        (condition.values[planar].statement || condition.values[planar].number != 0))
        read =
            error_input(error, NULL, 0, "a 2-D problem has no %s; leave it out, or extrude first",
                        info->variables[planar]);
    condition.computed = condition_has_statements(&condition);
    for (int k = 0; condition.computed && k < boundary_value_count(info); k++)
        if (condition.values[k].number != 0 ||
            k < boundary_values_used(info, field, draft_dim(draft_of(call))))
            value_make_statement(&condition.values[k], info->variables[k]);
    const Condition *kept = read ? cells_keep_condition(draft_of(call)->cells, &condition) : NULL;
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        free(condition.values[k].statement);
    return kept;
}
