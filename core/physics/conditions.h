/* The boundary conditions of one field, on this rank's nodes.
 *
 * Where conditions that prescribe the same component meet, a wall, symmetry plane or axis wins over
 * a given velocity, and that over the zero tangential velocity of OUTFLOW/N. Equals are averaged.
 */
#ifndef LOBATTO_PHYSICS_CONDITIONS_H
#define LOBATTO_PHYSICS_CONDITIONS_H

#include "physics/statement.h"
#include "sem/mask.h"

/* The faces that share a condition. */
typedef struct {
    const Condition *condition; /* borrowed */
    Patch *patch;
    int face_count, *faces; /* as patch_create takes them */
    uint8_t *fixed;         /* [face] the components that it prescribes, a bit each */
    int value_count;
    Statement statements[MAX_CONDITION_VALUES];
    double *values[MAX_CONDITION_VALUES]; /* [node] as last evaluated */
    double *vote[MAX_COMPONENTS];         /* [node] its weight in the prescribed value */
} Boundary;

typedef struct {
    const Space *space; /* borrowed */
    int components;
    int count;
    Boundary *boundaries; /* [count] */

    Mask *masks[MAX_COMPONENTS];
    double *prescribed[MAX_COMPONENTS]; /* [mask's node] */
    Vec *conductance;                   /* local: area times h on convecting faces; or NULL */

    bool evaluated;
    bool values_change, conductance_changes; /* on any rank */
    Vec *ballot;                             /* scratch */
} Conditions;

/* Collective. */
Conditions *conditions_create(const Session *session, int field, const Space *space, Error *error);
void conditions_destroy(Conditions *conditions);

/* Evaluates whatever may have changed. Collective. */
bool conditions_update(Conditions *conditions, const State *state, Error *error);

/* Writes the prescribed values into one batch of the whole fields u[component]. */
void conditions_impose(const Conditions *conditions, int batch, Vec *const *u);

/* Adds the boundary fluxes to the local right side b[component]. */
void conditions_load(const Conditions *conditions, Vec *const *b);

/* A boundary's own value of a prescribed component at one of its nodes. */
double boundary_value(const Boundary *boundary, int component, int node);

/* The faces, [slot], whose kind has its bit set in `kinds`. The caller frees them. */
FaceSet *conditions_faces(const Conditions *conditions, uint64_t kinds);

#define KIND_BIT(kind) ((uint64_t)1 << (kind))

#endif
