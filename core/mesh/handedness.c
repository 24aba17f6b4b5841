#include "mesh/handedness.h"

#include <string.h>

#include "base/memory.h"
#include "mesh/curve.h"
#include "mesh/reference.h"

static const double LEAST_VOLUME = 1e-3; /* over that of a brick with the same edges */

/* The sum of the edges in one direction, over the sum of their lengths. */
static Vector axis_of(const Element *element, int dim, int direction)
{
    if (direction == dim)
        return (Vector){{0, 0, 1}};
    Vector sum = {{0}};
    double length = 0;
    for (int start = 0; start < 1 << dim; start++) {
        const Vector edge = vector_minus(vector_from(element->corner[start | 1 << direction]),
                                         vector_from(element->corner[start]));
        sum = vector_step(sum, 1, edge);
        length += vector_length(edge);
    }
    return vector_scaled(1 / length, sum);
}

static Vector normal_of_plan(const Element *element, int dim)
{
    return vector_cross(axis_of(element, dim, 0), axis_of(element, dim, 1));
}

bool element_is_left_handed(const Element *element, int dim)
{
    return vector_dot(normal_of_plan(element, dim), axis_of(element, dim, 2)) < -LEAST_VOLUME;
}

/* Whether a face's own coordinates and its outward normal make a right-handed frame. */
static bool faces_outward(const Mesh *mesh, int element, int face)
{
    return (face % 2 != (face / 2 == 1)) !=
           element_is_left_handed(&mesh->elements[element], mesh->dim);
}

int mesh_overlapped_neighbour(const Mesh *mesh, const Topology *topology, int element)
{
    for (int face = 0; face < 2 * mesh->dim; face++) {
        const FaceLink link = topology->elements[element].neighbour[face];
        /* Each bit of an orientation is a reflection. */
        if (link.element >= 0 && !link.periodic &&
            (faces_outward(mesh, element, face) != faces_outward(mesh, link.element, link.face)) ==
                __builtin_parity((unsigned)link.orientation))
            return link.element;
    }
    return -1;
}

/* Other faults are left to those who need the topology. */
static bool is_tangled(const Mesh *mesh, const bool *left_handed)
{
    Error later;
    Topology *topology = topology_create(mesh, &later);
    bool tangled = false;
    for (int k = 0; topology && k < mesh->element_count; k++)
        tangled |= left_handed[k] && mesh_overlapped_neighbour(mesh, topology, k) >= 0;
    topology_destroy(topology);
    return tangled;
}

static int turned_corner(int corner)
{
    return (corner ^ corner >> 1) & 1 ? corner ^ 3 : corner;
}

/* The element has been turned. An arc with a positive radius is to bulge out of it, which takes a
 * negative one if corners 1 to 4 now run clockwise as seen from above. */
static void turn_curve(const Mesh *mesh, Curve *curve)
{
    const Curve old = *curve;
    curve->side = curve_is_face(curve) ? turned_face(old.side)
                                       : edge_between(turned_corner(edge_node(2, old.side, 0)),
                                                      turned_corner(edge_node(2, old.side, 1)));
    if (old.kind == CURVE_CIRCLE &&
        normal_of_plan(&mesh->elements[old.element], mesh->dim).x[2] < 0)
        curve->c[0] = -old.c[0];
    for (int k = 0; old.kind == CURVE_SPLINE && k < 4; k++)
        curve->c[k] = old.c[k ^ 2];
}

bool *mesh_turn_over(Mesh *mesh)
{
    bool *turned = NEW_ARRAY(bool, mesh->element_count), any = false;
    for (int k = 0; k < mesh->element_count; k++)
        any |= turned[k] = element_is_left_handed(&mesh->elements[k], mesh->dim);
    if (!any || is_tangled(mesh, turned)) {
        free(turned);
        return NULL;
    }
    for (int k = 0; k < mesh->element_count; k++) {
        const Element old = mesh->elements[k];
        for (int corner = 0; turned[k] && corner < 1 << mesh->dim; corner++)
            memcpy(mesh->elements[k].corner[turned_corner(corner)], old.corner[corner],
                   sizeof *old.corner);
    }
    for (int k = 0; k < mesh->curve_count; k++)
        if (turned[mesh->curves[k].element])
            turn_curve(mesh, &mesh->curves[k]);
    return turned;
}
