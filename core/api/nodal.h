/* Fields as the caller sees them: by name, and as arrays [element][point] over a rank's elements in
 * the order of their numbers. */
#ifndef LOBATTO_API_NODAL_H
#define LOBATTO_API_NODAL_H

#include "api/lobatto.h"
#include "results/parts.h"

typedef struct {
    LobattoLayout layout;
    Simulation *simulation; /* borrowed */
    Parts parts;            /* [field of the layout] */
    StringList names;       /* the same */
    int *numbers;           /* the layout's three arrays */
    int *slots;             /* [element of the layout] */
} Nodal;

Nodal *nodal_create(Simulation *simulation);
void nodal_destroy(Nodal *nodal);

/* A field of the layout by its name, or by that in a history; or -1. */
int nodal_find(const Nodal *nodal, const char *name);

/* Returns false. `others` are further names that would have done. */
bool nodal_refuse(const Nodal *nodal, const char *name, const char *others, Error *error);

/* From a field on the nodes of `space`, which is the simulation's or its fluid's. */
void nodal_gather(const Nodal *nodal, const Space *space, const Vec *field, double *values);

/* The same for one of the layout's fields. */
void nodal_read(const Nodal *nodal, int field, double *values);

/* Values that are to replace those of some fields. They may outlive the simulation that they were
 * given for, and go to one of another NORDER. It starts zeroed. */
typedef struct {
    int count;
    struct GivenField *items; /* [count] */
} GivenFields;

/* Copies values[node_count], in place of any earlier ones. Refuses a field that the solver derives
 * from others, and values that are not finite. Collective. */
bool given_fields_add(GivenFields *given, const Nodal *nodal, int field, const double *values,
                      Error *error);

/* The same with the present values of all that could be given. */
void given_fields_keep_all(GivenFields *given, const Nodal *nodal);

/* Replaces the present values of those fields that the simulation has. Collective. */
bool given_fields_apply(const GivenFields *given, const Nodal *nodal, Error *error);
void given_fields_clear(GivenFields *given);

#endif
