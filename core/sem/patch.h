/* A set of element faces, as flat arrays over their nodes: [face][face node]. */
#ifndef LOBATTO_SEM_PATCH_H
#define LOBATTO_SEM_PATCH_H

#include "sem/space.h"

typedef struct {
    int count;
    int *index;   /* into a field's scalars */
    double *area; /* the weight in an integral, with the radius if axisymmetric */
    double *position[3];
    /* The manual's local axes (section 5.6): the outward normal, t1 and t2; [which][axis]. */
    double *frame[3][3];
} Patch;

/* faces[count] are slot * MAX_FACES + face, rising. */
Patch *patch_create(const Space *space, int count, const int *faces);
void patch_destroy(Patch *patch);

#endif
