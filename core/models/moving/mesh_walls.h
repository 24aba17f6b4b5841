/* Keeps the nodes that slide along a curved boundary on it. */
#ifndef LOBATTO_MODELS_MOVING_MESH_WALLS_H
#define LOBATTO_MODELS_MOVING_MESH_WALLS_H

#include "sem/constraints.h"

typedef struct Walls Walls;

/* `faces`, [slot], are those along which nodes slide. NULL if no rank has one. Collective. */
Walls *walls_create(const Space *space, const FaceSet *faces);
void walls_destroy(Walls *walls);

/* The nodes are about to move by shift[axis]. Finds what takes them from there back to the walls,
 * with no part in the components that masks[axis] hold. `guides` turn it across periodic faces.
 * Collective. */
void walls_find_return(Walls *walls, const Constraints *guides, Mask *const *masks,
                       Vec *const *shift);

/* Adds the latest return to a shift. */
void walls_add_return(const Walls *walls, Vec *const *shift);

#endif
