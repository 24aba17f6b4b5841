#include "postnek/quantities/columns.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"

typedef struct {
    Columns *columns;
    const Vocabulary *others;
    const char *text;
    bool takes_bare;  /* names that a formula would not read as one */
    const char *bare; /* the last such that it took from within the text, or NULL */
} Reading;

bool columns_select(Columns *columns, const char *name, Meaning *meaning, Error *error)
{
    const DataTable *table = NULL;
    int column = COLUMN_NONE;
    for (int k = 0; k < columns->table_count; k++) {
        const DataTable *trial = &columns->tables[k];
        const int found =
            !columns->table || columns->table == trial ? data_table_find(trial, name) : COLUMN_NONE;
        const bool exact = found >= 0 && strcmp(trial->names.items[found], name) == 0;
        if (column == COLUMN_NONE || exact) {
            table = trial;
            column = found;
        }
        if (exact)
            break;
    }
    if (column == COLUMN_SEVERAL)
        return error_input(error, NULL, 0,
                           "'%s' fits more than one column; write its capitals as the heading "
                           "has them, or give the columns different names",
                           name);
    if (column == COLUMN_NONE)
        return true;
    if (columns->count == MAX_SLOTS)
        return error_input(error, NULL, 0, "the formula names over %d columns; use fewer",
                           MAX_SLOTS);
    columns->table = table;
    columns->slots[columns->count] = column;
    meaning->slot = columns->count++;
    return true;
}

static bool resolve(void *context, const char *name, const char *argument, Meaning *meaning,
                    Error *error)
{
    const Reading *reading = context;
    const Vocabulary *others = reading->others;
    const bool shared = others->resolve && text_equal(name, "time"); /* by all histories */
    return (argument || shared || columns_select(reading->columns, name, meaning, error)) &&
           (meaning->slot >= 0 || !others->resolve ||
            others->resolve(others->context, name, argument, meaning, error));
}

static bool ends_name(char next)
{
    return !text_is_letter(next) && !text_is_digit(next) && next != '_' &&
           (unsigned char)next < 128;
}

/* The longest name of a column at the start of `at`, and before a ']' if `bracketed`; or NULL. */
static const char *longest_name(const Columns *columns, const char *at, bool bracketed)
{
    const char *longest = NULL;
    for (const DataTable *table = columns->tables; table < columns->tables + columns->table_count;
         table++)
        for (int k = 0; k < table->names.count; k++) {
            const char *name = table->names.items[k];
            const size_t length = strlen(name);
            if (length > (longest ? strlen(longest) : 0) && text_starts_with(at, name) &&
                (bracketed ? at[length] == ']' : ends_name(at[length])))
                longest = name;
        }
    return longest;
}

static Spelling spell(void *context, const char *at)
{
    Reading *reading = context;
    const char *name = longest_name(reading->columns, at, false);
    if (name && at == reading->text && !at[strlen(name)])
        return (Spelling){strlen(name), 0};
    if (*at == '[') {
        const char *inner = longest_name(reading->columns, at + 1, true), *close = strchr(at, ']');
        if (inner || close)
            return (Spelling){inner ? strlen(inner) : (size_t)(close - at - 1), 1};
    }
    if (!name || !reading->takes_bare || strlen(name) <= expression_name_length(at))
        return (Spelling){0};
    reading->bare = name;
    return (Spelling){strlen(name), 0};
}

static Formula *compile(Reading *reading, Error *error)
{
    Vocabulary vocabulary = *reading->others;
    vocabulary.context = reading;
    vocabulary.resolve = resolve;
    vocabulary.spell = spell;
    return expression_compile(reading->text, &vocabulary, error);
}

Formula *columns_compile(Columns *columns, const char *text, const Vocabulary *others, Error *error)
{
    const Columns before = *columns;
    Reading reading = {columns, others, text, true, NULL};
    Formula *formula = compile(&reading, error);
    if (!formula || !reading.bare)
        return formula;
    const Columns after = *columns;
    *columns = before;
    Error unreadable;
    Formula *other = compile(&(Reading){columns, others, text, false, NULL}, &unreadable);
    *columns = after;
    if (!other)
        return formula;
    formula_destroy(other);
    formula_destroy(formula);
    error_input(error, NULL, 0,
                "in '%s': %s is a column, but can be read as a formula too; write [%s] for the "
                "column, or put brackets round the names within it",
                text, reading.bare, reading.bare);
    return NULL;
}
