/* A Dirichlet mask: the nodes at which a field is prescribed. It stands for the diagonal matrix
 * M that is 0 there and 1 elsewhere, so that the assembled operator is M Q Q' H. */
#ifndef LOBATTO_SEM_MASK_H
#define LOBATTO_SEM_MASK_H

#include "sem/space.h"

/* Some of an element's faces, a bit each. */
typedef uint8_t FaceSet;

typedef struct {
    FaceSet *faces; /* [slot] those that it was made from */
    bool empty;     /* on all ranks */
    int count;
    int *indices; /* [count] rising; every copy of a node is listed */
    int *first;   /* [batch + 1] into indices */
} Mask;

/* From the Dirichlet faces, [slot]. Collective. */
Mask *mask_create(const Space *space, const FaceSet *faces);

/* Adds the nodes where `marks`, a continuous field or NULL, is positive. Multigrid's lower levels
 * know nothing of those, so only a coupled solve may use such a mask. Collective. */
Mask *mask_create_with_nodes(const Space *space, const FaceSet *faces, const VecF *marks);

/* A copy of a mask with further faces, [slot]. Collective. */
Mask *mask_create_wider(const Space *space, const Mask *mask, const FaceSet *faces);
void mask_destroy(Mask *mask);

/* Checks that the indices are in order, cover the faces, and hold all copies of a node or none.
 * Collective. */
bool mask_is_valid(const Mask *mask, const Space *space);

/* The place of a node among the indices, or -1. */
int mask_find(const Mask *mask, int index);

/* Applies M to one batch of a whole field, continuous or assembled. */
void mask_clear(const Mask *mask, int batch, Vec *field);
void mask_clear_single(const Mask *mask, int batch, VecF *field);

#endif
