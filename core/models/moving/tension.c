/* In weak form no curvature is needed (Ho and Patera, Comput. Methods Appl. Mech. Eng. 80, 1990):
 *
 *     force(v) = -integral of sigma div_s v + integral along the rim of sigma m . v,
 *
 * where div_s is the divergence within the surface and m the direction in which the surface goes
 * on. This holds the Marangoni force too. The rim's term is left out where the surface is pinned or
 * meets a plane of symmetry; at an open boundary m is the surface's own; and along a wall with
 * slip, only its part cos(angle) along the wall matters.
 *
 * Like the pressure, tension does not act on the nodes of an axis, which have no mass. */
#include "models/moving/tension.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/reference.h"

typedef enum { RIM_NONE, RIM_OPEN, RIM_WETTING } Rim;

struct Tension {
    const Space *space;
    const Patch *patch;
    const double *sigma, *angle;
    Rim (*rims)[2][2]; /* [face][its direction][end] */
    bool pulls_poles;
    double slopes[MAX_ORDER * MAX_ORDER];
};

/* One node of one face. */
typedef struct {
    int slot, face, at[2]; /* along the face's two directions */
    int node;              /* in the patch */
    Vector tangent[2];     /* dx/da and dx/db; in 2-D the second is the unit vector along z */
    double radius;         /* or 1 */
} Spot;

static Rim rim_at(const Session *session, int element, int face)
{
    const BoundaryKind kind = session_condition(session, FIELD_VELOCITY, element, face)->kind;
    if (kind == BOUNDARY_SHEAR || kind == BOUNDARY_SHEAR_LOCAL)
        return RIM_WETTING;
    const bool open = kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_OUTFLOW_NORMAL ||
                      kind == BOUNDARY_TRACTION || kind == BOUNDARY_TRACTION_LOCAL;
    return open ? RIM_OPEN : RIM_NONE;
}

Tension *tension_create(const Session *session, const Space *space, const Patch *patch,
                        const double *sigma, const double *angle)
{
    Tension *tension = NEW(Tension);
    *tension = (Tension){space,
                         patch,
                         sigma,
                         angle,
                         memory_zeroed((size_t)patch->face_count, sizeof *tension->rims),
                         session->settings.methods.pole_tension,
                         {0}};
    double values[MAX_ORDER * MAX_ORDER];
    rule_matrices(&space->rule, &space->rule, values, tension->slopes);
    for (int f = 0; f < patch->face_count; f++) {
        const int element = space->domain->element[patch->faces[f] / MAX_FACES];
        for (int k = 0; k < 2 * (space->dim - 1); k++)
            tension->rims[f][k / 2][k % 2] =
                rim_at(session, element,
                       2 * other_direction(patch->faces[f] % MAX_FACES / 2, k / 2) + k % 2);
    }
    return tension;
}

void tension_destroy(Tension *tension)
{
    if (tension)
        free(tension->rims);
    free(tension);
}

/* dx/dr along one of the element's directions. */
static Vector tangent_at(const Tension *tension, int slot, int point, int direction)
{
    const Space *space = tension->space;
    const int n = space->n, stride = node_stride(n, direction), i = point / stride % n;
    const Vec *line = space->geometry.shape[slot / LANES] + point - i * stride;
    Vector tangent = {{0}};
    for (int c = 0; c < space->dim; c++)
        for (int k = 0; k < n; k++)
            tangent.x[c % 3] +=
                tension->slopes[i * n + k] * line[c * space->points + k * stride][slot % LANES];
    return tangent;
}

static Spot spot_at(const Tension *tension, int node)
{
    const Space *space = tension->space;
    const int n = space->n, per_face = space->points / n,
              code = tension->patch->faces[node / per_face];
    Spot spot = {code / MAX_FACES,
                 code % MAX_FACES,
                 {node % per_face % n, node % per_face / n},
                 node,
                 {{{0}}, {{0, 0, 1}}},
                 1};
    const int point = face_node(n, spot.face, node % per_face);
    for (int which = 0; which < (space->dim == 3 ? 2 : 1); which++)
        spot.tangent[which] =
            tangent_at(tension, spot.slot, point, other_direction(spot.face / 2, which));
    if (space->radius)
        spot.radius = ((const double *)space->radius)[tension->patch->index[node]];
    return spot;
}

/* A pole moves so as to keep the surface's slope (surface_speed.c). The force on it goes by the
 * transpose of that to the other nodes of its face; without it, a drop of little viscosity
 * flutters.
 */
static void push_pole(const Tension *tension, int pole, double force, Vec *const *b)
{
    const Patch *patch = tension->patch;
    const int n = tension->space->n, i = pole % n;
    const double *slopes = tension->slopes + i * n;
    for (int k = 0, node = pole - i; k < n; k++, node++)
        for (int c = 0; c < 2 && patch->area[node] > 0; c++)
            ((double *)b[c])[patch->index[node]] -=
                slopes[k] / slopes[i] * patch->frame[0][c][node] * force / patch->frame[0][0][pole];
}

static void push(const Tension *tension, int node, double factor, Vector force, Vec *const *b)
{
    const Space *space = tension->space;
    const int index = tension->patch->index[node];
    if (space->radius && ((const double *)space->radius)[index] <= 0) {
        if (tension->pulls_poles)
            push_pole(tension, node, factor * force.x[0], b);
        return;
    }
    for (int c = 0; c < space->dim; c++)
        ((double *)b[c])[index] += factor * force.x[c % 3];
}

/* The part of `v` that is perpendicular to `edge`, as long as the edge. */
static Vector across_edge(Vector v, Vector edge)
{
    const Vector unit = vector_unit(edge);
    return vector_scaled(vector_length(edge),
                         vector_unit(vector_step(v, -vector_dot(v, unit), unit)));
}

static void pull_at_rim(const Tension *tension, const Spot *spot, int which, double strength,
                        Vec *const *b)
{
    const int n = tension->space->n, end = spot->at[which] == n - 1;
    const int per_face = tension->space->points / n;
    const Rim rim = tension->rims[spot->node / per_face][which][end];
    if (rim == RIM_OPEN)
        push(tension, spot->node, end ? strength : -strength,
             across_edge(spot->tangent[which], spot->tangent[!which]), b);
    const double angle = tension->angle[spot->node];
    if (rim != RIM_WETTING || angle == 0)
        return;
    const Vector along_wall = tangent_at(
        tension, spot->slot, face_node(n, spot->face, spot->node % per_face), spot->face / 2);
    push(tension, spot->node, (spot->face % 2 ? 1 : -1) * strength * cos(angle * M_PI / 180),
         across_edge(along_wall, spot->tangent[!which]), b);
}

void tension_add(const Tension *tension, Vec *const *b)
{
    const Space *space = tension->space;
    const int n = space->n, directions = space->dim == 3 ? 2 : 1;
    const double *weights = space->rule.weights;
    for (int node = 0; node < tension->patch->count; node++) {
        const Spot spot = spot_at(tension, node);
        const double sigma = tension->sigma[node];
        for (int which = 0; which < directions; which++) {
            /* The area times the surface gradient of this coordinate. */
            const Vector flux = across_edge(spot.tangent[which], spot.tangent[!which]);
            const double strength =
                sigma * spot.radius * (directions == 2 ? weights[spot.at[!which]] : 1);
            const int i = spot.at[which], stride = which ? n : 1;
            for (int k = 0; k < n; k++)
                push(tension, node + (k - i) * stride,
                     -strength * weights[i] * tension->slopes[i * n + k], flux, b);
            if (i == 0 || i == n - 1)
                pull_at_rim(tension, &spot, which, strength, b);
        }
        if (space->radius)
            push(tension, node, -sigma * tension->patch->bare_area[node], (Vector){{0, 1, 0}}, b);
    }
}

/* dsigma/da or dsigma/db. */
static double sigma_slope(const Tension *tension, const Spot *spot, int which)
{
    const int n = tension->space->n, i = spot->at[which], stride = which ? n : 1;
    const double *sigma = tension->sigma + spot->node;
    double slope = 0;
    for (int k = 0; k < n; k++)
        slope += tension->slopes[i * n + k] * (sigma[(k - i) * stride] - sigma[0]);
    return slope;
}

static double quadrature_weight(const Tension *tension, const Spot *spot)
{
    const double *weights = tension->space->rule.weights;
    return spot->radius * weights[spot->at[0]] *
           (tension->space->dim == 3 ? weights[spot->at[1]] : 1);
}

void tension_add_capillary(const Tension *tension, Vec *const *b)
{
    tension_add(tension, b);
    bool even = true;
    for (int node = 0; node < tension->patch->count; node++)
        even &= tension->sigma[node] == tension->sigma[0];
    for (int node = 0; !even && node < tension->patch->count; node++) {
        const Spot spot = spot_at(tension, node);
        for (int which = 0; which < (tension->space->dim == 3 ? 2 : 1); which++)
            push(tension, node,
                 -quadrature_weight(tension, &spot) * sigma_slope(tension, &spot, which),
                 across_edge(spot.tangent[which], spot.tangent[!which]), b);
    }
}

void tension_add_stiffness(const Tension *tension, Vec *stiffness)
{
    for (int node = 0; node < tension->patch->count; node++) {
        const Spot spot = spot_at(tension, node);
        const Vector a = spot.tangent[0], b = spot.tangent[1];
        ((double *)stiffness)[tension->patch->index[node]] +=
            tension->sigma[node] * quadrature_weight(tension, &spot) *
            (vector_dot(b, b) + (tension->space->dim == 3 ? vector_dot(a, a) : 0)) /
            vector_length(vector_cross(a, b));
    }
}

double tension_stiffness(const Tension *tension)
{
    const Patch *patch = tension->patch;
    const int n = tension->space->n, per_face = tension->space->points / n;
    double stiffness = 0;
    for (int node = 0; node < patch->count; node++) {
        for (int stride = 1; stride < per_face; stride *= n) {
            if (node % per_face / stride % n == n - 1)
                continue;
            double square = 0;
            for (int c = 0; c < 3; c++)
                square += pow(patch->position[c][node + stride] - patch->position[c][node], 2);
            stiffness = fmax(stiffness, tension->sigma[node] / (square * sqrt(square)));
        }
    }
    return stiffness;
}
