#include "prenek/import/regions.h"

#include "gui/append.h"
#include "prenek/import/roster.h"
#include "prenek/material_names.h"

/* The next group beyond `last`, in the direction of `step`, that has no name. */
static int next_group(const Roster *known, int *last, int step)
{
    do
        *last += step;
    while (roster_name(known, *last));
    return *last;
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
    Roster known = roster_of(draft);
    bool has_first = present[0];
    for (int label = 0; label < soup->group_count; label++) {
        if (!present[label + 1])
            continue;
        const char *name = soup->groups[label].name;
        int *group = &groups[label + 1];
        if (roster_find(&known, name, group)) {
            has_first |= *group == 0;
            continue;
        }
        const bool solid = used + first > 1 && text_find(name, "solid");
        *group = !solid && !has_first                      ? 0
                 : solid || !draft->session->settings.flow ? next_group(&known, &highest, 1)
                                                           : next_group(&known, &lowest, -1);
        has_first |= !solid;
        (*group == 0 ? draft_name_material : draft_add_material_name)(draft, *group, name);
    }
    for (int k = first; k < cells->count; k++)
        cells_set_group(cells, k, groups[cells->items[k].element.group]);
    roster_clear(&known);
    free(present);
    free(groups);
}

Phrase regions_solid_command(const Draft *draft, const char *name, int minimum)
{
    Roster known = roster_of(draft);
    int group = minimum, other = 0; /* a number that is a region's name would stand for that */
    while (roster_name(&known, group) ||
           roster_find(&known, phrase_format("%d", group).text, &other))
        group++;
    roster_clear(&known);
    char *command = string_format("material assign %d", group);
    string_append_word(&command, name);
    const Phrase phrase = phrase_format("%s", command);
    free(command);
    return phrase;
}
