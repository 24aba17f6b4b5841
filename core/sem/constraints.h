/* What ties a vector's components together at some nodes, where masks cannot: a normal or
 * tangential part that must vanish on a slanted face, and the turn between rotationally periodic
 * faces. */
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

/* Keeps faces[axis][slot] to those faces without a normal part that are nearly perpendicular to the
 * axis. Returns whether that changed anything, on any rank. Collective. */
bool constraints_find_aligned_faces(const Constraints *constraints, FaceSet *const *faces);

bool constraints_rotate(const Constraints *constraints);

/* Removes the forbidden parts from one batch of the whole fields u[component]. */
void constraints_project(const Constraints *constraints, int batch, Vec *const *u);
void constraints_project_single(const Constraints *constraints, int batch, VecF *const *u);

/* As gather_scatter, turning the vectors across periodic faces, and then projecting if asked. */
void constraints_assemble(const Constraints *constraints, const Space *space, int count,
                          Vec *const *u, bool project, const Pipeline *pipeline);
void constraints_assemble_single(const Constraints *constraints, const Space *space, int count,
                                 VecF *const *u, bool project, const Pipeline *pipeline);

#endif
