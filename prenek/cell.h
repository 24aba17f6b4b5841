/* One element as the editor holds it, with all that must follow it through an edit: its curves, and
 * what its faces carry. The pointers lead to values that never change and that the cells own as a
 * whole (cells.h), so a Cell is copied by assignment.
 *
 * Corners, edges and faces count as in mesh/mesh.h. Reference coordinates run from 0 to 1. */
#ifndef LOBATTO_PRENEK_CELL_H
#define LOBATTO_PRENEK_CELL_H

#include "mesh/reference.h"
#include "prenek/affine.h"
#include "session/record.h"

enum { MAX_OBJECTS = 64 };

/* What a face carries. While two cells share the face, only an internal condition counts. */
typedef struct {
    const char *name;     /* of the boundary, or NULL */
    const Affine *period; /* onto its partner; NULL unless periodic */
    uint64_t objects;     /* bit k: part of object k */
    uint64_t internal;    /* bit f: the condition of field f holds between cells */
    const Condition *condition[MAX_FIELDS]; /* NULL where none is given */
} Patch;

typedef struct {
    Element element;
    const Curve *edge[MAX_EDGES], *face[MAX_FACES]; /* NULL where straight; `element` is 0 */
    const Patch *patch[MAX_FACES];                  /* NULL where it carries nothing */
    char tag[ELEMENT_TAG_SIZE];
    int dim;
    bool solid;
    uint8_t marks; /* a bit per face, which its parts inherit; for use within one operation */
} Cell;

static inline Vector cell_corner(const Cell *cell, int corner)
{
    return vector_from(cell->element.corner[corner]);
}

static inline Vector cell_face_corner(const Cell *cell, int face, int k)
{
    return cell_corner(cell, face_node(2, face, k));
}

static inline bool cell_has_edge(const Cell *cell, int edge)
{
    return edge_node(2, edge, 1) < 1 << cell->dim;
}

static inline Vector reference_corner(int corner)
{
    return (Vector){{corner & 1, corner >> 1 & 1, corner >> 2}};
}

static inline Vector reference_centre(int dim)
{
    return (Vector){{0.5, 0.5, dim == 3 ? 0.5 : 0}};
}

/* A copy that can be changed and given to cells_label(). */
Patch cell_patch(const Cell *cell, int face);

/* The cell as a mesh of one element, for the functions of mesh/curve.h. Borrows `copy`. */
Mesh cell_as_mesh(const Cell *cell, Element *copy);

/* The multilinear blend of corners[2^dim]. */
Vector blend_corners(int dim, const Vector *corners, Vector at);

bool cell_is_curved(const Cell *cell);

/* The map of mesh/shape.h at one point. */
Vector cell_point(const Cell *cell, Vector at);
Vector cell_edge_point(const Cell *cell, int edge, double fraction);
Vector cell_face_point(const Cell *cell, int face, double a, double b);

/* The inverse of that map. False if the point is outside the cell. */
bool cell_locate(const Cell *cell, Vector point, Vector *at);

/* These go by the corners alone. A size is the longest diagonal. */
Vector cell_centre(const Cell *cell);
Vector cell_face_centre(const Cell *cell, int face);
Vector cell_face_normal(const Cell *cell, int face); /* outward, of unit length */
double cell_size(const Cell *cell);
double cell_face_size(const Cell *cell, int face);
double cell_shortest_edge(const Cell *cell, int corner); /* of those that meet there */
double cell_floor(const Cell *cell);
double cell_ceiling(const Cell *cell);
int cell_upright_direction(const Cell *cell); /* the one most along z */
bool cell_is_left_handed(const Cell *cell);

/* The minimum scaled Jacobian, det(t1 t2 t3) of the unit tangents: 1 for a brick, and 0 or less if
 * the element is inverted. */
double cell_quality(const Cell *cell);

/* Gauss's rule on [0, 1] that serves for curved cells: [points, weights][point]. */
enum { CELL_GAUSS_POINTS = 5 };
extern const double cell_gauss_rule[2][CELL_GAUSS_POINTS];

/* Area or volume. */
double cell_measure(const Cell *cell);

#endif
