/* The lists of a session that grow with the number of commands, and splices: changes to them that
 * can be taken back at the cost of the entries changed, however long the list is. */
#ifndef LOBATTO_PRENEK_ENTRIES_H
#define LOBATTO_PRENEK_ENTRIES_H

#include "session/record.h"

typedef enum {
    LIST_HISTORY,
    LIST_PROBES,
    LIST_RELEASES,
    LIST_MATERIALS,
    LIST_TRAITS,
    LIST_COMMENTS,
    LIST_CONSTANTS,
    LIST_FORMS,
    SESSION_LISTS,
    LIST_PLACES = SESSION_LISTS /* the draft's own; its entries own no memory */
} ListKind;

/* Where a list is kept. */
typedef struct {
    void *pointer; /* the address of the pointer to its entries */
    int *count;
    size_t size; /* of an entry */
} List;

/* A run of entries. */
typedef struct {
    void *entries;
    int count;
} Run;

/* From `index` on the list has `present` entries, and the other version has those of `held`. */
typedef struct {
    ListKind kind;
    int index, present;
    Run held; /* owned */
} Splice;

List session_list(Session *session, ListKind kind);
void *list_entry(List list, int index);

/* Puts `run` in the place of the whole list, and returns what was there. */
Run list_exchange(List list, Run run);

/* Changes to the other version; a second call changes back. */
void splice_swap(Splice *splice, List list);
void splice_clear(Splice *splice);

#endif
