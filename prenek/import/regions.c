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

static bool is_in_loose_body(const Soup *soup, const Piece *piece)
{
    return piece_dim(piece) == soup->dim && piece->label < 0 && piece->entity != 0 && !piece->ghost;
}

void regions_label_bodies(Soup *soup, Bodies bodies)
{
    KeyedList tags = {0};
    for (int k = 0; k < soup->piece_count; k++)
        if (is_in_loose_body(soup, &soup->pieces[k]))
            keyed_add(&tags, soup->pieces[k].entity, k);
    keyed_sort(&tags);
    int count = 0;
    for (size_t k = 0; k < tags.count; k++)
        count += k == 0 || tags.items[k].key != tags.items[k - 1].key;
    const char *kind = soup->dim == 3 ? "volume" : "surface";
    if (count > 1 && bodies == BODIES_JOINED)
        notes_add(soup->notes,
                  "Joined %s that are in no physical group into one region; if one is a solid, "
                  "import with bodies=apart",
                  counted(count, kind).text);
    int label = -1;
    for (size_t k = 0; count > 1 && bodies == BODIES_APART && k < tags.count; k++) {
        Piece *piece = &soup->pieces[tags.items[k].value];
        if (k == 0 || tags.items[k].key != tags.items[k - 1].key) /* the blank: no user's name */
            label = soup_label(soup, soup->dim, phrase_format(" %s%d", kind, piece->entity).text);
        piece->label = label;
    }
    free(tags.items);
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

static int free_group(const Draft *draft, int minimum)
{
    Roster known = roster_of(draft);
    int group = minimum, other = 0; /* a number that is a region's name would stand for that */
    while (roster_name(&known, group) ||
           roster_find(&known, phrase_format("%d", group).text, &other))
        group++;
    roster_clear(&known);
    return group;
}

int regions_free_solid(const Draft *draft)
{
    int highest = 0;
    for (int k = 0; k < draft->cells->count; k++) {
        const int group = draft->cells->items[k].element.group;
        highest = group > highest ? group : highest;
    }
    return free_group(draft, highest < MAX_CELLS ? highest + 1 : 1);
}

Phrase regions_solid_command(const Draft *draft, const char *name, int minimum)
{
    char *command = string_format("material assign %d", free_group(draft, minimum));
    string_append_word(&command, name);
    const Phrase phrase = phrase_format("%s", command);
    free(command);
    return phrase;
}
