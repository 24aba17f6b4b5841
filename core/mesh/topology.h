/* Which elements meet where, found from the corners and the periodic pairs. */
#ifndef LOBATTO_MESH_TOPOLOGY_H
#define LOBATTO_MESH_TOPOLOGY_H

#include <stdint.h>

#include "base/error.h"
#include "mesh/mesh.h"

/* How one face's coordinates (a, b) map to another's: flip first, then swap. */
enum { ORIENT_FLIP_A = 1, ORIENT_FLIP_B = 2, ORIENT_SWAP = 4 };

typedef struct {
    int element; /* -1 on a boundary */
    int8_t face;
    int8_t orientation; /* from this face to that one */
    bool periodic;
    bool rotated; /* periodic, by a turn about the topology's axis */
} FaceLink;

/* The line about which periodic images are turned. In 2-D it runs along z. */
typedef struct {
    bool present;
    double origin[3], axis[3]; /* a point on it, and its unit direction */
} RotationAxis;

/* Vertices, edges and faces are numbered from 0 across the mesh; periodic images share a number.
 * In 2-D the sides count as faces, and there are no edges. */
typedef struct {
    int vertex[MAX_CORNERS];
    int edge[MAX_EDGES];
    int face[MAX_FACES];
    bool edge_reversed[MAX_EDGES];      /* runs against the direction that all sharers agree on */
    int8_t face_orientation[MAX_FACES]; /* from this face to the frame both sharers agree on */
    FaceLink neighbour[MAX_FACES];
} ElementTopology;

typedef struct {
    int dim, element_count;
    int vertex_count, edge_count, face_count;
    ElementTopology *elements; /* [element] */
    RotationAxis rotation;
} Topology;

Topology *topology_create(const Mesh *mesh, Error *error);
void topology_destroy(Topology *topology);

/* Checks that all numbers are in range, and that the two sides of every link agree. */
bool topology_is_valid(const Topology *topology);

/* Records a link and its reverse, while the topology is being built. */
void topology_link_faces(Topology *topology, FaceRef from, FaceRef to, int orientation,
                         bool periodic);

/* Node a + n b of an n by n face (b = 0 in 2-D) as seen through `orientation`. */
int topology_orient_node(int orientation, int n, int node);

/* Numbers the n^dim nodes of an element so that coinciding nodes, and only they, agree.
 * The vertices come first, as 0 to vertex_count - 1. Any symmetric set of n >= 2 points will do. */
void topology_number_nodes(const Topology *topology, int element, int n, int64_t *numbers);

#endif
