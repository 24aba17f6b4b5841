/* The faces of this rank that share one condition of one field. */
#ifndef LOBATTO_TRANSPORT_BOUNDARY_H
#define LOBATTO_TRANSPORT_BOUNDARY_H

#include "transport/coefficients.h"
#include "transport/inner_points.h"

/* Which rows of the session a field's conditions come from, and how they are read. */
typedef struct {
    int field;
    int variable;     /* that stands for its first component in statements */
    int first, count; /* of the velocity's components; a scalar is component 0 */
    bool swirl;       /* it vanishes on the axis */
    const Coefficients *coefficients;
} Role;

static inline bool role_is_scalar(const Role *role)
{
    return role->field != FIELD_VELOCITY && !role->swirl;
}

/* True if its terms that depend on the scalars are found by iteration within each step. */
static inline bool role_may_iterate(const Role *role, const Settings *settings)
{
    return role_is_scalar(role) && settings->transient && settings->methods.implicit_sources;
}

/* The Dirichlet part of a condition: what it prescribes of a vector. A scalar is prescribed wholly
 * or not at all. What is left free has a Neumann or Robin condition. */
typedef enum {
    DIRICHLET_NONE,
    DIRICHLET_ALL,
    DIRICHLET_NORMAL,
    DIRICHLET_TANGENT,
    DIRICHLET_ACROSS /* nothing, between two fluids */
} Dirichlet;

typedef struct Boundary {
    const Condition *condition; /* borrowed */
    Role role;
    Patch *patch;
    Dirichlet dirichlet;
    uint8_t *fixed; /* [face] its Dirichlet components, a bit each; 0 if slanted */

    int value_count;
    Statement statements[MAX_CONDITION_VALUES];
    double *values[MAX_CONDITION_VALUES]; /* [node] as last evaluated */
    bool changes;
    /* Replaces the values, if it is not NULL. */
    bool (*supply)(const void *supplier, struct Boundary *boundary, double time, Error *error);
    const void *supplier;

    /* The Neumann or Robin condition: the flux or traction into the field is load - robin u; each
     * is [node], or NULL. */
    double *load[MAX_COMPONENTS], *robin;
    bool robin_changes;
    VariableSet implicit; /* the scalars in which a step iterates on the flux */
    bool slips; /* it is a shear that depends on the velocity, and has a Robin coefficient for that
                 */
    double *outlet_share; /* [face] how much of IFBACKFLOW's traction acts there; or NULL */
    InnerPoints *inner;   /* with that, in an unsteady run */
    double *inward;       /* [node] at an INLET-TEMP, the speed with which its flux is weighted */
    /* A model's load, which it adds to the local right-hand side b[component]; or NULL. */
    void (*add_load)(const void *loader, Vec *const *b);
    void *loader;

    double *dirichlet_weight[MAX_COMPONENTS]; /* [node] its weight in the Dirichlet value */
} Boundary;

/* Fills a zeroed Boundary, which must be released even on failure. faces[count] are as patch_create
 * takes them. */
bool boundary_set_up(Boundary *boundary, const Session *session, const Condition *condition,
                     const Role *role, int count, const int *faces, Error *error);
void boundary_release(Boundary *boundary);

/* Evaluates the values that change, or `all`, and then the flux. */
bool boundary_evaluate(Boundary *boundary, const State *state, bool all, Error *error);

/* Evaluates a scalar's flux, and adds its integrals to a local field. A value that is not a number
 * is passed on, and left for statement_check. */
void boundary_add_flux(Boundary *boundary, const State *state, Vec *out);

/* The flux alone, from the values as they are. */
void boundary_find_flux(const Boundary *boundary, const State *state);

/* For a scalar's boundary that names a value, its own or an ambient one, which does not depend on
 * the solution: adds the integrals of that value and of 1. */
void boundary_add_named_value(Boundary *boundary, const State *state, double *integral,
                              double *area);

/* Its own value for a prescribed component, from 0, at a node. */
double boundary_value(const Boundary *boundary, int component, int node);

#endif
