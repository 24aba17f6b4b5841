/* The surfaces whose integrals a session asks for, in the history section or in our own. */
#ifndef LOBATTO_SESSION_OBJECTS_H
#define LOBATTO_SESSION_OBJECTS_H

#include "session/session.h"

typedef struct {
    char *name;    /* one word */
    char *surface; /* the name of the boundary or object, as that is spelt */
    long line;
    double centre[3]; /* of the torque */
    uint8_t *faces;   /* [element] a bit for each of its faces that belongs */
} Object;

typedef struct {
    int count;
    Object *items; /* [count] */
} Objects;

/* A new copy of a name, with '_' for each blank. */
char *column_stem(const char *name);

/* Refuses a name or a number that stands for no surface. */
Objects *objects_create(const Session *session, Error *error);

/* The one surface of that name, whether or not the session asks for its integrals. */
Objects *objects_create_named(const Session *session, const char *name, Error *error);
void objects_destroy(Objects *objects);

/* The difference of temperature in Nusselt numbers: NUDELTAT, or else the range of the constant
 * temperatures that the boundary conditions give, or else 1. */
double session_nusselt_difference(const Session *session);

#endif
