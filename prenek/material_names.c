#include "prenek/material_names.h"

#include <limits.h>
#include <string.h>

#include "base/text.h"
#include "session/conditions.h"

static const char material_comment[] = "# material ";

/* The name in a comment "# material GROUP: NAME", or NULL for any other comment. */
static const char *named_material(const char *comment, int *group)
{
    if (strncmp(comment, material_comment, strlen(material_comment)) != 0)
        return NULL;
    const char *digits = text_skip_blanks(comment + strlen(material_comment));
    const char *at = digits + (*digits == '-');
    int number = 0;
    for (; text_is_digit(*at) && number < INT_MAX / 10; at++)
        number = 10 * number + (*at - '0');
    if (*at != ':' || !text_is_digit(at[-1]))
        return NULL;
    *group = *digits == '-' ? -number : number;
    return text_skip_blanks(at + 1);
}

const char *draft_material_name(const Draft *draft, int group)
{
    const StringList *comments = &draft->session->record->comments;
    for (int k = 0, its = 0; k < comments->count; k++) {
        const char *name = named_material(comments->items[k], &its);
        if (name && its == group)
            return name;
    }
    return NULL;
}

bool draft_find_material(const Draft *draft, const char *name, int *group)
{
    const StringList *comments = &draft->session->record->comments;
    bool found = false;
    for (int k = 0, its = 0; k < comments->count; k++) {
        const char *known = named_material(comments->items[k], &its);
        if (!known || !text_equal(known, name))
            continue;
        const bool exact = strcmp(known, name) == 0;
        *group = exact || !found ? its : *group;
        found = true;
        if (exact)
            break;
    }
    return found;
}

const char *next_material_name(const Session *session, int *index, int *group)
{
    const StringList *comments = &session->record->comments;
    const char *name = NULL;
    while (!name && *index < comments->count)
        name = named_material(comments->items[(*index)++], group);
    return name;
}

void draft_add_material_name(Draft *draft, int group, const char *name)
{
    char *comment = string_format("%s%d: %s", material_comment, group, name);
    draft_insert(draft, LIST_COMMENTS, draft->session->record->comments.count,
                 (const void *)&comment);
}

/* `name` may lie in a comment that goes, since the edit keeps that for undo. */
void draft_name_material(Draft *draft, int group, const char *name)
{
    const StringList *comments = &draft->session->record->comments;
    for (int k = comments->count - 1, its = 0; k >= 0; k--) {
        const char *known = named_material(comments->items[k], &its);
        if (known && (its == group || same_text(known, name)))
            draft_remove(draft, LIST_COMMENTS, k);
    }
    if (name)
        draft_add_material_name(draft, group, name);
}
