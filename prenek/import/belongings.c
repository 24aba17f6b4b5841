#include "prenek/import/belongings.h"

#include <string.h>

#include "gui/append.h"
#include "prenek/import/notes.h"
#include "prenek/import/roster.h"
#include "prenek/material_names.h"
#include "session/forms.h"

static void take_names(Draft *draft, const Session *source, StringList *notes)
{
    Roster known = roster_of(draft);
    const char *name = NULL;
    for (int index = 0, group = 0; (name = next_material_name(source, &index, &group));) {
        const char *present = roster_name(&known, group);
        int other = 0;
        if (!present && !roster_find(&known, name, &other))
            draft_add_material_name(draft, group, name);
        else if (!present || strcmp(present, name) != 0)
            notes_add(notes,
                      "Warning: material %d is '%s' in %s, but here %d is '%s', which stays; "
                      "change it with 'material name'",
                      group, name, source->path, present ? group : other, present ? present : name);
    }
    roster_clear(&known);
}

/* Among the first `count` materials. */
static bool has_properties(const Session *session, int count, int group)
{
    for (int k = 0; k < count; k++)
        if (session->materials[k].group == group)
            return true;
    return false;
}

void belongings_take(Draft *draft, const Session *source, StringList *notes)
{
    take_names(draft, source, notes);
    const Session *own = draft->session;
    char *left = NULL;
    for (int k = 0; k < source->surface_count; k++)
        string_append(&left, ", the object '%s'", source->surfaces[k].name);
    for (int k = 0; k < source->form_count; k++) {
        const Form *form = &source->forms[k];
        if (!session_find_form(own, form->kind, form->name))
            string_append(&left, ", the %s '%s'", form_kind_name(form->kind), form->name);
    }
    for (int k = 0; k < source->material_count; k++) {
        const int group = source->materials[k].group;
        if (group != EVERY_GROUP && !has_properties(source, k, group) &&
            !has_properties(own, own->material_count, group))
            string_append(&left, ", the properties of material %d", group);
    }
    if (left)
        notes_add(notes,
                  "Warning: these parts of %s are not taken:%s; give them again, or copy the whole "
                  "session with 'new' or --from",
                  source->path, left + 1);
    free(left);
}
