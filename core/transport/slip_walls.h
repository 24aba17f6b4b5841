/* Where a plane wall with slip runs on into a curved one. */
#ifndef LOBATTO_TRANSPORT_SLIP_WALLS_H
#define LOBATTO_TRANSPORT_SLIP_WALLS_H

#include "sem/mask.h"

/* Of the `faces`, [slot], that allow no normal motion, returns those that a mask can hold: they are
 * perpendicular to an axis, and do not run smoothly into one that is not. The caller frees the
 * result. Collective. */
FaceSet *slip_walls_aligned(const Space *space, const FaceSet *faces, bool moving);

#endif
