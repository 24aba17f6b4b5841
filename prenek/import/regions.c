#include "prenek/import/regions.h"

/* The next group beyond `last`, in the direction of `step`, that has no name. */
static int next_group(const Draft *draft, int *last, int step)
{
    do
        *last += step;
    while (draft_material_name(draft, *last));
    return *last;
}

/* Materials are known by their names in either letter case. */
static Phrase distinct_name(NameTable *taken, const char *given, StringList *notes)
{
    Phrase name = phrase_format("%s", given);
    for (int suffix = 2;; suffix++) {
        Phrase upper = name;
        for (char *at = upper.text; *at; at++)
            *at = text_upper(*at);
        const bool is_new = name_table_claim(taken, upper.text);
        if (is_new && suffix > 2)
            notes_add(notes,
                      "Warning: the region '%s' is now '%s', as another has that name but for its "
                      "capitals; give them names that differ in more",
                      given, name.text);
        if (is_new)
            return name;
        name = phrase_format("%.900s_%d", given, suffix);
    }
}

void regions_assign(Draft *draft, const Soup *soup, int first)
{
    Cells *cells = draft->cells;
    int *groups = NEW_ARRAY(int, soup->group_count + 1), used = 0, lowest = 0, highest = 0;
    bool *present = NEW_ARRAY(bool, soup->group_count + 1);
    for (int k = 0; k < first; k++) {
        const int group = cells->items[k].element.group;
        lowest = group < lowest ? group : lowest;
        highest = group > highest ? group : highest;
    }
    for (int k = first; k < cells->count; k++) {
        used += !present[cells->items[k].element.group];
        present[cells->items[k].element.group] = true;
    }
    NameTable taken = {0};
    bool has_first = present[0];
    for (int label = 0; label < soup->group_count; label++) {
        if (!present[label + 1])
            continue;
        const Phrase name = distinct_name(&taken, soup->groups[label].name, soup->notes);
        int *group = &groups[label + 1];
        if (draft_find_material(draft, name.text, group)) {
            has_first |= *group == 0;
            continue;
        }
        const bool solid = used + first > 1 && text_find(name.text, "solid");
        *group = !solid && !has_first                      ? 0
                 : solid || !draft->session->settings.flow ? next_group(draft, &highest, 1)
                                                           : next_group(draft, &lowest, -1);
        has_first |= !solid;
        draft_name_material(draft, *group, name.text);
    }
    for (int k = first; k < cells->count; k++) {
        Cell *cell = cells_relabel(cells, k);
        cell->element.group = groups[cell->element.group];
        cell->solid = cell->element.group > 0;
    }
    name_table_clear(&taken);
    free(present);
    free(groups);
}
