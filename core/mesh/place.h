/* Parts of a mesh in words for messages, by the manual's numbers and by position. */
#ifndef LOBATTO_MESH_PLACE_H
#define LOBATTO_MESH_PLACE_H

#include "mesh/mesh.h"

/* Returned by value, so that `place_of_face(mesh, face).text` can be an argument. */
typedef struct {
    char text[128];
} Place;

/* "(0.5, 1)" */
Place place_of_point(int dim, const double x[3]);

/* "element 7 at (0.5, 1)" */
Place place_of_element(const Mesh *mesh, int element);

/* "side 2 of element 7 at (1, 1)"; in 3-D, "face 2 of ..." */
Place place_of_face(const Mesh *mesh, FaceRef face);

/* "side 2 of element 7 at (1, 1)"; in 3-D, "edge 2 of ..." */
Place place_of_edge(const Mesh *mesh, int element, int edge);

/* "corner 3 of element 7 at (1, 1.5)" */
Place place_of_corner(const Mesh *mesh, int element, int corner);

#endif
