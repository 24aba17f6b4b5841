/* The two coefficients of a transport equation, over all material groups: viscosity and density, or
 * conductivity and heat capacity. */
#ifndef LOBATTO_TRANSPORT_COEFFICIENTS_H
#define LOBATTO_TRANSPORT_COEFFICIENTS_H

#include "transport/enthalpy.h"
#include "transport/material_fields.h"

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
    MaterialFields material;
    Enthalpy *enthalpy; /* if the capacity depends on the field itself; or NULL */
    bool changes;
    const Laplacian *laplacian; /* weighted with the relative coefficients */
    Laplacian *own;
    Vec *earlier_capacity; /* the whole value before the last update, if it changes */

    double molecular; /* the typical diffusivity without the eddy viscosity, if there is one */
} Coefficients;

/* Borrows `plain`, the space's Laplacian without weights, and the material's arrays. Collective. */
Coefficients *coefficients_create(const Session *session, int field, const Laplacian *plain,
                                  const MaterialFields *material, Error *error);
void coefficients_destroy(Coefficients *coefficients);

/* Evaluates the coefficients, if they change, and follows the mesh if it has `moved`. Collective.
 */
bool coefficients_update(Coefficients *coefficients, const State *state, bool moved, Error *error);

/* out[point] on one batch: what a volume holds where the whole field u has its values, as heat or
 * as a species. */
void coefficients_content(const Coefficients *coefficients, const State *state, int batch,
                          const Vec *u, Vec *out);

/* True if the viscosity rises with the rate of strain. */
bool coefficients_thickens(const Coefficients *coefficients);

/* True if it is the enthalpy that is convected, in the place of the field. */
static inline bool coefficients_convects_enthalpy(const Coefficients *coefficients)
{
    return coefficients->enthalpy && coefficients->enthalpy->tabulated;
}

/* The volume fraction at one of a field's vectors. */
static inline Vec coefficients_fraction(const Coefficients *coefficients, size_t i)
{
    return coefficients->material.fraction ? coefficients->material.fraction[i] : vec_all(1);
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
