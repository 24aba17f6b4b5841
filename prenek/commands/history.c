/* History points and probes. */
#include <string.h>

#include "prenek/commands/arguments.h"

void add_history(Draft *draft, const char *letters, HistoryKind kind, int object, Vector place)
{
    const Session *session = draft->session;
    int index = session->history_count; /* points come before integrals */
    while (kind != HISTORY_INTEGRAL && index > 0 &&
           session->history[index - 1].kind == HISTORY_INTEGRAL)
        index--;
    HistoryPoint point = {.kind = kind, .node = {object}};
    snprintf(point.code, sizeof point.code, "%-9.9s%c ", letters,
             kind == HISTORY_INTEGRAL ? 'I' : 'H');
    draft_insert(draft, LIST_HISTORY, index, &point);
    draft_insert(draft, LIST_MARKS, index, &place);
}

void drop_history(Draft *draft, int index)
{
    draft_remove(draft, LIST_HISTORY, index);
    draft_remove(draft, LIST_MARKS, index);
}

static bool read_place_inside(const Call *call, const char *word, Vector *place, Error *error)
{
    const Draft *draft = draft_of(call);
    *place = (Vector){{0, 0, draft->desk.floor + draft->desk.height / 2}};
    if (!read_point(call, word, place, error))
        return false;
    place->x[2] = draft_dim(draft) == 3 ? place->x[2] : 0;
    Vector at;
    const Wanted here = wanted_near(*place, 0);
    for (int k = 0; cells_seek(draft->cells, &here, &k); k++) {
        const Cell *cell = &draft->cells->items[k];
        if (cell_locate(cell, point_between(*place, cell_centre(cell), 1e-3), &at) ||
            cell_locate(cell, *place, &at))
            return true;
    }
    return error_input(error, NULL, 0, "the point %s is outside the mesh; choose one inside", word);
}

static bool run_history(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const Settings *settings = &draft->session->settings;
    const char *fields = call_option(call, "fields");
    if (!fields)
        fields = !settings->flow ? "T" : settings->heat ? "UPT" : "UP";
    char letters[] = "         ";
    for (const char *at = fields; *at; at++) {
        const char letter = text_upper(*at);
        if (letter == 'U' || letter == 'X')
            memcpy(letters, letter == 'U' ? "UVW" : "XYZ", (size_t)draft_dim(draft));
        else if (letter == 'P' || letter == 'T' || (letter >= '1' && letter <= '9'))
            letters[letter == 'P' ? 3 : letter == 'T' ? 4 : 5] = letter;
        else
            return error_input(error, NULL, 0,
                               "'%s' are not fields to record; use U (or X for the position), P, T "
                               "and a scalar's number, as in fields=UT",
                               fields);
    }
    Vector place;
    if (!read_place_inside(call, call->words[0], &place, error))
        return false;
    add_history(draft, letters, HISTORY_NODE, 0, place);
    return true;
}

static bool run_history_delete(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    int first = 0, end = 0;
    if (!read_which(call, draft->session->history_count, &first, &end, error))
        return false;
    while (end-- > first)
        if (draft->session->history[end].kind != HISTORY_INTEGRAL)
            drop_history(draft, end);
    return true;
}

static bool drop_probe(Draft *draft, const char *name)
{
    const Session *session = draft->session;
    for (int k = 0; k < session->probe_count; k++)
        if (text_equal(session->probes[k].name, name)) {
            draft_remove(draft, LIST_PROBES, k);
            return true;
        }
    return false;
}

static bool run_probe(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const char *name = call->words[0];
    if (!*name || strpbrk(name, " \t=") || strchr("#![", *name))
        return error_input(error, NULL, 0, "'%s' cannot name a probe; use one word", name);
    Vector place;
    if (!read_place_inside(call, call->words[1], &place, error))
        return false;
    drop_probe(draft, name);
    const Probe probe = {.name = string_copy(name),
                         .position = {place.x[0], place.x[1], place.x[2]}};
    draft_insert(draft, LIST_PROBES, draft->session->probe_count, &probe);
    return true;
}

static bool run_probe_delete(const Call *call, Error *error)
{
    return drop_probe(draft_of(call), call->words[0]) ||
           error_input(error, NULL, 0, "there is no probe '%s'; 'options' lists them",
                       call->words[0]);
}

const Command history_commands[] = {
    {"history", "POINT [fields=UPT]", "Record the node nearest to a point", run_history,
     EDITS_MESH},
    {"history delete", "NUMBER|all", "Remove a history point", run_history_delete, EDITS},
    {"probe", "NAME POINT", "Record a named point, exactly", run_probe, EDITS_MESH},
    {"probe delete", "NAME", "Remove a probe", run_probe_delete, EDITS},
    {0},
};
