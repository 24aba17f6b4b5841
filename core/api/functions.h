/* The caller's functions for sources and boundary values, as routines of a session. */
#ifndef LOBATTO_API_FUNCTIONS_H
#define LOBATTO_API_FUNCTIONS_H

#include "api/call.h"
#include "solve/simulation.h"

/* The strings are borrowed. */
typedef struct {
    const char *field;
    const char *boundary; /* NULL for a source */
    const char *kind;     /* of its condition, or NULL for the one that it has */
    LobattoDependence dependence;
    LobattoValues *function;
    void *context;
} FunctionSpec;

typedef struct Functions Functions;

/* Borrows the state of the object on whose calls they are asked. */
Functions *functions_create(const ApiState *state);
void functions_destroy(Functions *functions);

/* Refuses one that does not fit the session, which it leaves as it is. It takes the place of any
 * other for the same values. */
bool functions_add(Functions *functions, const Session *session, const FunctionSpec *spec,
                   Error *error);

/* Accepts NULL. */
bool functions_any(const Functions *functions);

/* Puts them all into a session. They must outlive it. */
bool functions_install(Functions *functions, Session *session, Error *error);

/* Makes them those of a session that has them already, after a trial with another. */
void functions_fit(Functions *functions, const Session *session);

/* Whose nodes they are asked about from now on. It is borrowed, and may be NULL. */
void functions_attach(Functions *functions, const Simulation *simulation);

/* The caller has had its turn, so they may now give other values. */
void functions_renew(Functions *functions);

/* Reports one that has failed since then. Collective. */
bool functions_check(const Functions *functions, const Comm *comm, Error *error);

#endif
