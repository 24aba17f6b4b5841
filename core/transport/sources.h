/* What drives a field within the volume: the session's forces and sources, and the models' terms.
 */
#ifndef LOBATTO_TRANSPORT_SOURCES_H
#define LOBATTO_TRANSPORT_SOURCES_H

#include "sem/hydrostatic.h"
#include "transport/boundary.h"
#include "transport/term.h"

typedef struct {
    Role role;
    Property *given[MAX_COMPONENTS];
    Vec *constant[MAX_COMPONENTS];        /* the value of those that never change */
    Terms explicit_terms, implicit_terms; /* the second only of a scalar */
    double drive[MAX_COMPONENTS];         /* a uniform force per volume, which others may set */
    Hydrostatic *hydrostatic;      /* owned; given by a scheme whose pressure needs it, or NULL */
    Vec *velocity[MAX_COMPONENTS]; /* then the R u that they see, if they use the velocity */
    bool lagged;                   /* some depend on the solution */
    VariableSet implicit;          /* the scalars in which a step iterates on them instead */
    Vec *local;                    /* [point] */
} Sources;

/* Collective. */
Sources *sources_create(const Session *session, const Role *role, Error *error);
void sources_destroy(Sources *sources);

void sources_attach_explicit(Sources *sources, Term term);
void sources_attach_implicit(Sources *sources, Term term);

/* The variables on which any of them depends. */
VariableSet sources_variables(const Sources *sources);

/* Both add their integrals with the test functions to out[component][point] of one batch: the first
 * those that depend on the solution, and the second the others. */
void sources_add_lagged(Sources *sources, const State *state, int batch, Vec *const *out);
void sources_add_known(Sources *sources, const State *state, int batch, Vec *const *out);

/* The same for a scalar's source that is iterated on, to out[point]. */
void sources_add_implicit(Sources *sources, const State *state, int batch, Vec *out);

/* Reports a value that was not a number. Collective. */
bool sources_check(const Sources *sources, Error *error);

#endif
