#include "prenek/import/roster.h"

#include "prenek/material_names.h"

Roster roster_of(const Draft *draft)
{
    const int maximum = draft->session->record->comments.count;
    Roster roster = {.names = NEW_ARRAY(const char *, maximum), .groups = NEW_ARRAY(int, maximum)};
    const char *name = NULL;
    for (int index = 0, group = 0; (name = next_material_name(draft->session, &index, &group));) {
        if (name_table_claim(&roster.numbers, phrase_format("%d", group).text))
            roster.names[roster.numbers.count - 1] = name;
        if (name_table_claim(&roster.spellings, name))
            roster.groups[roster.spellings.count - 1] = group;
    }
    return roster;
}

void roster_clear(Roster *roster)
{
    name_table_clear(&roster->numbers);
    name_table_clear(&roster->spellings);
    free((void *)roster->names);
    free(roster->groups);
}

const char *roster_name(const Roster *roster, int group)
{
    const int index = name_table_find(&roster->numbers, phrase_format("%d", group).text);
    return index < 0 ? NULL : roster->names[index];
}

bool roster_find(const Roster *roster, const char *name, int *group)
{
    const int index = name_table_find(&roster->spellings, name);
    if (index >= 0)
        *group = roster->groups[index];
    return index >= 0;
}
