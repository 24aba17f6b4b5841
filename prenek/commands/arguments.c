#include "prenek/commands/arguments.h"

#include <string.h>

#include "base/text_number.h"
#include "prenek/blocks.h"
#include "session/field_table.h"
#include "session/values.h"

static bool begins_assignment(const char *text)
{
    const size_t length = text_name_length(text);
    const char *sign = text_skip_blanks(text + length);
    return length > 0 && sign[0] == '=' && sign[1] != '=';
}

StringList split_list(const char *text, bool assignments)
{
    StringList items = {0};
    int depth = 0;
    for (const char *start = text_skip_blanks(text), *at = start;; at++) {
        depth += (*at == '(') - (*at == ')');
        /* In "IF (X > 0) UX = 1" the name does not begin a new item. */
        const bool next = assignments && text_is_blank(*at) && begins_assignment(at + 1) &&
                          begins_assignment(start);
        if (*at && (depth > 0 || (*at != ',' && !next)))
            continue;
        if (at > start || *at == ',')
            string_list_add(&items, text_trimmed_copy(start, (size_t)(at - start)));
        if (!*at)
            return items;
        start = text_skip_blanks(at + 1);
        at = start - 1;
    }
}

StringList read_list(const Call *call, int first)
{
    char *text = call_rest(call, first);
    const StringList items = split_list(text, true);
    free(text);
    return items;
}

int read_point(const Call *call, const char *word, Vector *point, Error *error)
{
    if (!word)
        return 2;
    StringList items = split_list(word + (*word == '@'), false);
    int count = items.count;
    if (count < 2 || count > 3)
        count = error_input(error, NULL, 0,
                            "'%s' is not a point; write X,Y or X,Y,Z with no blanks", word);
    for (int k = 0; k < count; k++)
        if (!interpreter_evaluate(call->interpreter, items.items[k], &point->x[k], error))
            count = 0;
    string_list_clear(&items);
    return count;
}

static bool add_stretch(const Call *call, char *item, bool first, GridLines *grid_lines,
                        Error *error)
{
    double numbers[3] = {0, first ? 0 : 1, 1}; /* end, count, ratio */
    int count = 0;
    for (int k = 0; item; k++) {
        char *colon = k < 2 && !first ? strchr(item, ':') : NULL;
        if (colon)
            *colon++ = '\0';
        if (!interpreter_evaluate(call->interpreter, item, &numbers[k], error))
            return false;
        item = colon;
    }
    if (!first && (!text_whole_number(numbers[1], &count) || count < 1 || !(numbers[2] > 0)))
        return error_input(error, NULL, 0,
                           "%g elements with a ratio of %g will not do; give a whole number from "
                           "1, and a positive ratio",
                           numbers[1], numbers[2]);
    if (!cells_check_count((double)grid_lines->count + count, error))
        return false;
    grid_lines_extend(grid_lines, numbers[0], count, numbers[2]);
    for (int k = grid_lines->count - count; k < grid_lines->count; k++)
        if (!(grid_lines->at[k + 1] - grid_lines->at[k] > 1e-12 * fabs(grid_lines->at[k])) ||
            fabs(grid_lines->at[k]) + fabs(numbers[0]) > 1e50)
            return error_input(
                error, NULL, 0,
                "the grid lines do not rise from %g to %g; put them in order, with a "
                "moderate ratio",
                grid_lines->at[grid_lines->count - count], numbers[0]);
    return true;
}

bool read_grid_lines(const Call *call, const char *word, GridLines *grid_lines, Error *error)
{
    StringList items = split_list(word, false);
    bool read =
        (items.count >= 2 && !strchr(items.items[0], ':')) ||
        error_input(error, NULL, 0,
                    "'%s' is not a list of grid lines; write START,END:COUNT as in 0,1:4, or "
                    "list them as in 0,0.2,1",
                    word);
    for (int k = 0; read && k < items.count; k++)
        read = add_stretch(call, items.items[k], k == 0, grid_lines, error);
    string_list_clear(&items);
    return read;
}

bool read_fraction(const Call *call, int index, double *fraction, Error *error)
{
    return call_number(call, index, fraction, error) &&
           ((*fraction >= 1e-6 && *fraction <= 1 - 1e-6) ||
            error_input(error, NULL, 0, "%s: %g will not do; give a fraction between 0 and 1",
                        call->command->name, *fraction));
}

/* Unicode's blanks other than the plain one, and what shows as nothing. */
static bool is_unseen(uint32_t c)
{
    return c < ' ' || (c >= 0x7F && c <= 0xA0) || c == 0x1680 || (c >= 0x2000 && c <= 0x200B) ||
           c == 0x2028 || c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000 || c == 0xFEFF;
}

bool check_name(const char *name, const char *what, Error *error)
{
    bool plain = !*name || (*name != ' ' && name[strlen(name) - 1] != ' ');
    for (const char *at = name; plain && *at;)
        plain = !is_unseen(text_next_character(&at));
    return plain || error_input(error, NULL, 0,
                                "'%s' cannot name %s: it has a character that does not show, or a "
                                "blank at an end; type it again",
                                name, what);
}

bool check_names_differ(const char *name, const char *old, const char *what, Error *error)
{
    int k = 0;
    while (name[k] && (text_upper(name[k]) == text_upper(old[k]) ||
                       (old[k] && strchr(" _", name[k]) && strchr(" _", old[k]))))
        k++;
    return name[k] || old[k] || strcmp(name, old) == 0 ||
           error_input(error, NULL, 0,
                       "'%s' is too like the %s '%s'; choose another name, or spell it the same",
                       name, what, old);
}

bool read_field(const Call *call, const char *word, int *field, Error *error)
{
    const int count = draft_field_count(draft_of(call));
    char name[FIELD_NAME_SIZE];
    for (int k = 0; word && k < count; k++)
        if (text_equal(word, field_name(k, name))) {
            *field = k;
            return true;
        }
    if (!word)
        return true;
    return error_input(error, NULL, 0, "there is no field '%s'; use velocity, temperature%s%s",
                       word, count > FIELD_SCALAR ? " or scalar1 to " : ", or add scalars first",
                       count > FIELD_SCALAR ? field_name(count - 1, name) : "");
}

char *bind_variables(const Call *call, const char *text)
{
    const FormulaScope scope = interpreter_scope(call->interpreter);
    char *bound = NEW_ARRAY(char, (NUMBER_TEXT_SIZE + 2) * strlen(text) + 1), *out = bound;
    while (*text) {
        double number = 0;
        const size_t name = text_name_length(text);
        const char *end = text_is_digit(*text) ? text_scan_number(text, &number) : text + name;
        end = end && end > text ? end : text + 1;
        int k = *text_skip_blanks(end) == '(' || begins_assignment(text) ? scope.constant_count : 0;
        while (k < scope.constant_count && !text_span_equal(text, name, scope.constants[k].name))
            k++;
        char digits[NUMBER_TEXT_SIZE];
        if (k == scope.constant_count)
            out = stpncpy(out, text, (size_t)(end - text));
        else if (scope.constants[k].value < 0)
            out += sprintf(out, "(%s)", text_format_number(digits, scope.constants[k].value));
        else
            out = stpcpy(out, text_format_number(digits, scope.constants[k].value));
        text = end;
    }
    return bound;
}

bool read_value(const Call *call, const char *name, const char *text, VariableSet variables,
                Value *value, Error *error)
{
    const Session *session = draft_of(call)->session;
    const VariableSet scalars = VARIABLES_SCALAR & ~VARIABLE_BIT(VARIABLE_TEMP);
    variables &=
        ~scalars | field_table_scalar_variables(session->field_table); /* not those it lacks */
    char target[FORMULA_NAME_SIZE], *bound = bind_variables(call, text);
    char *statement = begins_assignment(bound)
                          ? string_format("%s = %s", name, text_skip_blanks(strchr(bound, '=') + 1))
                      : formula_target(bound, target) ? string_copy(bound)
                                                      : string_format("%s = %s", name, bound);
    free(bound);
    *value = (Value){0};
    Formula *formula = formula_compile(statement, &(FormulaScope){0}, error);
    if (formula && formula_is_constant(formula, &value->number)) {
        formula_destroy(formula);
        free(statement);
        return isfinite(value->number) ||
               error_input(error, NULL, 0, "'%s' has no finite value; check the expression", text);
    }
    formula_destroy(formula);
    formula = session_compile(session, &(Value){.statement = statement}, variables,
                              session->constant_count, error);
    if (!formula) {
        free(statement);
        return error_drop_origin(error, session->path);
    }
    formula_destroy(formula);
    value->statement = statement;
    return true;
}

void value_make_statement(Value *value, const char *name)
{
    char digits[NUMBER_TEXT_SIZE];
    if (!value->statement)
        *value = (Value){
            .statement = string_format("%s = %s", name, text_format_number(digits, value->number))};
}

void list_remove(void *list, int *count, int index, size_t size)
{
    char *item = (char *)list + (size_t)index * size;
    memmove(item, item + size, (size_t)(--*count - index) * size);
}

bool read_which(const Call *call, int count, int *first, int *end, Error *error)
{
    *first = 0;
    *end = count;
    if (text_equal(call->words[0], "all"))
        return true;
    if (count == 0)
        return error_input(error, NULL, 0, "%s: there is none; 'options' lists them",
                           call->command->name);
    if (!call_integer(call, 0, 1, count, end, error))
        return false;
    *first = *end - 1;
    return true;
}
