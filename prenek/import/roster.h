/* A draft's named materials, for looking up many of them. */
#ifndef LOBATTO_PRENEK_IMPORT_ROSTER_H
#define LOBATTO_PRENEK_IMPORT_ROSTER_H

#include "prenek/draft.h"
#include "prenek/import/name_table.h"

typedef struct {
    NameTable numbers, spellings;
    const char **names; /* [numbers]; borrowed from the draft */
    int *groups;        /* [spellings] */
} Roster;

Roster roster_of(const Draft *draft);
void roster_clear(Roster *roster);

/* As things stood when the roster was made. A name must be spelt exactly. */
const char *roster_name(const Roster *roster, int group);
bool roster_find(const Roster *roster, const char *name, int *group);

#endif
