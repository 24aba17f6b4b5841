/* A set of element faces, as flat arrays over their nodes: [face][face node]. */
#ifndef LOBATTO_SEM_PATCH_H
#define LOBATTO_SEM_PATCH_H

#include "sem/mask.h"

typedef struct {
    int face_count, *faces; /* slot * MAX_FACES + face, rising */
    int count;
    int *index;        /* into a field's scalars */
    double *area;      /* the weight in an integral, with the radius if axisymmetric */
    double *bare_area; /* without the radius */
    double *position[3];
    /* The manual's local axes (section 5.6): the outward normal, t1 and t2; [which][axis]. */
    double *frame[3][3];
} Patch;

Patch *patch_create(const Space *space, int count, const int *faces);
Patch *patch_create_from_set(const Space *space, const FaceSet *faces); /* [slot] */
void patch_destroy(Patch *patch);

/* Finds the geometry again, as after the mesh has moved. */
void patch_refresh(Patch *patch, const Space *space);
void patch_refresh_batch(Patch *patch, const Space *space, int batch);

/* The axis to which one of its faces is perpendicular, or -1. */
int patch_normal_axis(const Patch *patch, int face);

/* The first node in a batch or beyond it. */
int patch_first_in_batch(const Patch *patch, const Space *space, int batch);

#endif
