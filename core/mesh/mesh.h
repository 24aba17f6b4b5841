/* A mesh of quadrangles or hexahedra as plain data: corners, curved sides and periodic pairs.
 *
 * Everything counts from 0 and in tensor order, which differs from the files' order; files and
 * messages use the numbers of the manual, through the functions at the end.
 *
 *   2---3---3   s      corner = i + 2 j + 4 k, with i, j, k = 0 or 1 along r, s, t
 *   0       1   |      face   = 2 direction + end:  r-, r+, s-, s+, t-, t+
 *   0---2---1   +--r   edge   = 4 direction + a + 2 b, where a and b are the ends it takes in the
 *                               two other directions, in increasing order of direction
 *
 * Nodes run with r fastest, then s, then t. A face's own coordinates (a, b) are the two other
 * directions in increasing order. In 2-D the edges are 0, 1, 4 and 5, and z is 0. */
#ifndef LOBATTO_MESH_MESH_H
#define LOBATTO_MESH_MESH_H

#include <stdbool.h>

enum { MAX_CORNERS = 8, MAX_EDGES = 12, MAX_FACES = 6 };

typedef enum {
    CURVE_CIRCLE,   /* edge; c[0] is the radius, positive where the element bulges out */
    CURVE_MIDPOINT, /* edge; a parabola through (c[0], c[1], c[2]) */
    CURVE_SPLINE,   /* edge; control points (c[0], c[1]) before and (c[2], c[3]) after it, going
                       anticlockwise round the element */
    CURVE_SINE,     /* edge; y = c[2] + c[0] sin(c[1] x) */
    CURVE_SPHERE,   /* face; centre (c[0], c[1], c[2]) and radius c[3] */
    CURVE_SPHEROID, /* face; (x / c[1])^2 + (y^2 + z^2) / c[2]^2 = 1 */
    CURVE_OTHER     /* an editor's mark, kept for rewriting, that leaves the edge straight */
} CurveKind;

typedef struct {
    int element;
    int side; /* an edge or a face, as the kind says */
    CurveKind kind;
    char letter; /* for CURVE_OTHER */
    double c[5];
    long line; /* where the file gave it, or 0 */
} Curve;

typedef struct {
    double corner[MAX_CORNERS][3];
    int group; /* material: 0 and below are fluids, above 0 solids */
    long line; /* where the file gave it, or 0 */
} Element;

typedef struct {
    int element, face;
} FaceRef;

typedef struct {
    FaceRef side[2];
    long line; /* where the file gave it, or 0 */
} PeriodicPair;

/* Shapes that are given point by point. The functions are those of shape.h. */
typedef struct Placement {
    bool (*is_curved)(const struct Placement *placement, int element);
    void (*evaluate)(const struct Placement *placement, int element, int n, const double *points,
                     double *x);
} Placement;

typedef struct {
    int dim;
    char *path; /* the file that `line` refers to, or NULL */
    int element_count;
    Element *elements; /* [element] */
    int curve_count;
    Curve *curves;              /* [curve], in any order */
    const Placement *placement; /* in place of the curves; borrowed, or NULL */
    int periodic_count;
    PeriodicPair *periodic; /* [pair], each pair once */
    const int *owner;       /* [element]: its rank, if that is already settled; borrowed, or NULL */
    bool prefer_rotation;   /* for pairs that a translation would nearly fit too */
} Mesh;

Mesh *mesh_create(int dim, int element_count);
void mesh_destroy(Mesh *mesh);
void mesh_add_curve(Mesh *mesh, Curve curve);
void mesh_add_periodic(Mesh *mesh, PeriodicPair pair);

/* Checks the counts, and that curves and periodic pairs name sides that exist. Shapes are the
 * business of check.h. */
bool mesh_is_valid(const Mesh *mesh);

/* The mean of the corners, for telling users where something is. */
void mesh_element_centre(const Mesh *mesh, int element, double centre[3]);
void mesh_face_centre(const Mesh *mesh, FaceRef face, double centre[3]);

/* To and from the manual's numbers, which count from 1. The second three need a valid number. */
int mesh_corner_number(int corner);
int mesh_edge_number(int edge);
int mesh_face_number(int face);
int mesh_corner_from_number(int number);
int mesh_edge_from_number(int number);
int mesh_face_from_number(int number);

#endif
