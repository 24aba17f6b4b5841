#include "session/check/column_names.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"
#include "session/forms.h"

typedef enum { BY_POINT, BY_PROBE, BY_OBJECT, BY_OUTLET, BY_INFLOW, BY_BOUNDARY } Role;

typedef struct {
    Role role;
    const char *name;
    char *stem;
    long line;
} Use;

typedef struct {
    int count;
    Use *items; /* [count] */
} Uses;

/* Takes over `stem`. With no name, that is the name too. */
static void add_use(Uses *uses, Role role, const char *name, char *stem, long line)
{
    uses->items = memory_grow(uses->items, (size_t)uses->count, sizeof(Use));
    uses->items[uses->count] = (Use){role, name ? name : stem, NULL, line};
    uses->items[uses->count++].stem = stem;
}

static Uses list_uses(const Session *session, const Objects *objects)
{
    Uses uses = {0};
    for (int k = 0; k < session->history_count; k++)
        if (session->history[k].kind == HISTORY_NODE)
            add_use(&uses, BY_POINT, NULL, string_format("point%d", k + 1),
                    session->history[k].line);
    for (int k = 0; k < session->probe_count; k++)
        add_use(&uses, BY_PROBE, NULL, string_copy(session->probes[k].name),
                session->probes[k].line);
    for (const Object *each = objects->items; each < objects->items + objects->count; each++)
        add_use(&uses, BY_OBJECT, each->surface, string_copy(each->name), each->line);
    for (const Form *each = session->forms; each < session->forms + session->form_count; each++)
        if (each->kind != FORM_TABLE)
            add_use(&uses, each->kind == FORM_OUTLET ? BY_OUTLET : BY_INFLOW, each->name,
                    column_stem(each->name), each->line);
    const Field *flow = &session->fields[FIELD_VELOCITY];
    for (int k = 0; session->form_count > 0 && k < flow->condition_count; k++)
        if (flow->conditions[k].name)
            add_use(&uses, BY_BOUNDARY, flow->conditions[k].name,
                    column_stem(flow->conditions[k].name), 0);
    return uses;
}

static int by_stem(const void *left, const void *right)
{
    const Use *a = left, *b = right;
    const int order = strcasecmp(a->stem, b->stem);
    return order                ? order
           : a->role != b->role ? (int)a->role - (int)b->role
                                : strcmp(a->name, b->name);
}

/* Their stems agree but for letter case, and `a` comes first. Points and objects both have a column
 * for each scalar, points and outlets for the pressure, and objects and outlets for the flow. */
static bool clash(const Session *session, const Use *a, const Use *b)
{
    const bool same_stem = strcmp(a->stem, b->stem) == 0;
    if (b->role >= BY_INFLOW)
        return false;
    if (a->role <= BY_PROBE)
        return same_stem && (b->role != BY_OBJECT || session->settings.scalar_count > 0);
    return b->role == BY_OBJECT ? same_stem : !text_equal(a->name, b->name);
}

/* A form finds its boundary whatever the letter case. */
static bool check_form(const Session *session, const Use *form, const Use *end, Error *error)
{
    const char *found = NULL;
    for (const Use *use = form; use < end; use++) {
        if (use->role != BY_BOUNDARY || !text_equal(use->name, form->name))
            continue;
        if (found && strcmp(found, use->name) != 0)
            return error_input(error, session->path, form->line,
                               "'%s' fits both the boundaries '%s' and '%s'; rename one of them",
                               form->name, found, use->name);
        found = use->name;
    }
    return true;
}

static bool check_alike(const Session *session, const Use *first, const Use *end, Error *error)
{
    static const char *const roles[] = {"history point", "probe", "integral", "outlet"};
    for (const Use *a = first; a < end && a->role != BY_BOUNDARY; a++) {
        if (a->role >= BY_OUTLET && !check_form(session, a, end, error))
            return false;
        for (const Use *b = a + 1; b < end; b++)
            if (clash(session, a, b))
                return error_input(error, session->path, b->line,
                                   "the %s '%s' and the %s '%s' would share the history's columns "
                                   "%s.*; rename one of them",
                                   roles[a->role], a->name, roles[b->role], b->name, b->stem);
    }
    return true;
}

bool session_check_column_names(const Session *session, const Objects *objects, Error *error)
{
    const Uses uses = list_uses(session, objects);
    if (uses.count > 0)
        qsort(uses.items, (size_t)uses.count, sizeof(Use), by_stem);
    bool ok = true;
    for (int first = 0, end = 0; ok && first < uses.count; first = end) {
        while (end < uses.count && text_equal(uses.items[first].stem, uses.items[end].stem))
            end++;
        ok = check_alike(session, uses.items + first, uses.items + end, error);
    }
    for (int k = 0; k < uses.count; k++)
        free(uses.items[k].stem);
    free(uses.items);
    return ok;
}
