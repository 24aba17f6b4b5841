/* The boundary conditions of one field, on this rank's nodes.
 *
 * Where conditions that prescribe the same component meet, a moving wall wins over all; a wall,
 * symmetry plane or axis wins over a given velocity, and that over the zero tangential velocity of
 * OUTFLOW/N. Equals are averaged.
 */
#ifndef LOBATTO_TRANSPORT_CONDITIONS_H
#define LOBATTO_TRANSPORT_CONDITIONS_H

#include "sem/constraints.h"
#include "transport/openings.h"

#define BIT(number) ((uint64_t)1 << (number))

typedef struct {
    const Space *space; /* borrowed */
    int components;
    int count;
    Boundary *boundaries; /* [count] */

    Mask *masks[MAX_COMPONENTS];
    double *prescribed[MAX_COMPONENTS]; /* [mask's node] */
    Constraints *constraints;           /* or NULL */
    Vec *robin;                         /* local: the boundaries' times their area; or NULL */
    Openings *openings;                 /* with IFBACKFLOW, or NULL */

    /* On any rank. */
    uint64_t kinds, loaded_kinds; /* a bit for each that is there, and for each with a flux */
    bool slanted;                 /* a face holds a part of a vector that is not a component */
    bool values_change, fluxes_change, robin_changes;
    VariableSet variables, implicit; /* that their statements use, and that they iterate in */

    /* The mean ambient pressure at the start. The loads and the pressure's force are both taken
     * relative to it, so that a flow driven by a millipascal is not lost in 101325 Pa. */
    double datum;
    bool gauged; /* it may be other than 0 */

    bool deferring; /* the fluxes that are iterated on are left out of the load and the conductance
                     */
    bool evaluated;
    Vec *node_sums[MAX_COMPONENTS]; /* scratch */
} Conditions;

/* Collective. */
Conditions *conditions_create(const Session *session, const Role *role, Error *error);
void conditions_destroy(Conditions *conditions);

/* Follows a change in a batch's geometry. The constraints must then be refreshed. */
void conditions_refresh(Conditions *conditions, int batch);

/* Evaluates whatever may have changed. Collective. */
bool conditions_update(Conditions *conditions, const State *state, Error *error);

/* Makes one batch of the whole fields u[component] meet the prescribed values and constraints. */
void conditions_impose(const Conditions *conditions, int batch, Vec *const *u);

/* Adds the boundary loads to the local right side b[component]. */
void conditions_load(const Conditions *conditions, Vec *const *b);

/* Starts or stops `deferring`. */
void conditions_defer(Conditions *conditions, bool deferring);

/* Evaluates the fluxes that are iterated on, and adds their integrals to a local field. */
void conditions_add_implicit(Conditions *conditions, const State *state, Vec *out);

/* Reports a value that was not a number there. Collective. */
bool conditions_check(const Conditions *conditions, Error *error);

/* The faces, [slot], whose Hold has its bit set in `parts`. The caller frees them. */
FaceSet *conditions_faces(const Conditions *conditions, uint64_t parts);

#endif
