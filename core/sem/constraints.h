/* Constraints that couple the components of a vector at a node, and so are beyond a Dirichlet
 * mask:
 *
 *     u . n = 0  or  u x n = 0     on a face that is not aligned with an axis,
 *     u(R x) = R u(x)              between faces that are periodic by a rotation R.
 *
 * The first are imposed by a projector at each node, and the second during assembly. */
#ifndef LOBATTO_SEM_CONSTRAINTS_H
#define LOBATTO_SEM_CONSTRAINTS_H

#include "sem/mask.h"

typedef struct Constraints Constraints;

/* `normal` and `tangent` are the faces, [slot], where those parts vanish; masks[component] are
 * borrowed. Returns NULL if there is nothing to do on any rank, and every call below accepts that.
 * Collective. */
Constraints *constraints_create(const Space *space, Mask *const *masks, const FaceSet *normal,
                                const FaceSet *tangent);
void constraints_destroy(Constraints *constraints);

/* Follows a change in the geometry. Collective. */
void constraints_refresh(Constraints *constraints);

/* Sets faces[axis][slot] to the faces with u . n = 0 whose normal is nearly along that axis.
 * Returns whether that changed anything, on any rank. Collective. */
bool constraints_find_aligned_faces(const Constraints *constraints, FaceSet *const *faces);

bool constraints_rotate(const Constraints *constraints);

/* Applies the projectors to one batch of the whole fields u[component], continuous or assembled. */
void constraints_project(const Constraints *constraints, int batch, Vec *const *u);
void constraints_project_single(const Constraints *constraints, int batch, VecF *const *u);

/* As restriction_assemble, rotating the vectors across periodic faces, and then projecting if
 * asked. */
void constraints_assemble(const Constraints *constraints, const Space *space, int count,
                          Vec *const *u, bool project, const Pipeline *pipeline);
void constraints_assemble_single(const Constraints *constraints, const Space *space, int count,
                                 VecF *const *u, bool project, const Pipeline *pipeline);

#endif
