/* The geometry of one curved edge or face. */
#ifndef LOBATTO_MESH_CURVE_H
#define LOBATTO_MESH_CURVE_H

#include "base/error.h"
#include "mesh/mesh.h"
#include "mesh/vector.h"

bool curve_is_face(const Curve *curve);

/* Refuses a curve that the element has no side for, or that cannot pass through its corners. */
bool curve_check(const Mesh *mesh, const Curve *curve, Error *error);

/* How far an edge is from its chord at r in [-1, 1]. */
Vector curve_edge_departure(const Mesh *mesh, const Curve *curve, double r);

/* The point of a curved face at (a, b) in [-1, 1]^2, which would otherwise be at `uncurved`. */
Vector curve_face_point(const Mesh *mesh, const Curve *curve, double a, double b, Vector uncurved);

#endif
