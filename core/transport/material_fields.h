/* What a material's traits add to one field's equation, as fields that never change:
 *
 *     f capacity du/dt + capacity c . grad u = div(f diffusivity S grad u) - loss u + source,
 *
 * with f the volume fraction and S the anisotropy. In an elastic body the diffusivity is Young's
 * modulus, and its factor makes it the shear modulus. */
#ifndef LOBATTO_TRANSPORT_MATERIAL_FIELDS_H
#define LOBATTO_TRANSPORT_MATERIAL_FIELDS_H

#include "sem/laplacian.h"
#include "session/traits.h"
#include "transport/property.h"

/* A field is NULL where the session does not ask for it. */
typedef struct {
    Vec *anisotropy[TENSOR_ENTRIES];
    Vec *fraction;
    Vec *shear_share, *lame; /* mu over Young's modulus, and lambda */
    Vec *loss;               /* times the local mass */
    bool within_elements;    /* the diffusion varies there */
} MaterialFields;

/* Fills a zeroed Fabric, which must be released even on failure. Collective. */
bool material_fields_set_up(MaterialFields *material, const Session *session, const Space *space,
                            int field, Error *error);
void material_fields_release(MaterialFields *material);

/* Evaluates a trait into a whole field, and refuses a value out of its range. Collective. */
bool trait_evaluate(Property *property, int which, const State *state, Vec *values, Error *error);

/* Replaces gradient[axis][point] on a batch by S times it. */
void material_fields_apply_anisotropy(const MaterialFields *material, const Space *space, int batch,
                                      Vec *gradient);

#endif
