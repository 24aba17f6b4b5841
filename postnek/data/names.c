#include "postnek/data/names.h"

#include <string.h>

#include "base/memory.h"
#include "base/phrase.h"
#include "base/text.h"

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

static void add_once(StringList *words, const char *word)
{
    for (int k = 0; word && k < words->count; k++)
        if (text_equal(words->items[k], word))
            return;
    if (word)
        string_list_add(words, string_copy(word));
}

static void add_boundaries(const Session *session, StringList *names)
{
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++)
        for (int k = 0; k < session->fields[field].condition_count; k++)
            add_once(names, session->fields[field].conditions[k].name);
    for (int k = 0; k < session->surface_count; k++)
        add_once(names, session->surfaces[k].name);
}

void dataset_boundary_names(const Dataset *dataset, StringList *names)
{
    add_boundaries(dataset->session, names);
    if (dataset->present != dataset->session &&
        dataset->present->mesh->element_count == dataset->snapshot->element_count)
        add_boundaries(dataset->present, names);
}
