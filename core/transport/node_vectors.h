/* The vectors at one node: the normal of a patch, and the value of a field. */
#ifndef LOBATTO_TRANSPORT_NODE_VECTORS_H
#define LOBATTO_TRANSPORT_NODE_VECTORS_H

#include "mesh/vector.h"
#include "sem/patch.h"

static inline Vector patch_normal(const Patch *patch, int node)
{
    return (Vector){{patch->frame[0][0][node], patch->frame[0][1][node], patch->frame[0][2][node]}};
}

static inline Vector vector_at(const Space *space, Vec *const *field, int index)
{
    Vector v = {{0}};
    for (int c = 0; c < (space->dim == 3 ? 3 : 2); c++)
        v.x[c] = ((const double *)field[c])[index];
    return v;
}

#endif
