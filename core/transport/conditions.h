/* The boundary conditions of one field, on this rank's nodes.
 *
 * Where Dirichlet conditions on the same component meet, the one of highest priority holds: a
 * moving wall; then a wall, symmetry plane or axis; then a given velocity; then the zero tangential
 * velocity of OUTFLOW/N. Those of equal priority are averaged.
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
    Vec *robin;                         /* local: Robin coefficient times area; or NULL */
    Openings *openings;                 /* with IFBACKFLOW, or NULL */

    /* On any rank. */
    uint64_t kinds, loaded_kinds; /* a bit for each that is there, and for each with a flux */
    bool slanted;                 /* a Dirichlet direction lies along no axis */
    bool values_change, fluxes_change, robin_changes;
    VariableSet variables, implicit; /* that their statements use, and that they iterate in */

    /* The mean ambient pressure at the start. The loads and the pressure's force are both taken
     * relative to it, so that a flow driven by a millipascal is not lost in 101325 Pa. */
    double datum;
    bool gauged; /* it may be other than 0 */

    bool deferring; /* the fluxes that are iterated on are left out of the load and the Robin
                     * coefficient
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

/* Makes one batch of the whole fields u[component] meet the Dirichlet values and constraints. */
void conditions_impose(const Conditions *conditions, int batch, Vec *const *u);

/* Adds the Neumann and Robin loads to the local right-hand side b[component]. */
void conditions_load(const Conditions *conditions, Vec *const *b);

/* Starts or stops `deferring`. */
void conditions_defer(Conditions *conditions, bool deferring);

/* Evaluates the fluxes that are iterated on, and adds their integrals to a local field. */
void conditions_add_implicit(Conditions *conditions, const State *state, Vec *out);

/* Reports a value that was not a number there. Collective. */
bool conditions_check(const Conditions *conditions, Error *error);

/* The faces, [slot], whose Dirichlet part has its bit set in `parts`. The caller frees them. */
FaceSet *conditions_faces(const Conditions *conditions, uint64_t parts);

#endif
