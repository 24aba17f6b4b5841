/* Circles, parabolas and spheres are parametrised as in Nek5000, so that nodes fall on the same
 * points and field files carry over. */
#include "mesh/curve.h"

#include "mesh/place.h"
#include "mesh/reference.h"

static const double SURFACE_TOLERANCE = 1e-4; /* of a corner's distance from the centre */
static const double SINE_TOLERANCE = 1e-3;    /* of the chord */

typedef struct {
    Vector start, end, span; /* span = end - start */
    double turn;             /* 1 if it runs anticlockwise round the element, seen from above */
} Chord;

static Chord chord_of(const Mesh *mesh, const Curve *curve)
{
    const int edge = curve->side;
    const Vector start = corner_position(mesh, curve->element, edge_node(2, edge, 0));
    const Vector end = corner_position(mesh, curve->element, edge_node(2, edge, 1));
    return (Chord){start, end, vector_minus(end, start), edge / 4 == edge % 2 ? 1 : -1};
}

bool curve_is_face(const Curve *curve)
{
    return curve->kind == CURVE_SPHERE || curve->kind == CURVE_SPHEROID;
}

/* With half-angle h, the arc is R sin(r h) along the chord and R (cos(r h) - cos(h)) outward. */
static Vector circle_departure(const Chord *chord, double radius, double r)
{
    const double length = hypot(chord->span.x[0], chord->span.x[1]);
    const double sine = length / (2 * radius);
    const double half_angle = asin(fmax(-1, fmin(1, sine)));
    const double along = (sin(r * half_angle) / sin(half_angle) - r) / 2;
    const double outward = chord->turn * sin((1 + r) * half_angle / 2) *
                           sin((1 - r) * half_angle / 2) / sin(half_angle);
    const double dx = chord->span.x[0];
    const double dy = chord->span.x[1];
    return (Vector){{along * dx + outward * dy, along * dy - outward * dx, 0}};
}

static Vector parabola_departure(const Chord *chord, const double middle[3], double r)
{
    const Vector from_start = vector_minus(vector_from(middle), chord->start);
    return vector_scaled(1 - r * r, vector_step(from_start, -0.5, chord->span));
}

/* Catmull-Rom: the cubic in t = (1 + r) / 2 whose derivative at each end is half the vector between
 * that end's two neighbours in the row of four points. */
static Vector spline_departure(const Chord *chord, const double controls[4], double r)
{
    const double *before = chord->turn > 0 ? controls : controls + 2;
    const double *after = chord->turn > 0 ? controls + 2 : controls;
    const double t = (1 + r) / 2;
    Vector departure = {{0}};
    for (int axis = 0; axis < 2; axis++) {
        const double start_excess = (chord->end.x[axis] - before[axis]) / 2 - chord->span.x[axis];
        const double end_excess = (after[axis] - chord->start.x[axis]) / 2 - chord->span.x[axis];
        departure.x[axis] = t * (1 - t) * ((1 - t) * start_excess - t * end_excess);
    }
    return departure;
}

static double sine_height(const double c[3], double x)
{
    return c[2] + c[0] * sin(c[1] * x);
}

static Vector sine_departure(const Chord *chord, const double c[3], double r)
{
    const double t = (1 + r) / 2;
    const double straight =
        (1 - t) * sine_height(c, chord->start.x[0]) + t * sine_height(c, chord->end.x[0]);
    return (Vector){{0, sine_height(c, chord->start.x[0] + t * chord->span.x[0]) - straight, 0}};
}

Vector curve_edge_departure(const Mesh *mesh, const Curve *curve, double r)
{
    const Chord chord = chord_of(mesh, curve);
    switch (curve->kind) {
    case CURVE_CIRCLE:
        return circle_departure(&chord, curve->c[0], r);
    case CURVE_MIDPOINT:
        return parabola_departure(&chord, curve->c, r);
    case CURVE_SPLINE:
        return spline_departure(&chord, curve->c, r);
    case CURVE_SINE:
        return sine_departure(&chord, curve->c, r);
    default:
        return (Vector){{0}};
    }
}

/* The unit vector at r in [-1, 1] along the great circle between two others, evenly in angle. */
static Vector great_circle_point(Vector from, Vector to, double r)
{
    const double half_angle = asin(fmin(1, vector_distance(from, to) / 2));
    const Vector part = vector_scaled(sin((1 - r) * half_angle), from);
    return vector_unit(vector_step(part, sin((1 + r) * half_angle), to));
}

/* The normal of the plane through the centre and two points; the difference keeps its digits. */
static Vector great_circle_pole(Vector from, Vector to)
{
    return vector_cross(from, vector_minus(to, from));
}

/* Each edge is a great circle. So is each grid line, which joins points of opposite edges. */
static Vector sphere_point(const Mesh *mesh, const Curve *curve, double a, double b)
{
    const Vector centre = vector_from(curve->c);
    Vector corner[4] = {{{0}}};
    for (int k = 0; k < 1 << (mesh->dim - 1); k++)
        corner[k] = vector_unit(vector_minus(
            face_corner_position(mesh, (FaceRef){curve->element, curve->side}, k), centre));
    const Vector bottom = great_circle_point(corner[0], corner[1], a);
    if (mesh->dim == 2)
        return vector_step(centre, curve->c[3], bottom);
    const Vector top = great_circle_point(corner[2], corner[3], a);
    const Vector left = great_circle_point(corner[0], corner[2], b);
    const Vector right = great_circle_point(corner[1], corner[3], b);
    const Vector crossing =
        vector_unit(vector_cross(great_circle_pole(bottom, top), great_circle_pole(left, right)));
    const double side = vector_dot(crossing, vector_step(bottom, 1, top));
    return vector_step(centre, copysign(curve->c[3], side), crossing);
}

/* The distance of a point from the centre, as a fraction of the surface's in that direction. */
static double relative_radius(const Curve *curve, Vector point)
{
    const double *c = curve->c;
    if (curve->kind == CURVE_SPHERE)
        return vector_distance(point, vector_from(c)) / c[3];
    return vector_length((Vector){{point.x[0] / c[1], point.x[1] / c[2], point.x[2] / c[2]}});
}

Vector curve_face_point(const Mesh *mesh, const Curve *curve, double a, double b, Vector uncurved)
{
    if (curve->kind == CURVE_SPHERE)
        return sphere_point(mesh, curve, a, b);
    return vector_scaled(1 / relative_radius(curve, uncurved), uncurved);
}

static bool check_surface(const Mesh *mesh, const Curve *curve, Error *error)
{
    const FaceRef face = {curve->element, curve->side};
    const char *name = curve->kind == CURVE_SPHERE ? "sphere" : "spheroid";
    for (int k = 0; k < 1 << (mesh->dim - 1); k++) {
        const Vector corner = face_corner_position(mesh, face, k);
        if (!(fabs(relative_radius(curve, corner) - 1) <= SURFACE_TOLERANCE))
            return error_input(error, mesh->path, curve->line,
                               "%s is part of a %s that misses its corner at %s; move the corner "
                               "onto the %s, or correct the %s",
                               place_of_face(mesh, face).text, name,
                               place_of_point(mesh->dim, corner.x).text, name,
                               curve->kind == CURVE_SPHERE ? "centre and radius" : "semi-axes");
    }
    Vector centre;
    mesh_face_centre(mesh, face, centre.x);
    const Vector middle = curve_face_point(mesh, curve, 0, 0, centre);
    if (relative_radius(curve, centre) < 100 * SURFACE_TOLERANCE || isnan(vector_length(middle)))
        return error_input(error, mesh->path, curve->line,
                           "%s is collapsed or spans half its %s; move its corners or split it",
                           place_of_face(mesh, face).text, name);
    return true;
}

static bool check_circle(const Mesh *mesh, const Curve *curve, Error *error)
{
    const Chord chord = chord_of(mesh, curve);
    const double min_radius = hypot(chord.span.x[0], chord.span.x[1]) / 2;
    if (min_radius > 0 && fabs(curve->c[0]) >= min_radius * (1 - COORDINATE_NOISE))
        return true;
    const Place edge = place_of_edge(mesh, curve->element, curve->side);
    if (min_radius > 0)
        return error_input(error, mesh->path, curve->line,
                           "%s is an arc of radius %.7g, which cannot reach between its corners; "
                           "give a radius of at least %.7g",
                           edge.text, fabs(curve->c[0]), min_radius);
    return error_input(error, mesh->path, curve->line,
                       "%s is an arc in the x-y plane, but its corners have the same x and y; "
                       "give it a mid-side point (m) instead",
                       edge.text);
}

static bool check_sine(const Mesh *mesh, const Curve *curve, Error *error)
{
    const Chord chord = chord_of(mesh, curve);
    for (int end = 0; end < 2; end++) {
        const double *x = end ? chord.end.x : chord.start.x;
        const double height = sine_height(curve->c, x[0]);
        const double noise =
            COORDINATE_NOISE * (fabs(x[1]) + fabs(curve->c[0] * curve->c[1] * x[0]));
        if (!(fabs(x[1] - height) <= SINE_TOLERANCE * vector_length(chord.span) + noise))
            return error_input(error, mesh->path, curve->line,
                               "%s is a sine wave that misses its corner at %s; move the corner "
                               "to y = %.7g, or correct the wave",
                               place_of_edge(mesh, curve->element, curve->side).text,
                               place_of_point(mesh->dim, x).text, height);
    }
    return true;
}

static bool check_edge(const Mesh *mesh, const Curve *curve, Error *error)
{
    if (curve->kind != CURVE_MIDPOINT && curve->side / 4 == 2)
        return error_input(error, mesh->path, curve->line,
                           "%s cannot be an arc, spline or sine wave, which only edges 1 to 8 "
                           "can; give it a mid-side point (m) instead",
                           place_of_edge(mesh, curve->element, curve->side).text);
    if (curve->kind == CURVE_CIRCLE && !check_circle(mesh, curve, error))
        return false;
    if (curve->kind == CURVE_SINE && !check_sine(mesh, curve, error))
        return false;
    if (!isfinite(vector_length(curve_edge_departure(mesh, curve, 0))))
        return error_input(error, mesh->path, curve->line,
                           "the curve on %s has numbers that are too large; correct them",
                           place_of_edge(mesh, curve->element, curve->side).text);
    return true;
}

static bool side_exists(const Mesh *mesh, const Curve *curve)
{
    if (curve->element < 0 || curve->element >= mesh->element_count || curve->side < 0)
        return false;
    if (curve_is_face(curve))
        return curve->side < 2 * mesh->dim;
    return curve->side < MAX_EDGES && edge_node(2, curve->side, 1) < 1 << mesh->dim;
}

bool curve_check(const Mesh *mesh, const Curve *curve, Error *error)
{
    if (!side_exists(mesh, curve))
        return error_input(error, mesh->path, curve->line,
                           "a curve names a side of element %ld that the mesh does not have; "
                           "correct the element or side number",
                           curve->element + 1L);
    return curve_is_face(curve) ? check_surface(mesh, curve, error)
                                : check_edge(mesh, curve, error);
}
