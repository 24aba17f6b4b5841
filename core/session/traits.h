/* The properties of a material that most sessions do without: fibres, pores, exchange, stiffness.
 * One table describes them for the reader, the writer, the checks, pre and post. */
#ifndef LOBATTO_SESSION_TRAITS_H
#define LOBATTO_SESSION_TRAITS_H

#include "session/session.h"

/* They are numbered on from the ordinary properties. The last two are followed by one for each
 * further scalar that may be the partner. */
enum {
    TRAIT_ANISO = PROPERTY_COUNT,
    TRAIT_TENSOR, /* xx, xy, yy, xz, yz, zz */
    TRAIT_FIBRE = TRAIT_TENSOR + 6,
    TRAIT_FRACTION = TRAIT_FIBRE + 3,
    TRAIT_DECAY,
    TRAIT_DRAG,
    TRAIT_YOUNG,
    TRAIT_POISSON,
    TRAIT_EXCHANGE,
    TRAIT_PARTITION = TRAIT_EXCHANGE + MAX_SCALARS,
    TRAIT_END = TRAIT_PARTITION + MAX_SCALARS
};

typedef enum { OWNER_VELOCITY, OWNER_THERMAL, OWNER_SCALAR, OWNER_ALL } TraitOwner;

typedef struct {
    const char *name;
    TraitOwner owner;
    double usual;          /* where it is not given */
    double above, at_most; /* its range */
    const char *range;     /* the same in words */
} TraitInfo;

typedef struct Trait {
    int group, field, which;
    Value value;
} Trait;

const TraitInfo *trait_info(int which);

/* -1 if there is none of that name. */
int trait_named(const char *name);

/* Returns `name`. */
const char *trait_name(int which, char name[FORMULA_NAME_SIZE]);

/* `field` is the temperature or a scalar; it is ignored where the trait has another owner. Takes
 * over the value, which replaces any before it. */
void session_set_trait(Session *session, int group, int field, int which, Value value);

/* What the group itself is given, or NULL. */
const Trait *session_find_trait(const Session *session, int group, int field, int which);

/* The value that holds in a group. Its statement is borrowed. */
Value session_trait(const Session *session, int group, int field, int which);

/* True if any group is given one of the `count` traits from `which` on. */
bool session_has_trait(const Session *session, int field, int which, int count);

/* One line of a [material] block. */
void trait_print(const Trait *trait, FILE *stream);

#endif
