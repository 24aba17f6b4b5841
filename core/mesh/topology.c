/* Edges and faces are first identified by their vertices, while periodic images are still distinct.
 * That would not do afterwards: with one or two elements across a period, different edges have the
 * same ends. So the images are then joined link by link. */
#include "mesh/topology.h"

#include <limits.h>

#include "base/disjoint_sets.h"
#include "base/memory.h"
#include "base/validity.h"
#include "mesh/numbering.h"
#include "mesh/periodic.h"
#include "mesh/place.h"
#include "mesh/reference.h"
#include "mesh/vertices.h"

enum { MAX_ELEMENTS = INT_MAX / (2 * MAX_EDGES) };

static int face_vertex(const Topology *topology, FaceRef face, int k)
{
    return topology->elements[face.element].vertex[face_node(2, face.face, k)];
}

/* The orientation that takes each vertex of one face to the same vertex of the other, or -1. */
static int matching_orientation(const Topology *topology, FaceRef from, FaceRef to)
{
    const int corners = 1 << (topology->dim - 1);
    for (int orientation = 0; orientation < (topology->dim == 3 ? 8 : 2); orientation++) {
        int k = 0;
        while (k < corners &&
               face_vertex(topology, from, k) ==
                   face_vertex(topology, to, topology_orient_node(orientation, 2, k)))
            k++;
        if (k == corners)
            return orientation;
    }
    return -1;
}

/* For faces that match: do their elements have all their other vertices in common too? */
static bool are_duplicates(const Topology *topology, FaceRef one, FaceRef other)
{
    return matching_orientation(topology, (FaceRef){one.element, one.face ^ 1},
                                (FaceRef){other.element, other.face ^ 1}) >= 0;
}

static bool link_shared_face(const Mesh *mesh, Topology *topology, FaceRef first, FaceRef face,
                             Error *error)
{
    const long line = mesh->elements[face.element].line;
    const FaceLink taken = topology->elements[first.element].neighbour[first.face];
    const FaceRef sharers[2] = {first, {taken.element, taken.face}};
    for (int k = 0; k < 2 && sharers[k].element >= 0; k++)
        if (are_duplicates(topology, sharers[k], face))
            return error_input(error, mesh->path, line,
                               "%s has the same corners as element %d; delete one of them",
                               place_of_element(mesh, face.element).text, sharers[k].element + 1);
    if (taken.element >= 0)
        return error_input(error, mesh->path, line,
                           "%s is also shared by elements %d and %d, so two of the three overlap; "
                           "delete or move one",
                           place_of_face(mesh, face).text, first.element + 1, taken.element + 1);
    const int orientation = matching_orientation(topology, first, face);
    if (orientation < 0)
        return error_input(error, mesh->path, line,
                           "%s has the corners of a face of element %d, but joins them in another "
                           "order; list each element's corners in order round its faces",
                           place_of_face(mesh, face).text, first.element + 1);
    topology_link_faces(topology, first, face, orientation, false);
    return true;
}

typedef struct {
    int vertex[4]; /* in rising order */
} FaceKey;

static FaceKey face_key(const Topology *topology, FaceRef face)
{
    FaceKey key = {{0}};
    for (int k = 0; k < 1 << (topology->dim - 1); k++) {
        const int vertex = face_vertex(topology, face, k);
        int at = k;
        for (; at > 0 && key.vertex[at - 1] > vertex; at--)
            key.vertex[at] = key.vertex[at - 1];
        key.vertex[at] = vertex;
    }
    return key;
}

static bool link_touching_faces(const Mesh *mesh, Topology *topology, Error *error)
{
    const int faces = 2 * mesh->dim;
    const int total = faces * mesh->element_count;
    FaceKey *keys = NEW_ARRAY(FaceKey, total);
    for (int k = 0; k < total; k++)
        keys[k] = face_key(topology, (FaceRef){k / faces, k % faces});
    int *numbers = NEW_ARRAY(int, total);
    FaceRef *first = NEW_ARRAY(FaceRef, number_keys(keys, sizeof *keys, total, numbers));
    free(keys);

    bool ok = true;
    for (int k = 0, seen = 0; k < total && ok; k++) {
        const FaceRef face = {k / faces, k % faces};
        if (numbers[k] == seen)
            first[seen++] = face;
        else
            ok = link_shared_face(mesh, topology, first[numbers[k]], face, error);
    }
    free(first);
    free(numbers);
    return ok;
}

/* An edge's direction is from its lower vertex to its higher. */
static void number_edges(Topology *topology)
{
    const int total = MAX_EDGES * topology->element_count;
    uint64_t *keys = NEW_ARRAY(uint64_t, total);
    for (int k = 0; k < total; k++) {
        ElementTopology *element = &topology->elements[k / MAX_EDGES];
        const uint64_t start = (uint64_t)element->vertex[edge_node(2, k % MAX_EDGES, 0)];
        const uint64_t end = (uint64_t)element->vertex[edge_node(2, k % MAX_EDGES, 1)];
        element->edge_reversed[k % MAX_EDGES] = start > end;
        keys[k] = start > end ? end << 32 | start : start << 32 | end;
    }
    int *numbers = NEW_ARRAY(int, total);
    topology->edge_count = number_keys(keys, sizeof *keys, total, numbers);
    for (int k = 0; k < total; k++)
        topology->elements[k / MAX_EDGES].edge[k % MAX_EDGES] = numbers[k];
    free(numbers);
    free(keys);
}

/* The edge between two corners as an arrow: twice its number, plus 1 if against its direction. */
static int arrow_between(const ElementTopology *element, int from, int to)
{
    const int edge = edge_between(from, to);
    return 2 * element->edge[edge] + (element->edge_reversed[edge] != (from > to));
}

static void join_across(const Topology *topology, const ElementTopology *element, int face,
                        int *vertex_sets, int *arrow_sets)
{
    const FaceLink link = element->neighbour[face];
    const ElementTopology *partner = &topology->elements[link.element];
    int corner[4] = {0};
    int image[4] = {0};
    for (int k = 0; k < 1 << (topology->dim - 1); k++) {
        corner[k] = face_node(2, face, k);
        image[k] = face_node(2, link.face, topology_orient_node(link.orientation, 2, k));
        sets_join(vertex_sets, element->vertex[corner[k]], partner->vertex[image[k]]);
    }
    if (topology->dim == 3)
        for (int k = 0; k < 4; k++)
            for (int step = 1; step <= 2; step++)
                sets_join(arrow_sets, arrow_between(element, corner[k], corner[k ^ step]),
                          arrow_between(partner, image[k], image[k ^ step]));
}

/* The two arrows of an edge are joined alike, so they end in sets 2 e and 2 e + 1 of a new edge e.
 */
static void join_periodic_images(Topology *topology)
{
    int *vertex_sets = sets_create(topology->vertex_count);
    int *arrow_sets = sets_create(2 * topology->edge_count);
    ElementTopology *const end = topology->elements + topology->element_count;
    for (const ElementTopology *element = topology->elements; element < end; element++)
        for (int face = 0; face < 2 * topology->dim; face++)
            if (element->neighbour[face].periodic)
                join_across(topology, element, face, vertex_sets, arrow_sets);

    topology->vertex_count = sets_number(vertex_sets, topology->vertex_count);
    topology->edge_count = sets_number(arrow_sets, 2 * topology->edge_count) / 2;
    for (ElementTopology *element = topology->elements; element < end; element++) {
        for (int corner = 0; corner < 1 << topology->dim; corner++)
            element->vertex[corner] = vertex_sets[element->vertex[corner]];
        for (int edge = 0; topology->dim == 3 && edge < MAX_EDGES; edge++) {
            const int arrow = arrow_sets[2 * element->edge[edge] + element->edge_reversed[edge]];
            element->edge[edge] = arrow / 2;
            element->edge_reversed[edge] = arrow % 2;
        }
    }
    free(vertex_sets);
    free(arrow_sets);
}

/* A face takes its number and its frame from the first of its sharers. */
static void number_faces(Topology *topology)
{
    for (int e = 0; e < topology->element_count; e++)
        for (int face = 0; face < 2 * topology->dim; face++) {
            ElementTopology *element = &topology->elements[e];
            const FaceLink link = element->neighbour[face];
            if (link.element < 0 || link.element > e || (link.element == e && link.face > face)) {
                element->face[face] = topology->face_count++;
            } else {
                element->face[face] = topology->elements[link.element].face[link.face];
                element->face_orientation[face] = link.orientation;
            }
        }
}

static Topology *unlinked_topology(const Mesh *mesh, Error *error)
{
    int vertex_count = 0;
    int *vertices = vertices_find(mesh, &vertex_count, error);
    if (!vertices)
        return NULL;
    Topology *topology = NEW(Topology);
    topology->dim = mesh->dim;
    topology->element_count = mesh->element_count;
    topology->vertex_count = vertex_count;
    topology->elements = NEW_ARRAY(ElementTopology, mesh->element_count);
    for (int e = 0; e < mesh->element_count; e++) {
        for (int corner = 0; corner < 1 << mesh->dim; corner++)
            topology->elements[e].vertex[corner] = vertices[(e << mesh->dim) + corner];
        for (int face = 0; face < MAX_FACES; face++)
            topology->elements[e].neighbour[face].element = -1;
    }
    free(vertices);
    return topology;
}

Topology *topology_create(const Mesh *mesh, Error *error)
{
    if (mesh->element_count > MAX_ELEMENTS) {
        error_input(error, mesh->path, 0,
                    "the mesh has %d elements, and the limit is %d; use fewer at a higher NORDER",
                    mesh->element_count, MAX_ELEMENTS);
        return NULL;
    }
    Topology *topology = unlinked_topology(mesh, error);
    if (!topology || !link_touching_faces(mesh, topology, error) ||
        !periodic_link(mesh, topology, error)) {
        topology_destroy(topology);
        return NULL;
    }
    if (mesh->dim == 3)
        number_edges(topology);
    join_periodic_images(topology);
    number_faces(topology);
    ASSERT_VALID(topology_is_valid(topology));
    return topology;
}

void topology_destroy(Topology *topology)
{
    if (!topology)
        return;
    free(topology->elements);
    free(topology);
}

static bool all_below(const int *numbers, int count, int limit)
{
    for (int k = 0; k < count; k++)
        if (numbers[k] < 0 || numbers[k] >= limit)
            return false;
    return true;
}

/* A link is returned by its other side, which has the same face and, suitably turned, vertices. */
static bool link_is_valid(const Topology *topology, FaceRef from)
{
    const ElementTopology *own = &topology->elements[from.element];
    const FaceLink link = own->neighbour[from.face];
    if (link.element < 0)
        return true;
    if (link.element >= topology->element_count || link.face < 0 || link.face >= 2 * topology->dim)
        return false;
    const ElementTopology *other = &topology->elements[link.element];
    const FaceLink back = other->neighbour[link.face];
    bool valid = back.element == from.element && back.face == from.face &&
                 back.periodic == link.periodic && back.rotated == link.rotated &&
                 own->face[from.face] == other->face[link.face];
    for (int k = 0; valid && k < 1 << (topology->dim - 1); k++) {
        const int image = topology_orient_node(link.orientation, 2, k);
        valid = image < 1 << (topology->dim - 1) &&
                topology_orient_node(back.orientation, 2, image) == k &&
                face_vertex(topology, from, k) ==
                    face_vertex(topology, (FaceRef){link.element, link.face}, image);
    }
    return valid;
}

bool topology_is_valid(const Topology *topology)
{
    const int dim = topology->dim;
    bool valid = dim == 2 || dim == 3;
    for (int e = 0; valid && e < topology->element_count; e++) {
        const ElementTopology *element = &topology->elements[e];
        valid = all_below(element->vertex, 1 << dim, topology->vertex_count) &&
                all_below(element->edge, dim == 3 ? MAX_EDGES : 0, topology->edge_count) &&
                all_below(element->face, 2 * dim, topology->face_count);
        for (int face = 0; valid && face < 2 * dim; face++)
            valid = link_is_valid(topology, (FaceRef){e, face});
    }
    return valid;
}

/* Numbers the nodes inside a face, from `first`. */
static void number_face_nodes(int dim, int n, int face, int orientation, int64_t first,
                              int64_t *numbers)
{
    const int inner = n - 2;
    const int count = dim == 3 ? inner * inner : inner;
    for (int k = 0; k < count; k++) {
        const int a = 1 + k % inner;
        const int b = dim == 3 ? 1 + k / inner : 0;
        numbers[face_node(n, face, a + n * b)] =
            first + topology_orient_node(orientation, inner, k);
    }
}

void topology_number_nodes(const Topology *topology, int element, int n, int64_t *numbers)
{
    const ElementTopology *parts = &topology->elements[element];
    const int dim = topology->dim;
    const int64_t per_edge = n - 2;
    const int64_t per_face = dim == 3 ? per_edge * per_edge : per_edge;
    const int64_t edge_nodes = topology->vertex_count;
    const int64_t face_nodes = edge_nodes + per_edge * topology->edge_count;
    const int64_t inner_nodes = face_nodes + per_face * topology->face_count;

    for (int c = 0; c < 1 << dim; c++)
        numbers[(n - 1) * node_at(n, 0, c & 1, c >> 1 & 1, c >> 2)] = parts->vertex[c];
    for (int edge = 0; dim == 3 && edge < MAX_EDGES; edge++)
        for (int k = 1; k < n - 1; k++)
            numbers[edge_node(n, edge, parts->edge_reversed[edge] ? n - 1 - k : k)] =
                edge_nodes + per_edge * parts->edge[edge] + k - 1;
    for (int face = 0; face < 2 * dim; face++)
        number_face_nodes(dim, n, face, parts->face_orientation[face],
                          face_nodes + per_face * parts->face[face], numbers);
    int64_t next = inner_nodes + per_edge * per_face * element;
    for (int k = dim == 3 ? 1 : 0; k < (dim == 3 ? n - 1 : 1); k++)
        for (int j = 1; j < n - 1; j++)
            for (int i = 1; i < n - 1; i++)
                numbers[i + n * (j + n * k)] = next++;
}
