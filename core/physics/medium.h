/* The two coefficients of a transport equation, over all material groups: viscosity and density, or
 * conductivity and heat capacity. */
#ifndef LOBATTO_PHYSICS_MEDIUM_H
#define LOBATTO_PHYSICS_MEDIUM_H

#include "physics/enthalpy.h"
#include "physics/fabric.h"

/* Its value is typical * relative. */
typedef struct {
    Property *property;
    const char *name;
    double typical;    /* the harmonic mean */
    Vec *relative;     /* a field that may jump between elements, or NULL for 1 */
    const Vec *factor; /* by which the property is multiplied; borrowed, or NULL */
} Coefficient;

typedef struct {
    const Space *space; /* borrowed */
    Coefficient diffusivity, capacity;
    Fabric fabric;
    Enthalpy *enthalpy; /* if the capacity depends on the field itself; or NULL */
    bool changes;
    const Laplacian *laplacian; /* weighted with the relative coefficients */
    Laplacian *own;
    Vec *earlier_capacity; /* the whole value before the last update, if it changes */

    const Vec *eddy; /* a turbulent viscosity over density, on the fluid; borrowed, or NULL */
    double eddy_share;
    double molecular; /* the typical diffusivity without it */
} Medium;

/* Borrows `plain`, the space's Laplacian without weights. Collective. */
Medium *medium_create(const Session *session, int field, const Laplacian *plain, const Vec *eddy,
                      Error *error);
void medium_destroy(Medium *medium);

/* Evaluates the coefficients, if they change, and follows the mesh if it has `moved`. Collective.
 */
bool medium_update(Medium *medium, const State *state, bool moved, Error *error);

/* out[point] on one batch: what a volume holds where the whole field u has its values, as heat or
 * as a species. */
void medium_content(const Medium *medium, const State *state, int batch, const Vec *u, Vec *out);

/* True if the viscosity rises with the rate of strain. */
bool medium_thickens(const Medium *medium);

/* True if it is the enthalpy that is convected, in the place of the field. */
static inline bool medium_convects_enthalpy(const Medium *medium)
{
    return medium->enthalpy && medium->enthalpy->tabulated;
}

/* The volume fraction at one of a field's vectors. */
static inline Vec medium_fraction(const Medium *medium, size_t i)
{
    return medium->fabric.fraction ? medium->fabric.fraction[i] : vec_all(1);
}

/* At one of a field's vectors. */
static inline Vec coefficient_on(const Coefficient *coefficient, size_t i)
{
    return coefficient->typical * (coefficient->relative ? coefficient->relative[i] : vec_all(1));
}

/* At one of its scalars. */
static inline double coefficient_at(const Coefficient *coefficient, int index)
{
    return coefficient->typical *
           (coefficient->relative ? ((const double *)coefficient->relative)[index] : 1);
}

#endif
