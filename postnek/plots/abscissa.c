#include "postnek/plots/abscissa.h"

#include "base/memory.h"
#include "base/text.h"
#include "postnek/quantities/catalogue.h"
#include "postnek/quantities/compile.h"

bool abscissa_open(Post *post, const char *text, Abscissa *abscissa, Error *error)
{
    *abscissa = (Abscissa){.text = text};
    if (!*text)
        return true;
    const FormulaScope scope = post_constants(post);
    const Givens givens = {"distance angle radius", abscissa->givens, &abscissa->used};
    abscissa->quantity = quantity_create_given(post->dataset, text, &scope, &givens, error);
    free((void *)scope.constants);
    if (!abscissa->quantity)
        return error_append(error, "\nTo plot against the distance, use 'against auto'");
    return !quantity_is_constant(abscissa->quantity) ||
           error_input(
               error, NULL, 0,
               "'%s' is the same all along a profile; if a constant hides distance, angle or "
               "radius, write that with brackets, as in radius()",
               text);
}

void abscissa_close(Abscissa *abscissa)
{
    quantity_destroy(abscissa->quantity);
    free(abscissa->values);
}

bool abscissa_uses(const Abscissa *abscissa, int given)
{
    return abscissa->used >> given & 1;
}

bool abscissa_is(const Abscissa *abscissa, int given)
{
    return text_equal(abscissa->text, phrase_choice("distance|angle|radius", given).text);
}

void abscissa_add(Abscissa *abscissa, double value)
{
    abscissa->values = memory_grow(abscissa->values, (size_t)abscissa->count, sizeof value);
    abscissa->values[abscissa->count++] = isfinite(value) ? value : NAN;
}

bool abscissa_apply(const Abscissa *abscissa, Chart *chart, Error *error)
{
    if (!abscissa->quantity)
        return true;
    DataTable old = chart->table, *table = &chart->table;
    int twin = data_table_find(&old, abscissa->text);
    twin = twin < chart->first_curve ? twin : COLUMN_NONE;
    *table = (DataTable){0};
    string_list_add(&table->names, string_copy(abscissa->text));
    for (int k = 0; k < old.names.count; k++)
        if (k != twin)
            string_list_add(&table->names, string_copy(old.names.items[k]));
    bool any = false;
    double largest = 0;
    for (int k = 0; k < old.row_count; k++)
        largest = fmax(largest, fabs(abscissa->values[k]));
    for (int k = 0; k < old.row_count; k++) {
        double *row = data_table_add_row(table);
        /* The rounding of a 0 would stretch a logarithmic axis. */
        row[0] = fabs(abscissa->values[k]) < 1e-12 * largest ? 0 : abscissa->values[k];
        any = any || !isnan(row[0]);
        for (int from = 0, to = 1; from < old.names.count; from++)
            if (from != twin)
                row[to++] = isnan(row[0]) && from >= chart->first_curve
                                ? NAN
                                : data_table_row(&old, k)[from];
    }
    chart->first_curve += twin < 0;
    data_table_clear(&old);
    const NamedQuantity *named = catalogue_find(abscissa->text);
    if (abscissa_is(abscissa, GIVEN_ANGLE))
        chart->x_title = phrase_format("Angle (degrees)");
    else if (abscissa_is(abscissa, GIVEN_RADIUS))
        chart->x_title = phrase_format("Radius");
    else if (!abscissa_is(abscissa, GIVEN_DISTANCE))
        chart->x_title = phrase_format("%s", named && named->label ? named->label : abscissa->text);
    return any || error_input(error, NULL, 0,
                              "'%s' has no value along this profile; plot against something else",
                              abscissa->text);
}
