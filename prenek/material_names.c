/* The names of a draft's material groups. */
#include <string.h>

#include "base/text_number.h"
#include "prenek/draft.h"

static const char material_comment[] = "# material ";

/* The name in a comment "# material GROUP: NAME", or NULL for any other comment. */
static const char *named_material(const char *comment, int *group)
{
    double number = 0;
    const char *end = text_starts_with(comment, material_comment)
                          ? text_scan_number(comment + strlen(material_comment), &number)
                          : NULL;
    return end && *end == ':' && text_whole_number(number, group) ? text_skip_blanks(end + 1)
                                                                  : NULL;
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
    for (int k = 0; k < comments->count; k++) {
        const char *known = named_material(comments->items[k], group);
        if (known && text_equal(known, name))
            return true;
    }
    return false;
}

void draft_name_material(Draft *draft, int group, const char *name)
{
    char *comment = name ? string_format("%s%d: %s", material_comment, group, name) : NULL;
    StringList *comments = &draft->session->record->comments, others = {0};
    for (int k = 0, its = 0; k < comments->count; k++) {
        const char *known = named_material(comments->items[k], &its);
        if (!known || (its != group && !(name && text_equal(known, name))))
            string_list_add(&others, string_copy(comments->items[k]));
    }
    if (comment)
        string_list_add(&others, comment);
    string_list_clear(comments);
    *comments = others;
}
