/* The fields of a simulation, solved or only stored, found by name. Each has its own storage.
 *
 * Those that the session declares, in session/field_table.h, are thereby in the dumps, the restarts
 * and the probes, and statements can name them. A model adds any other under a name of its own. */
#ifndef LOBATTO_TRANSPORT_FIELDS_H
#define LOBATTO_TRANSPORT_FIELDS_H

#include "base/checkpoint.h"
#include "transport/transport.h"

/* The length of any array by Transport.field. */
enum { MAX_TRANSPORTS = MAX_FIELD_INDICES };

/* Of the ALE description. They are there only if the mesh moves. */
#define MESH_VELOCITY "mesh velocity"
#define MESH_DISPLACEMENT "mesh displacement"

/* All pointers are borrowed. */
typedef struct {
    const char *name;
    const Space *space;
    int components;
    Vec *(*levels)[MAX_COMPONENTS]; /* [level][component], or NULL if it has no past */
    Transport *transport;           /* its equation; NULL if it is only stored */
    Vec *const *values;             /* [component] at present; if it is left out, level 0 */
    const Rule *rule;      /* of its points in an element; if it is left out, that of the space */
    const FieldInfo *info; /* if it is left out, the session's of this name, or NULL */
} NamedField;

/* An entry keeps its address. */
typedef struct {
    const FieldTable *declared; /* borrowed */
    int count;
    NamedField **items; /* [count] */
} FieldRegistry;

void registry_add(FieldRegistry *registry, NamedField field);
void registry_clear(FieldRegistry *registry);

/* NULL if there is none. */
const NamedField *registry_find(const FieldRegistry *registry, const char *name);

/* The entry that files keep at a place; see FieldInfo. NULL if there is none. */
const NamedField *registry_at_place(const FieldRegistry *registry, int place);

/* A component at one level, which for a field without a past is the present. */
static inline const Vec *named_field_level(const NamedField *field, int level, int component)
{
    return field->levels && field->levels[level][component] ? field->levels[level][component]
                                                            : field->values[component];
}

/* The one of `equations`, which NULL ends, whose properties Session.fields[rows] gives; or NULL. */
Transport *equation_reading(Transport *const *equations, int rows);

/* Writes or reads the levels from `first` to before `end`, as NAME.component.levelJ. Collective. */
void checkpoint_levels(Checkpoint *checkpoint, const char *name, const Space *space,
                       Vec *(*levels)[MAX_COMPONENTS], int first, int end);

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares its first argument */
/* Walks the member `equations` of `owner`, which NULL ends. */
#define EACH_TRANSPORT(transport, owner)                                                           \
    for (Transport *const *each = (owner)->equations, *transport = NULL; (transport = *each);      \
         each++)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
