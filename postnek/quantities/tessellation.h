/* Covers elements, their faces and level surfaces with triangles whose corners lie on the spectral
 * interpolant. The triangles are made for a view: a few pixels across, and only where it looks. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_TESSELLATION_H
#define LOBATTO_POSTNEK_QUANTITIES_TESSELLATION_H

#include "gui/view.h"
#include "postnek/quantities/quantity.h"

typedef struct {
    Vector x, r;
    Vector normal; /* of unit length: out of the element on a face, uphill on a level surface */
    double value;
} Vertex;

typedef struct {
    Snapshot *snapshot;
    Quantity *quantity; /* gives the vertices' values; may be NULL */
    const View *view;   /* or NULL, for everything at the coarsest */
    double cell;  /* the size of a triangle on the page; more in an element that is large there */
    double reach; /* how far beyond the view's box to go */
    bool normals; /* else they are left 0 */
    int minimum;  /* cells across an element */
    void (*triangle)(void *context, int element, const Vertex *const corners[3]);
    void *context;
    double roughness; /* above 1, makes the triangles so much larger than the view needs */
} Tessellation;

/* A face of a 3-D element; or, with face -1, a 2-D element. */
void tessellate_face(const Tessellation *tessellation, FaceRef face);

/* Where `function` equals `level` in a 3-D mesh. */
void tessellate_level(const Tessellation *tessellation, Quantity *function, double level);

#endif
