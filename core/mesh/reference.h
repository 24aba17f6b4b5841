/* Finding one's way round the reference square or cube, in the numbering drawn in mesh.h. */
#ifndef LOBATTO_MESH_REFERENCE_H
#define LOBATTO_MESH_REFERENCE_H

#include "mesh/mesh.h"
#include "mesh/vector.h"

/* A bound on the relative difference between two copies of a coordinate written with six digits. */
#define COORDINATE_NOISE 2e-5

/* The first (which = 0) or second (1) of the two directions other than `direction`. */
static inline int other_direction(int direction, int which)
{
    return which < direction ? which : which + 1;
}

/* The step between nodes along `direction`. */
static inline int node_stride(int n, int direction)
{
    return direction == 0 ? 1 : direction == 1 ? n : n * n;
}

/* The node that is `along` in `direction`, and at (a, b) in the two others. */
static inline int node_at(int n, int direction, int along, int a, int b)
{
    return along * node_stride(n, direction) + a * node_stride(n, other_direction(direction, 0)) +
           b * node_stride(n, other_direction(direction, 1));
}

/* The element's node for node a + n b of a face. With n = 2, nodes are corners. */
static inline int face_node(int n, int face, int node)
{
    return node_at(n, face / 2, face % 2 * (n - 1), node % n, node / n);
}

/* The element's node for the k-th node of an edge. */
static inline int edge_node(int n, int edge, int k)
{
    return node_at(n, edge / 4, k, edge % 2 * (n - 1), edge / 2 % 2 * (n - 1));
}

/* The edge that joins two adjacent corners. */
static inline int edge_between(int corner, int other)
{
    const int direction = (corner ^ other) / 2;
    return 4 * direction + (corner >> other_direction(direction, 0) & 1) +
           2 * (corner >> other_direction(direction, 1) & 1);
}

static inline Vector corner_position(const Mesh *mesh, int element, int corner)
{
    return vector_from(mesh->elements[element].corner[corner]);
}

/* Corner a + 2 b of a face. */
static inline Vector face_corner_position(const Mesh *mesh, FaceRef face, int k)
{
    return corner_position(mesh, face.element, face_node(2, face.face, k));
}

/* A node of x[dim][nodes]. */
static inline Vector node_position(int dim, int nodes, const double *x, int node)
{
    return (Vector){{x[node], x[nodes + node], dim == 3 ? x[2 * nodes + node] : 0}};
}

#endif
