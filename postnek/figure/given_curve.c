#include "postnek/figure/given_curve.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "gui/append.h"
#include "gui/lettering/tex.h"
#include "postnek/data/measurements.h"
#include "postnek/plots/page.h"
#include "postnek/quantities/columns.h"

static Formula *compile(const Post *post, Columns *columns, const char *text, const char *remedy,
                        Error *error)
{
    char *names = string_copy("");
    for (int k = 0; k < columns->tables->names.count; k++)
        string_append(&names, "%s ", columns->tables->names.items[k]);
    const FormulaScope scope =
        post->dataset ? post_constants(post) : interpreter_scope(post->interpreter);
    Formula *formula = columns_compile(
        columns, text, &(Vocabulary){.names = names, .remedy = remedy, .constants = &scope}, error);
    if (post->dataset)
        free((void *)scope.constants);
    free(names);
    return formula;
}

HeldCurve *curve_of_formula(Post *post, const char *text, const char *variable,
                            const double limits[2], Error *error)
{
    DataTable table = {0};
    string_list_add(&table.names, string_copy("x"));
    const bool named = *variable && !text_equal(variable, "x");
    if (named)
        string_list_add(&table.names, string_copy(variable));
    Columns columns = {.table_count = 1, .tables = &table};
    Formula *formula = compile(
        post, &columns, text,
        phrase_format("write the formula in x%s%s", named ? " or " : "", named ? variable : "")
            .text,
        error);
    data_table_clear(&table);
    if (!formula)
        return NULL;
    HeldCurve *curve = NEW(HeldCurve);
    curve->kind = CURVE_REFERENCE;
    curve->formula = formula;
    memcpy(curve->limits, limits, sizeof curve->limits);
    curve->path = curve->names[1] = phrase_format("%s", text);
    curve->parts[PART_RUN] = curve->titles[1] = page_escaped(text);
    curve->names[0] = phrase_format("%s", named ? variable : "x");
    curve->titles[0] = page_escaped(curve->names[0].text);
    return curve;
}

/* Measurements ----------------------------------------------------------------------------------
 */

static bool evaluate(const Post *post, const Measurements *measurements, const char *text,
                     double *values, Error *error)
{
    const DataTable *table = &measurements->table;
    const Phrase list = measurements_list_columns(measurements);
    Columns columns = {.table_count = 1, .tables = table};
    Formula *formula = compile(post, &columns, text, list.text, error);
    bool ok = formula ? columns.count > 0 || error_input(error, measurements->path, 0,
                                                         "has no column %s; %s", text, list.text)
                      : error_locate(error, measurements->path, 0);
    for (int slot = 0; ok && slot < columns.count; slot++)
        ok = measurements_check(measurements, columns.slots[slot], error);
    for (int row = 0; ok && row < table->row_count; row++) {
        FormulaInput input = {0};
        bool known = true;
        for (int slot = 0; slot < columns.count; slot++) {
            input.array[VARIABLE_PS1 + slot] = data_table_row(table, row) + columns.slots[slot];
            known = known && !isnan(*input.array[VARIABLE_PS1 + slot]);
        }
        values[row] = NAN;
        if (known)
            formula_evaluate(formula, &input, 1, &values[row]);
    }
    formula_destroy(formula);
    return ok;
}

static bool fill(const Post *post, const Measurements *measurements, const char *const *texts,
                 HeldCurve *curve, bool *by_formula, Error *error)
{
    const DataTable *table = &measurements->table;
    int columns[GIVEN_COLUMNS];
    for (int k = 0; k < GIVEN_COLUMNS; k++)
        columns[k] = texts[k] ? measurements_find(measurements, texts[k]) : COLUMN_NONE;
    for (int a = 0; a < 2; a++)
        columns[a] = texts[a] ? columns[a] : measurements_usual_column(measurements, columns[!a]);
    if (!texts[1] && texts[0] && columns[0] < 0) /* x is a formula, most likely of the first */
        columns[1] = measurements_usual_column(measurements, columns[1]);
    curve->count = table->row_count;
    for (int k = 0; k < GIVEN_COLUMNS; k++) {
        const int column = columns[k];
        if (!texts[k] && column < 0)
            continue;
        if (column == COLUMN_SEVERAL)
            return error_input(error, measurements->path, 0,
                               "'%s' fits more than one column; give its whole heading, or a "
                               "formula such as 1*[NAME] for a name; %s",
                               texts[k], measurements_list_columns(measurements).text);
        double *values = (k < 2 ? curve->values : curve->errors)[k % 2] =
            NEW_ARRAY(double, curve->count + 1);
        *by_formula |= column < 0;
        if (column < 0 ? !evaluate(post, measurements, texts[k], values, error)
                       : !measurements_check(measurements, column, error))
            return false;
        for (int row = 0; column >= 0 && row < curve->count; row++)
            values[row] = data_table_row(table, row)[column];
        Error bad;
        const char *heading = column < 0 ? texts[k] : measurements->columns[column].heading;
        if (k < 2) {
            curve->names[k] =
                phrase_format("%s", column < 0 ? texts[k] : table->names.items[column]);
            curve->titles[k] =
                tex_check(heading, &bad) ? phrase_format("%s", heading) : page_escaped(heading);
        }
    }
    return true;
}

/* Says which columns were taken if there was a choice, and how many rows were not. */
static bool report(const Post *post, const Measurements *measurements, const HeldCurve *curve,
                   bool chosen, Error *error)
{
    int points = 0, filled = 0;
    for (int row = 0; row < curve->count; row++)
        points += isfinite(curve->values[0][row]) && isfinite(curve->values[1][row]);
    for (int k = 0; k < measurements->table.names.count; k++)
        filled += measurements->columns[k].numbers > 0;
    if (points == 0)
        return error_input(error, measurements->path, 0,
                           "no row has a number for both %s and %s; choose others with x= and y=",
                           curve->names[0].text, curve->names[1].text);
    if (!chosen && filled > 2)
        post_remark(post,
                    phrase_format("%s: plotting %s against %s; x= and y= choose others",
                                  measurements->path, curve->names[1].text, curve->names[0].text)
                        .text);
    if (points < curve->count)
        post_remark(post, phrase_format(
                              "%s: %s or %s has no value in %d of the %d rows, which are left out",
                              measurements->path, curve->names[0].text, curve->names[1].text,
                              curve->count - points, curve->count)
                              .text);
    interpreter_remark(post->interpreter, measurements->doubt.text);
    return true;
}

HeldCurve *curve_of_file(Post *post, const char *path, const char *const columns[GIVEN_COLUMNS],
                         bool *by_formula, Error *error)
{
    Measurements *measurements = measurements_read(path, error);
    if (!measurements)
        return NULL;
    HeldCurve *curve = NEW(HeldCurve);
    const bool ok = fill(post, measurements, columns, curve, by_formula, error) &&
                    report(post, measurements, curve, columns[0] && columns[1], error);
    measurements_destroy(measurements);
    if (!ok) {
        held_curve_destroy(curve);
        return NULL;
    }
    char *stem = path_without_extension(path_name(path));
    curve->kind = CURVE_MEASURED;
    curve->path = phrase_format("%s", path);
    curve->parts[PART_RUN] = page_escaped(stem);
    curve->parts[PART_QUANTITY] = curve->titles[1];
    free(stem);
    return curve;
}
