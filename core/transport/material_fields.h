/* What models add to the coefficients of one field's equation:
 *
 *     f c du/dt + c v . grad u = div((g k + c nu_t / Pr_t) S grad u) - L u + source.
 *
 * c and k are the material's capacity and diffusivity, and v is the velocity. The others are the
 * members below. Each model owns its arrays, which are whole fields that may jump between elements;
 * only nu_t changes during a run. */
#ifndef LOBATTO_TRANSPORT_MATERIAL_FIELDS_H
#define LOBATTO_TRANSPORT_MATERIAL_FIELDS_H

#include "sem/laplacian.h"

/* Replaces no slip at a wall by the shear density * friction * slip. */
typedef struct {
    const void *context;
    double (*friction)(const void *context, double kinematic_viscosity, double slip);
} WallLaw;

/* Zeroed, it adds nothing: a missing factor is 1, and a missing term 0. */
typedef struct {
    const Vec *fraction;                   /* f, the share of the volume that holds the field */
    const Vec *diffusivity_factor;         /* g */
    const Vec *anisotropy[TENSOR_ENTRIES]; /* S */
    const Vec *loss;                       /* L times the local mass matrix */
    bool within_elements;                  /* the diffusion varies there */

    const Vec *eddy;   /* nu_t, on the fluid */
    double eddy_share; /* 1 / Pr_t */
    WallLaw wall_law;

    /* For a vector that is not incompressible: Lame's lambda, of the term grad(lambda div u). */
    const Vec *lame;
    int diffusivity_trait;     /* the material's property that stands for k; 0 for the usual one */
    const char *stress_reason; /* why a vector needs the stress form; or NULL */
} MaterialFields;

/* Replaces gradient[axis][point] on a batch by S times it. */
void material_fields_apply_anisotropy(const MaterialFields *material, const Space *space, int batch,
                                      Vec *gradient);

#endif
