/* The fields of a simulation, solved or only stored, found by name. */
#ifndef LOBATTO_TRANSPORT_FIELDS_H
#define LOBATTO_TRANSPORT_FIELDS_H

#include "base/checkpoint.h"
#include "transport/transport.h"

/* The session's fields, and room for a swirl after the last scalar. */
enum { MAX_TRANSPORTS = MAX_FIELDS + 1 };

/* Of the ALE description. They are there only if the mesh moves. */
#define MESH_VELOCITY "mesh velocity"
#define MESH_DISPLACEMENT "mesh displacement"

/* All pointers are borrowed. */
typedef struct {
    const char *name;
    const Space *space;
    int components;
    Vec *(*levels)[MAX_COMPONENTS]; /* [level][component], level 0 being the present */
    Transport *transport;           /* its equation; NULL if it is only stored */
} NamedField;

/* Zeroed, it is empty. An entry keeps its address. */
typedef struct {
    int count;
    NamedField **items; /* [count] */
} FieldRegistry;

void registry_add(FieldRegistry *registry, NamedField field);
void registry_clear(FieldRegistry *registry);

/* NULL if there is none. */
const NamedField *registry_find(const FieldRegistry *registry, const char *name);

/* Writes or reads the levels from `first` to before `end`, as NAME.component.levelJ. Collective. */
void checkpoint_levels(Checkpoint *checkpoint, const char *name, const Space *space,
                       Vec *(*levels)[MAX_COMPONENTS], int first, int end);

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares its first argument */
/* Walks the equations of anything that has a member `fields`, [MAX_TRANSPORTS]. */
#define EACH_TRANSPORT(transport, owner)                                                           \
    for (Transport *const *each = (owner)->fields, *transport = NULL;                              \
         each < (owner)->fields + MAX_TRANSPORTS; each++)                                          \
        if ((transport = *each))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
