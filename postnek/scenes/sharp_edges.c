/* Each boundary face leaves an edge in some direction, at right angles to it. The edge is smooth if
 * every such direction has one opposite to it. That finds convex and concave edges, junctions and
 * the rims of thin walls alike, whichever elements the faces belong to. */
#include "postnek/scenes/sharp_edges.h"

#include "base/memory.h"
#include "postnek/data/sides.h"

static const double FEATURE_COSINE = 0.82; /* of 35 degrees */

/* A boundary face at one of its edges. */
typedef struct {
    int number; /* of the edge in the mesh */
    int element, edge;
    Vector inwards;
} Wing;

int edge_of_faces(int face, int other)
{
    const int corner = (face % 2 << face / 2) | (other % 2 << other / 2);
    return edge_between(corner, corner | 1 << (3 - face / 2 - other / 2));
}

/* At the middle of the edge between `face` and the face `side`. */
static Vector inward_direction(const Snapshot *snapshot, int element, int edge, int side)
{
    const int n = snapshot->rule.n, step = (side % 2 ? -1 : 1) * node_stride(n, side / 2);
    Vector inwards = {{0}};
    for (int k = 0; k < 2; k++) {
        const int node = edge_node(n, edge, (n - k) / 2);
        inwards = vector_step(inwards, 1,
                              vector_minus(snapshot_node(snapshot, element, node + step),
                                           snapshot_node(snapshot, element, node)));
    }
    const Vector along =
        vector_unit(vector_minus(snapshot_node(snapshot, element, edge_node(n, edge, n - n / 2)),
                                 snapshot_node(snapshot, element, edge_node(n, edge, n / 2 - 1))));
    return vector_unit(vector_step(inwards, -vector_dot(inwards, along), along));
}

static int by_number(const void *a, const void *b)
{
    return ((const Wing *)a)->number - ((const Wing *)b)->number;
}

static bool is_smooth(const Wing *wings, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        bool continued = false;
        for (size_t other = 0; other < count; other++)
            continued |= vector_dot(wings[k].inwards, wings[other].inwards) < -FEATURE_COSINE;
        if (!continued)
            return false;
    }
    return true;
}

uint16_t *sharp_edges_find(const Dataset *dataset)
{
    const Snapshot *snapshot = dataset->snapshot;
    uint16_t *sharp = NEW_ARRAY(uint16_t, snapshot->element_count);
    Wing *wings = NULL;
    size_t count = 0;
    for (int k = 0; k < MAX_FACES * snapshot->element_count; k++) {
        const FaceRef face = {k / MAX_FACES, k % MAX_FACES};
        for (int side = 0; dataset_side(dataset, face) != SIDE_INSIDE && side < MAX_FACES; side++) {
            if (side / 2 == face.face / 2)
                continue;
            const int edge = edge_of_faces(face.face, side);
            wings = memory_grow(wings, count, sizeof *wings);
            wings[count++] =
                (Wing){dataset->topology->elements[face.element].edge[edge], face.element, edge,
                       inward_direction(snapshot, face.element, edge, side)};
        }
    }
    if (wings)
        qsort(wings, count, sizeof *wings, by_number);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && wings[end].number == wings[first].number)
            end++;
        const bool smooth = is_smooth(wings + first, end - first);
        for (size_t k = first; !smooth && k < end; k++)
            sharp[wings[k].element] |= 1 << wings[k].edge;
    }
    free(wings);
    return sharp;
}
