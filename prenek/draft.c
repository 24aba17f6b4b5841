#include "prenek/draft.h"

#include <string.h>

#include "base/path.h"
#include "models/descriptions.h"
#include "prenek/exchange.h"

/* Steps are forgotten, oldest first, beyond this many bytes. */
static const double UNDO_MEMORY = 2e9;

static char *print_settings(const Session *session)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return string_copy("");
    session_print(session, stream);
    fclose(stream);
    return text;
}

static const char *name_or_default(const Draft *draft)
{
    return draft->name ? draft->name : "untitled";
}

static Session *parse_settings(const Draft *draft, const char *printed, Error *error)
{
    Text text = {.bytes = string_copy(printed)};
    for (char *line = text.bytes, *end; (end = strchr(line, '\n')); line = end + 1) {
        for (char *blank = end; blank == end || (blank >= line && *blank == ' '); blank--)
            *blank = '\0';
        text.lines = memory_grow(text.lines, (size_t)text.line_count, sizeof line);
        text.lines[text.line_count++] = line;
    }
    text.path = string_format("%s.rea", name_or_default(draft));
    Session *session = session_parse(text.path, model_descriptions(), &text, error);
    if (!session)
        error_drop_origin(error, text.path);
    free(text.path);
    free(text.lines);
    free(text.bytes);
    return session;
}

bool error_drop_origin(Error *error, const char *origin)
{
    const size_t length = strlen(origin);
    if (strncmp(error->message, origin, length) == 0 && error->message[length] == ':') {
        const char *rest = error->message + length;
        rest += strspn(rest, ":0123456789");
        memmove(error->message, text_skip_blanks(rest), strlen(text_skip_blanks(rest)) + 1);
    }
    return false;
}

Session *draft_copy_settings(const Draft *draft)
{
    Error none; /* this text was parsed when it was committed */
    return parse_settings(draft, draft->now.text, &none);
}

static Vector *copy_marks(const Vector *marks, int count)
{
    Vector *copy = NEW_ARRAY(Vector, count);
    for (int k = 0; k < count; k++)
        copy[k] = marks[k];
    return copy;
}

static void snapshot_clear(Snapshot *snapshot)
{
    free(snapshot->text);
    free(snapshot->marks);
}

static void step_clear(Step *step)
{
    snapshot_clear(&step->other);
    cell_change_clear(&step->change);
}

static void restore(Draft *draft)
{
    session_destroy(draft->session);
    free(draft->marks);
    draft->session = draft_copy_settings(draft);
    draft->marks = copy_marks(draft->now.marks, draft->now.mark_count);
    draft->desk = draft->now.desk;
}

void draft_abandon(Draft *draft)
{
    CellChange change = cells_take_change(draft->cells);
    if (change.size > 0 || change.reshaped)
        cells_swap(draft->cells, &change);
    cell_change_clear(&change);
    if (draft->now.text)
        restore(draft);
}

static void forget_old_steps(Draft *draft)
{
    double bytes = 0;
    int first = draft->step_count;
    while (first > 0 && bytes < UNDO_MEMORY)
        bytes += (double)draft->steps[--first].change.size * sizeof(Cell);
    for (int k = 0; k < first; k++)
        step_clear(&draft->steps[k]);
    draft->steps_done = draft->step_count -= first;
    memmove(draft->steps, draft->steps + first, (size_t)draft->step_count * sizeof(Step));
}

static void add_step(Draft *draft, Step step)
{
    while (draft->step_count > draft->steps_done)
        step_clear(&draft->steps[--draft->step_count]);
    draft->steps = memory_grow(draft->steps, (size_t)draft->step_count, sizeof step);
    draft->steps[draft->step_count++] = step;
    draft->steps_done = draft->step_count;
    if (step.change.size > 1000)
        forget_old_steps(draft);
}

bool draft_commit(Draft *draft, Error *error)
{
    Snapshot next = {print_settings(draft->session), draft->session->history_count,
                     .desk = draft->desk, .version = draft->now.version};
    const bool differs = !same_text(next.text, draft->now.text);
    Session *parsed = differs ? parse_settings(draft, next.text, error) : draft->session;
    if (!parsed) {
        free(next.text);
        draft_abandon(draft);
        return false;
    }
    if (differs)
        session_destroy(draft->session);
    draft->session = parsed;
    next.marks = copy_marks(draft->marks, next.mark_count);
    const CellChange change = cells_take_change(draft->cells);
    if (differs || change.size > 0 || change.reshaped)
        next.version = ++draft->last_version;
    add_step(draft, (Step){draft->now, change});
    draft->now = next;
    return true;
}

static void swap_step(Draft *draft, Step *step)
{
    const Snapshot was = draft->now;
    draft->now = step->other;
    step->other = was;
    cells_swap(draft->cells, &step->change);
    restore(draft);
}

bool draft_undo(Draft *draft)
{
    if (draft->steps_done == 0)
        return false;
    swap_step(draft, &draft->steps[--draft->steps_done]);
    return true;
}

bool draft_redo(Draft *draft)
{
    if (draft->steps_done == draft->step_count)
        return false;
    swap_step(draft, &draft->steps[draft->steps_done++]);
    return true;
}

bool draft_is_saved(const Draft *draft)
{
    return draft->now.version == draft->saved_version;
}

void draft_rename(Draft *draft, const char *name)
{
    char *stem =
        text_equal(path_extension(name), ".rea") ? path_without_extension(name) : string_copy(name);
    free(draft->name);
    draft->name = stem;
    if (draft->now.text)
        restore(draft);
}

bool draft_load(Draft *draft, Session *session, Error *error)
{
    session_destroy(draft->session);
    free(draft->marks);
    cells_remove(draft->cells, NULL);
    draft->session = session;
    draft->marks = exchange_history_places(session);
    draft->desk = (Desk){.height = 1, .cartesian = true, .spokes = 16, .ring_spacing = 0.1};
    if (!exchange_take_mesh(draft->cells, draft->links, session, true, error))
        return false;
    draft_go_to_lowest_level(draft);
    return true;
}

Session *draft_default_session(void)
{
    /* Projection saves most iterations; p66 and p67 ask Nek5000 for the same field files as ours.
     */
    static const char *const defaults[] = {"IFFLOW=T",   "IFTRAN=T", "NPROJECT=20",
                                           "PPROJECT=5", "p66=6",    "p67=6"};
    Session *session = session_create("untitled", model_descriptions(), mesh_create(2, 0));
    Error none;
    for (int k = 0; k < COUNT_OF(defaults); k++)
        session_set(session, defaults[k], &none);
    memcpy(session->record->screen, (double[]){2, 2, -1, -1}, sizeof session->record->screen);
    return session;
}

Draft *draft_create(const char *name, Session *session, Error *error)
{
    Draft *draft = NEW(Draft);
    if (name)
        draft_rename(draft, name);
    draft->cells = cells_create();
    draft->links = links_create(draft->cells);
    if (!draft_load(draft, session, error) || !draft_commit(draft, error)) {
        draft_destroy(draft);
        return NULL;
    }
    step_clear(draft->steps);
    draft->step_count = draft->steps_done = 0;
    draft->saved_version = draft->now.version;
    return draft;
}

void draft_destroy(Draft *draft)
{
    if (!draft)
        return;
    for (int k = 0; k < draft->step_count; k++)
        step_clear(&draft->steps[k]);
    free(draft->steps);
    snapshot_clear(&draft->now);
    links_destroy(draft->links);
    cells_destroy(draft->cells);
    free(draft->marks);
    session_destroy(draft->session);
    free(draft->name);
    free(draft);
}
