#include "prenek/entries.h"

#include <string.h>

#include "base/memory.h"
#include "models/descriptions.h"
#include "session/forms.h"
#include "session/releases.h"
#include "session/traits.h"

#define LIST_OF(entries, count) ((List){(void *)&(entries), &(count), sizeof *(entries)})

List session_list(Session *session, ListKind kind)
{
    Record *record = session->record;
    const List lists[SESSION_LISTS] = {
        [LIST_HISTORY] = LIST_OF(session->history, session->history_count),
        [LIST_PROBES] = LIST_OF(session->probes, session->probe_count),
        [LIST_RELEASES] = LIST_OF(record->releases, record->release_count),
        [LIST_MATERIALS] = LIST_OF(session->materials, session->material_count),
        [LIST_TRAITS] = LIST_OF(record->traits, record->trait_count),
        [LIST_COMMENTS] = LIST_OF(record->comments.items, record->comments.count),
        [LIST_CONSTANTS] = LIST_OF(session->constants, session->constant_count),
        [LIST_FORMS] = LIST_OF(session->forms, session->form_count)};
    return lists[kind];
}

static Run whole(List list)
{
    Run run = {NULL, *list.count};
    memcpy((void *)&run.entries, list.pointer, sizeof run.entries);
    return run;
}

void *list_entry(List list, int index)
{
    return (char *)whole(list).entries + (size_t)index * list.size;
}

Run list_exchange(List list, Run run)
{
    const Run was = whole(list);
    memcpy(list.pointer, (const void *)&run.entries, sizeof run.entries);
    *list.count = run.count;
    return was;
}

/* To the capacity that memory_grow() expects. */
static void resize(List list, int count)
{
    size_t capacity = 1;
    while (capacity < (size_t)count)
        capacity *= 2;
    list_exchange(list, (Run){memory_resize(whole(list).entries, capacity, list.size), count});
}

void splice_swap(Splice *splice, List list)
{
    const Run held = splice->held;
    const int index = splice->index, after = *list.count - index - splice->present;
    const size_t leaving = (size_t)splice->present * list.size;
    splice->held = (Run){NULL, splice->present};
    if (leaving > 0)
        splice->held.entries =
            memcpy(memory_resize(NULL, leaving, 1), list_entry(list, index), leaving);
    if (held.count > splice->present)
        resize(list, index + held.count + after);
    if (after > 0 && held.count != splice->present)
        memmove(list_entry(list, index + held.count), list_entry(list, index + splice->present),
                (size_t)after * list.size);
    if (held.count > 0)
        memcpy(list_entry(list, index), held.entries, (size_t)held.count * list.size);
    *list.count = index + held.count + after;
    splice->present = held.count;
    free(held.entries);
}

/* A session knows how to free each kind of entry. */
void splice_clear(Splice *splice)
{
    if (splice->held.count == 0 || splice->kind == LIST_PLACES) {
        free(splice->held.entries);
        return;
    }
    Session *bin = session_create("", model_descriptions(), NULL);
    list_exchange(session_list(bin, splice->kind), splice->held);
    session_destroy(bin);
}
