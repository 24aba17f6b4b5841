#include "prenek/draft.h"

#include <string.h>

#include "base/path.h"
#include "models/descriptions.h"
#include "prenek/intake.h"
#include "prenek/levels.h"
#include "session/conditions.h"
#include "session/override.h"
#include "session/read/read.h"
#include "session/write/write.h"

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
    Error none; /* each part was parsed when it was committed */
    char *text = print_settings(draft->session);
    Session *copy = parse_settings(draft, text, &none);
    free(text);
    return copy;
}

/* The long lists ------------------------------------------------------------------------------- */

/* The entries from `first` to before `end`. */
typedef struct {
    int first, end;
} Span;

static List list_of(Draft *draft, ListKind kind)
{
    return kind == LIST_PLACES ? (List){(void *)&draft->places, &draft->place_count, sizeof(Vector)}
                               : session_list(draft->session, kind);
}

static Splice *record_splice(Draft *draft, Splice splice)
{
    Step *edit = &draft->edit;
    edit->splices = memory_grow(edit->splices, (size_t)edit->splice_count, sizeof splice);
    edit->splices[edit->splice_count] = splice;
    return &edit->splices[edit->splice_count++];
}

/* `entry` may be NULL. */
static void splice_in(Draft *draft, ListKind kind, int index, int removed, const void *entry)
{
    const List list = list_of(draft, kind);
    const Run run = {entry ? memcpy(memory_resize(NULL, 1, list.size), entry, list.size) : NULL,
                     entry != NULL};
    splice_swap(record_splice(draft, (Splice){kind, index, removed, run}), list);
}

void draft_insert(Draft *draft, ListKind kind, int index, const void *entry)
{
    splice_in(draft, kind, index, 0, entry);
}

void draft_replace(Draft *draft, ListKind kind, int index, const void *entry)
{
    splice_in(draft, kind, index, 1, entry);
}

void draft_remove(Draft *draft, ListKind kind, int index)
{
    splice_in(draft, kind, index, 1, NULL);
}

void draft_adopt_last(Draft *draft, ListKind kind)
{
    record_splice(draft, (Splice){kind, *list_of(draft, kind).count - 1, 1, {0}});
}

void draft_replace_settings(Draft *draft, Session *session)
{
    for (ListKind kind = 0; draft->session && kind < SESSION_LISTS; kind++)
        record_splice(draft, (Splice){kind, 0, *session_list(session, kind).count,
                                      list_exchange(list_of(draft, kind), (Run){0})});
    session_destroy(draft->session);
    draft->session = session;
}

static void swap_splices(Draft *draft, Step *step, bool back)
{
    for (int k = 0; k < step->splice_count; k++) {
        Splice *splice = &step->splices[back ? step->splice_count - 1 - k : k];
        splice_swap(splice, list_of(draft, splice->kind));
    }
}

/* A span that holds all that the edit under way has put in a list. */
static Span new_entries(const Draft *draft, ListKind kind)
{
    Span span = {0};
    for (int k = 0; k < draft->edit.splice_count; k++) {
        const Splice *splice = &draft->edit.splices[k];
        const int start = splice->index, end = start + splice->present;
        const int old_end = start + splice->held.count;
        if (splice->kind != kind)
            continue;
        span.first = span.first >= old_end ? span.first + end - old_end
                     : span.first > start  ? start
                                           : span.first;
        span.end = span.end >= old_end ? span.end + end - old_end
                   : span.end > start  ? start
                                       : span.end;
        if (span.first >= span.end)
            span = (Span){start, end};
        else if (end > start)
            span = (Span){span.first < start ? span.first : start, span.end > end ? span.end : end};
    }
    return span;
}

/* The settings with only spans[list] of the long lists. */
static char *print_part(const Draft *draft, const Span *spans)
{
    Run all[SESSION_LISTS];
    for (ListKind kind = 0; kind < SESSION_LISTS; kind++) {
        const List list = session_list(draft->session, kind);
        const int count = spans[kind].end - spans[kind].first;
        all[kind] =
            list_exchange(list, (Run){count ? list_entry(list, spans[kind].first) : NULL, count});
    }
    char *text = print_settings(draft->session);
    for (ListKind kind = 0; kind < SESSION_LISTS; kind++)
        list_exchange(session_list(draft->session, kind), all[kind]);
    return text;
}

/* Takes the session from what print_part() gave, and keeps the other entries of the long lists. The
 * reader thus checks and completes all that is new. */
static bool read_part(Draft *draft, const char *text, const Span *spans, Error *error)
{
    Session *parsed = parse_settings(draft, text, error);
    bool whole = parsed != NULL;
    for (ListKind kind = 0; whole && kind < SESSION_LISTS; kind++)
        whole = *session_list(parsed, kind).count == spans[kind].end - spans[kind].first ||
                error_input(error, NULL, 0,
                            "a .rea would not give this back as it is; use a plainer name");
    for (ListKind kind = 0; whole && kind < SESSION_LISTS; kind++) {
        const List old = session_list(draft->session, kind), new = session_list(parsed, kind);
        const Run read = list_exchange(new, (Run){0});
        Splice splice = {kind, spans[kind].first, read.count, read};
        splice_swap(&splice, old);
        list_exchange(new, list_exchange(old, splice.held));
    }
    session_destroy(whole ? draft->session : parsed);
    draft->session = whole ? parsed : draft->session;
    return whole;
}

/* Steps ---------------------------------------------------------------------------------------- */

static const Span no_entries[SESSION_LISTS] = {{0}};

static void step_clear(Step *step)
{
    free(step->other.text);
    cell_change_clear(&step->change);
    for (int k = 0; k < step->splice_count; k++)
        splice_clear(&step->splices[k]);
    free(step->splices);
    *step = (Step){0};
}

static void restore_settings(Draft *draft)
{
    Error none; /* this text was parsed when it was committed */
    if (draft->now.text)
        read_part(draft, draft->now.text, no_entries, &none);
}

void draft_abandon(Draft *draft)
{
    CellChange *change = &draft->edit.change;
    *change = cells_take_change(draft->cells);
    if (change->size > 0 || change->reshaped)
        cells_swap(draft->cells, change);
    swap_splices(draft, &draft->edit, true);
    step_clear(&draft->edit);
    restore_settings(draft);
    draft->desk = draft->now.desk;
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

/* `text` is that of the settings without the long lists. */
static bool read_back(Draft *draft, const char *text, Error *error)
{
    Span spans[SESSION_LISTS];
    bool any = false;
    for (ListKind kind = 0; kind < SESSION_LISTS; kind++) {
        spans[kind] =
            draft->now.text ? new_entries(draft, kind) : (Span){0, *list_of(draft, kind).count};
        any |= spans[kind].end > spans[kind].first;
    }
    if (!any)
        return same_text(text, draft->now.text) || read_part(draft, text, spans, error);
    char *part = print_part(draft, spans);
    const bool read = read_part(draft, part, spans, error);
    free(part);
    return read;
}

/* Exchanges the draft's state for the other. With no text, the settings stay. */
static void swap_snapshot(Draft *draft, Snapshot *other)
{
    const Snapshot was = draft->now;
    draft->now = *other;
    *other = was;
    if (!draft->now.text) {
        draft->now.text = was.text;
        other->text = NULL;
    }
    draft->desk = draft->now.desk;
}

bool draft_commit(Draft *draft, Error *error)
{
    char *text = print_part(draft, no_entries);
    if (!read_back(draft, text, error)) {
        free(text);
        draft_abandon(draft);
        return false;
    }
    if (same_text(text, draft->now.text)) {
        free(text);
        text = NULL;
    }
    Step step = draft->edit;
    draft->edit = (Step){0};
    step.change = cells_take_change(draft->cells);
    if (step.change.reshaped && step.change.size > 0)
        draft_follow_level(draft);
    const bool differs =
        text || step.splice_count > 0 || step.change.size > 0 || step.change.reshaped;
    step.other =
        (Snapshot){text, draft->desk, differs ? ++draft->last_version : draft->now.version};
    swap_snapshot(draft, &step.other);
    add_step(draft, step);
    return true;
}

static void swap_step(Draft *draft, Step *step, bool back)
{
    swap_snapshot(draft, &step->other);
    cells_swap(draft->cells, &step->change);
    swap_splices(draft, step, back);
    if (step->other.text)
        restore_settings(draft);
}

bool draft_undo(Draft *draft)
{
    if (draft->steps_done == 0)
        return false;
    swap_step(draft, &draft->steps[--draft->steps_done], true);
    return true;
}

bool draft_redo(Draft *draft)
{
    if (draft->steps_done == draft->step_count)
        return false;
    swap_step(draft, &draft->steps[draft->steps_done++], false);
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
    restore_settings(draft);
}

bool draft_load(Draft *draft, Session *session, Error *error)
{
    draft_replace_settings(draft, session);
    cells_remove(draft->cells, NULL);
    const Run places = {intake_history_places(session), session->history_count};
    splice_swap(record_splice(draft, (Splice){LIST_PLACES, 0, draft->place_count, places}),
                list_of(draft, LIST_PLACES));
    draft->desk = (Desk){.height = 1, .cartesian = true, .spokes = 16, .ring_spacing = 0.1};
    if (!intake_mesh(draft->cells, draft->links, session, true, error))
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
    step_clear(&draft->edit);
    free(draft->now.text);
    links_destroy(draft->links);
    cells_destroy(draft->cells);
    free(draft->places);
    session_destroy(draft->session);
    free(draft->name);
    free(draft);
}
