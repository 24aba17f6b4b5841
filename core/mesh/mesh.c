#include "mesh/mesh.h"

#include "base/memory.h"

static const int corner_numbers[MAX_CORNERS] = {1, 2, 4, 3, 5, 6, 8, 7};
static const int edge_numbers[MAX_EDGES] = {1, 3, 5, 7, 4, 2, 8, 6, 9, 10, 12, 11};
static const int face_numbers[MAX_FACES] = {4, 2, 1, 3, 5, 6};

Mesh *mesh_create(int dim, int element_count)
{
    Mesh *mesh = NEW(Mesh);
    mesh->dim = dim;
    mesh->element_count = element_count;
    mesh->elements = NEW_ARRAY(Element, element_count);
    return mesh;
}

void mesh_destroy(Mesh *mesh)
{
    if (!mesh)
        return;
    free(mesh->path);
    free(mesh->elements);
    free(mesh->curves);
    free(mesh->periodic);
    free(mesh);
}

void mesh_add_curve(Mesh *mesh, Curve curve)
{
    mesh->curves = memory_grow(mesh->curves, (size_t)mesh->curve_count, sizeof curve);
    mesh->curves[mesh->curve_count++] = curve;
}

void mesh_add_periodic(Mesh *mesh, PeriodicPair pair)
{
    mesh->periodic = memory_grow(mesh->periodic, (size_t)mesh->periodic_count, sizeof pair);
    mesh->periodic[mesh->periodic_count++] = pair;
}

static bool has_face(const Mesh *mesh, FaceRef face)
{
    return face.element >= 0 && face.element < mesh->element_count && face.face >= 0 &&
           face.face < 2 * mesh->dim;
}

static bool curve_is_valid(const Mesh *mesh, const Curve *curve)
{
    const bool on_face = curve->kind == CURVE_SPHERE || curve->kind == CURVE_SPHEROID;
    return has_face(mesh, (FaceRef){curve->element, 0}) && curve->kind <= CURVE_OTHER &&
           curve->side >= 0 && curve->side < (on_face ? MAX_FACES : MAX_EDGES);
}

bool mesh_is_valid(const Mesh *mesh)
{
    bool valid =
        (mesh->dim == 2 || mesh->dim == 3) && mesh->element_count >= 0 && mesh->curve_count >= 0 &&
        mesh->periodic_count >= 0 && (mesh->elements || mesh->element_count == 0) &&
        (mesh->curves || mesh->curve_count == 0) && (mesh->periodic || mesh->periodic_count == 0);
    for (int k = 0; valid && k < mesh->curve_count; k++)
        valid = curve_is_valid(mesh, &mesh->curves[k]);
    for (int k = 0; valid && k < mesh->periodic_count; k++)
        valid =
            has_face(mesh, mesh->periodic[k].side[0]) && has_face(mesh, mesh->periodic[k].side[1]);
    return valid;
}

/* The mean of the corners whose bits under `mask` equal `bits`. */
static void corner_mean(const Mesh *mesh, int element, int mask, int bits, double mean[3])
{
    const int corners = 1 << mesh->dim;
    const double weight = (mask ? 2.0 : 1.0) / corners;
    for (int axis = 0; axis < 3; axis++) {
        mean[axis] = 0;
        for (int corner = 0; corner < corners; corner++)
            if ((corner & mask) == bits)
                mean[axis] += weight * mesh->elements[element].corner[corner][axis];
    }
}

void mesh_element_centre(const Mesh *mesh, int element, double centre[3])
{
    corner_mean(mesh, element, 0, 0, centre);
}

void mesh_face_centre(const Mesh *mesh, FaceRef face, double centre[3])
{
    const int direction = face.face / 2;
    corner_mean(mesh, face.element, 1 << direction, (face.face % 2) << direction, centre);
}

static int position_of(int number, const int *numbers, int count)
{
    for (int k = 0; k < count; k++)
        if (numbers[k] == number)
            return k;
    return -1;
}

int mesh_corner_number(int corner)
{
    return corner_numbers[corner];
}

int mesh_edge_number(int edge)
{
    return edge_numbers[edge];
}

int mesh_face_number(int face)
{
    return face_numbers[face];
}

int mesh_corner_from_number(int number)
{
    return position_of(number, corner_numbers, MAX_CORNERS);
}

int mesh_edge_from_number(int number)
{
    return position_of(number, edge_numbers, MAX_EDGES);
}

int mesh_face_from_number(int number)
{
    return position_of(number, face_numbers, MAX_FACES);
}
