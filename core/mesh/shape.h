/* The map from the reference square or cube to an element with curved sides. */
#ifndef LOBATTO_MESH_SHAPE_H
#define LOBATTO_MESH_SHAPE_H

#include "base/error.h"
#include "mesh/mesh.h"

typedef struct Shapes Shapes;

/* Checks every curve against its corners. Borrows `mesh`. */
Shapes *shapes_create(const Mesh *mesh, Error *error);
void shapes_destroy(Shapes *shapes);

/* False if the element is the multilinear image of its corners. */
bool shapes_is_curved(const Shapes *shapes, int element);

/* Positions x[dim][n^dim] of the tensor grid of `points`[n], which rise from -1 to 1 inclusive. */
void shapes_evaluate(const Shapes *shapes, int element, int n, const double *points, double *x);

#endif
