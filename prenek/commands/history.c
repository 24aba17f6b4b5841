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
    draft_insert(draft, LIST_PLACES, index, &place);
}

void drop_history(Draft *draft, int index)
{
    draft_remove(draft, LIST_HISTORY, index);
    draft_remove(draft, LIST_PLACES, index);
}

bool mesh_holds_point(const Draft *draft, Vector point)
{
    Vector at;
    const Wanted here = wanted_near(point, 0);
    for (int k = 0; cells_seek(draft->cells, &here, &k); k++) {
        const Cell *cell = &draft->cells->items[k];
        if (cell_locate(cell, point_between(point, cell_centre(cell), 1e-3), &at) ||
            cell_locate(cell, point, &at))
            return true;
    }
    return false;
}

static bool read_place_inside(const Call *call, const char *word, Vector *place, Error *error)
{
    const Draft *draft = draft_of(call);
    *place = (Vector){{0, 0, draft->desk.floor + draft->desk.height / 2}};
    const int given = read_point(call, word, place, error);
    if (!given)
        return false;
    if (draft_dim(draft) == 2 && given == 3 && place->x[2] != 0)
        interpreter_say(call->interpreter, "Note: the mesh is 2-D, so %s is taken as %g,%g", word,
                        place->x[0], place->x[1]);
    place->x[2] = draft_dim(draft) == 3 ? place->x[2] : 0;
    return mesh_holds_point(draft, *place) ||
           error_input(error, NULL, 0, "the point %s is outside the mesh; choose one inside", word);
}

/* History points are called point1, point2 and so on. */
static bool check_point_names(const Session *session, int first_probe, Error *error)
{
    for (int k = first_probe; k < session->probe_count; k++) {
        const char *name = session->probes[k].name;
        const long number = strncmp(name, "point", 5) == 0 ? strtol(name + 5, NULL, 10) : 0;
        if (number >= 1 && number <= session->history_count &&
            session->history[number - 1].kind == HISTORY_NODE &&
            strcmp(name, phrase_format("point%ld", number).text) == 0)
            return error_input(error, NULL, 0,
                               "%s would name both a probe and history point %ld; give the probe "
                               "another name",
                               name, number);
    }
    return true;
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
    return check_point_names(draft->session, 0, error);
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

static int find_probe(const Session *session, const char *name)
{
    int k = session->probe_count - 1;
    while (k >= 0 && !text_equal(session->probes[k].name, name))
        k--;
    return k;
}

static bool run_probe(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const char *name = call->words[0];
    if (!*name || strpbrk(name, " \t=") || strchr("#![", *name))
        return error_input(error, NULL, 0, "'%s' cannot name a probe; use one word", name);
    Vector place;
    if (!check_name(name, "a probe", error) ||
        !read_place_inside(call, call->words[1], &place, error))
        return false;
    const int old = find_probe(draft->session, name);
    if (old >= 0 && !check_names_differ(name, draft->session->probes[old].name, "probe", error))
        return false;
    if (old >= 0)
        draft_remove(draft, LIST_PROBES, old);
    const Probe probe = {.name = string_copy(name),
                         .position = {place.x[0], place.x[1], place.x[2]}};
    draft_insert(draft, LIST_PROBES, draft->session->probe_count, &probe);
    return check_point_names(draft->session, draft->session->probe_count - 1, error);
}

static bool run_probe_delete(const Call *call, Error *error)
{
    const int index = find_probe(draft_of(call)->session, call->words[0]);
    if (index >= 0)
        draft_remove(draft_of(call), LIST_PROBES, index);
    return index >= 0 || error_input(error, NULL, 0, "there is no probe '%s'; 'options' lists them",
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
