/* With the tangents t = dx/da and u = dx/db, or u = e_z in 2-D, the normal is along t x u, and the
 * area is the integral of |t x u| da db. About the axis the integrand gains the factor 2 pi y. */
#include "prenek/face_shape.h"

typedef struct {
    Vector t, u;
} Tangents;

static Tangents tangents_at(const Cell *cell, int face, double a, double b)
{
    Tangents tangents = {.u = {{0, 0, 1}}};
    const double step = 1e-5;
    const bool curved = cell_is_curved(cell);
    for (int d = 0; d < cell->dim - 1; d++) {
        Vector ends[2];
        for (int end = 0; end < 2; end++) {
            const double shift = end ? step : -step;
            ends[end] = curved ? cell_face_point(cell, face, a + (1 - d) * shift, b + d * shift)
                               : point_between(cell_face_corner(cell, face, end << d),
                                               cell_face_corner(cell, face, end << d | 2 >> d),
                                               d                ? a
                                               : cell->dim == 3 ? b
                                                                : 0);
        }
        *(d ? &tangents.u : &tangents.t) =
            vector_scaled(curved ? 0.5 / step : 1, vector_minus(ends[1], ends[0]));
    }
    return tangents;
}

Vector face_normal_at(const Cell *cell, int face, double a, double b)
{
    const Tangents tangents = tangents_at(cell, face, a, b);
    return vector_scaled((face % 2 == 1) != (face / 2 == 1) ? 1 : -1,
                         vector_unit(vector_cross(tangents.t, tangents.u)));
}

double face_area(const Cell *cell, int face, bool revolved)
{
    /* A side may hold a whole sine wave, so it is cut into pieces. */
    const int n = CELL_GAUSS_POINTS, pieces = cell->dim == 2 ? 8 : 1;
    double sum = 0;
    for (int i = 0; i < n * pieces; i++)
        for (int j = 0; j < (cell->dim == 3 ? n : 1); j++) {
            const int piece = i / n;
            const double a = (piece + cell_gauss_rule[0][i % n]) / pieces;
            const Tangents tangents = tangents_at(cell, face, a, cell_gauss_rule[0][j]);
            const double across = cell->dim == 3 ? cell_gauss_rule[1][j]
                                  : revolved
                                      ? 2 * M_PI * fabs(cell_face_point(cell, face, a, 0).x[1])
                                      : 1;
            sum += cell_gauss_rule[1][i % n] / pieces * across *
                   vector_length(vector_cross(tangents.t, tangents.u));
        }
    return sum;
}

static double clamped(double value)
{
    return fmin(1, fmax(0, value));
}

/* Gauss-Newton steps from the middle. Where b stops at the rim, a is solved for alone. */
double face_distance(const Cell *cell, int face, Vector point)
{
    double a = 0.5, b = 0.5, minimum = INFINITY;
    for (int iteration = 0; iteration < 8; iteration++) {
        const Vector miss = vector_minus(point, cell_face_point(cell, face, a, b));
        minimum = fmin(minimum, vector_length(miss));
        const Tangents at = tangents_at(cell, face, a, b);
        const double tt = vector_dot(at.t, at.t), tu = vector_dot(at.t, at.u),
                     uu = vector_dot(at.u, at.u);
        const double mt = vector_dot(miss, at.t), mu = vector_dot(miss, at.u);
        const double free_b = clamped(b + (tt * mu - tu * mt) / (tt * uu - tu * tu));
        const double new_a = clamped(a + (mt - tu * (free_b - b)) / tt);
        b = clamped(b + (mu - tu * (new_a - a)) / uu);
        a = new_a;
    }
    return minimum;
}
