#include "mesh/place.h"

#include <stdio.h>

#include "mesh/reference.h"

Place place_of_point(int dim, const double x[3])
{
    Place place;
    if (dim == 3)
        snprintf(place.text, sizeof place.text, "(%.7g, %.7g, %.7g)", x[0], x[1], x[2]);
    else
        snprintf(place.text, sizeof place.text, "(%.7g, %.7g)", x[0], x[1]);
    return place;
}

Place place_of_element(const Mesh *mesh, int element)
{
    double centre[3];
    mesh_element_centre(mesh, element, centre);
    Place place;
    snprintf(place.text, sizeof place.text, "element %d at %.64s", element + 1,
             place_of_point(mesh->dim, centre).text);
    return place;
}

static Place place_of_part(int dim, const char *part, int number, int element, const double x[3])
{
    Place place;
    snprintf(place.text, sizeof place.text, "%s %d of element %d at %.64s", part, number,
             element + 1, place_of_point(dim, x).text);
    return place;
}

Place place_of_face(const Mesh *mesh, FaceRef face)
{
    double centre[3];
    mesh_face_centre(mesh, face, centre);
    return place_of_part(mesh->dim, mesh->dim == 3 ? "face" : "side", mesh_face_number(face.face),
                         face.element, centre);
}

Place place_of_edge(const Mesh *mesh, int element, int edge)
{
    const Vector start = corner_position(mesh, element, edge_node(2, edge, 0));
    const Vector end = corner_position(mesh, element, edge_node(2, edge, 1));
    const Vector middle = vector_step(start, 0.5, vector_minus(end, start));
    return place_of_part(mesh->dim, mesh->dim == 3 ? "edge" : "side", mesh_edge_number(edge),
                         element, middle.x);
}

Place place_of_corner(const Mesh *mesh, int element, int corner)
{
    return place_of_part(mesh->dim, "corner", mesh_corner_number(corner), element,
                         mesh->elements[element].corner[corner]);
}
