/* The properties of a material that the models bring: fibres, pores, exchange, stiffness.
 *
 * A trait's number, `which`, counts on from the ordinary properties, through the models'
 * descriptions and each one's rows in order. It is found by name, and no file holds it. */
#ifndef LOBATTO_SESSION_TRAITS_H
#define LOBATTO_SESSION_TRAITS_H

#include <float.h>
#include <math.h>

#include "session/session.h"

typedef enum { OWNER_VELOCITY, OWNER_THERMAL, OWNER_SCALAR, OWNER_ALL } TraitOwner;

typedef struct {
    const char *name;
    TraitOwner owner;
    double usual;          /* where it is not given */
    double above, at_most; /* its range */
    const char *range;     /* the same in words */
    bool paired;     /* its name ends in the number of a scalar, and it has a `which` for each */
    bool changes;    /* it may depend on the time, the temperature and the scalars */
    bool in_post;    /* it is a quantity there */
    bool has_dialog; /* of its own in pre, whose list of all the others leaves it out */
} TraitInfo;

/* The usual ranges. */
#define TRAIT_FINITE .above = -INFINITY, .at_most = DBL_MAX, .range = "finite"
#define TRAIT_POSITIVE .above = 0, .at_most = DBL_MAX, .range = "positive"
#define TRAIT_NOT_NEGATIVE .above = -DBL_MIN, .at_most = DBL_MAX, .range = "0 or positive"

typedef struct Trait {
    int group, field, which;
    Value value;
} Trait;

/* NULL beyond the last. */
const TraitInfo *trait_info(const Session *session, int which);

/* The scalar, from 0, that a paired trait names. */
int trait_partner(const Session *session, int which);

/* -1 if there is none of that name. */
int trait_named(const Session *session, const char *name);

/* Returns `name`. */
const char *trait_name(const Session *session, int which, char name[FORMULA_NAME_SIZE]);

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
void trait_print(const Session *session, const Trait *trait, FILE *stream);

#endif
