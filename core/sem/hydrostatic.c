/* With g_k the Legendre coefficients of dphi/dr,
 *
 *     phi_N = g_(N-1) / (2 N - 1),     phi_(N-1) = g_(N-2) / (2 N - 3) - g_N / N.
 *
 * g_N is 0 if phi is in P_N; otherwise its term cancels what GLL quadrature makes of that mode. */
#include "sem/hydrostatic.h"

#include <string.h>

#include "base/memory.h"
#include "sem/basis/top_modes.h"
#include "sem/mapping.h"
#include "sem/piola.h"

#define CURL_RATIO 20.0

struct Hydrostatic {
    const Space *space;
    Piola *piola;
    TopModes *top, *own;           /* of phi, from its derivative; and of the divergence */
    LineMatrix synthesis, adjoint; /* from each of those to the nodes */
    double highest[MAX_ORDER];     /* the factor of mode N in each Lagrange polynomial */
    Vec *force[MAX_COMPONENTS];    /* [point] */
    Vec *derivatives;              /* [direction][point] */
    Vec *potential;                /* [point] */
};

Hydrostatic *hydrostatic_create(const Space *space)
{
    const Rule *nodes = &space->rule;
    const int n = space->n, degree = n - 1;
    double factors[2 * MAX_ORDER], shapes[2 * MAX_ORDER], adjoint[2 * MAX_ORDER];
    for (int i = 0; i < n; i++) {
        factors[i] = top_modes_coefficient(nodes, degree - 2, i) / (2 * degree - 3) -
                     top_modes_coefficient(nodes, degree, i) / degree;
        factors[n + i] = top_modes_coefficient(nodes, degree - 1, i) / (2 * degree - 1);
        shapes[i] = legendre(degree - 1, nodes->points[i], NULL);
        shapes[n + i] = legendre(degree, nodes->points[i], NULL);
        adjoint[i] = factors[i] / nodes->weights[i] * 2 / (2 * degree - 1);
        adjoint[n + i] = factors[n + i] / nodes->weights[i] * 2 / degree;
    }
    Hydrostatic *hydrostatic = NEW(Hydrostatic);
    *hydrostatic = (Hydrostatic){.space = space,
                                 .piola = piola_create(space, false),
                                 .top = top_modes_create(space->dim, nodes, factors, true),
                                 .own = top_modes_create(space->dim, nodes, NULL, false),
                                 .derivatives = NEW_ARRAY(Vec, (size_t)space->dim * space->points),
                                 .potential = NEW_ARRAY(Vec, space->points)};
    hydrostatic->synthesis = top_modes_synthesis(hydrostatic->top, n, shapes, false);
    hydrostatic->adjoint = top_modes_synthesis(hydrostatic->own, n, adjoint, true);
    for (int i = 0; i < n; i++)
        hydrostatic->highest[i] = top_modes_coefficient(nodes, degree, i);
    for (int c = 0; c < space->dim; c++)
        hydrostatic->force[c] = NEW_ARRAY(Vec, space->points);
    return hydrostatic;
}

void hydrostatic_destroy(Hydrostatic *hydrostatic)
{
    if (!hydrostatic)
        return;
    piola_destroy(hydrostatic->piola);
    top_modes_destroy(hydrostatic->top);
    top_modes_destroy(hydrostatic->own);
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(hydrostatic->force[c]);
    free(hydrostatic->derivatives);
    free(hydrostatic->potential);
    free(hydrostatic);
}

Vec *const *hydrostatic_begin(const Hydrostatic *hydrostatic)
{
    for (int c = 0; c < hydrostatic->space->dim; c++)
        memset(hydrostatic->force[c], 0, hydrostatic->space->points * sizeof(Vec));
    return hydrostatic->force;
}

/* A node on the axis has no mass, and so tells nothing of the force. It gets the value that leaves
 * a line of nodes away from the axis without its highest mode. */
static void extend_to_axis(const Hydrostatic *hydrostatic, const Vec *mass, bool transpose, Vec *f)
{
    const int n = hydrostatic->space->n;
    for (int k = 0; k < 4 * n; k++) {
        const int line = transpose ? 4 * n - 1 - k : k;
        const int stride = line < 2 * n ? 1 : n, end = line % 2 * (n - 1);
        const int first = line / 2 % n * (n + 1 - stride), at = first + end * stride;
        const Vec takes = vec_select((mass[at] == 0) & (mass[first + n / 2 * stride] > 0),
                                     vec_all(1 / hydrostatic->highest[end]), (Vec){0});
        const Vec given = f[at];
        Vec highest = {0};
        for (int i = 0; i < n; i++) {
            highest += hydrostatic->highest[i] * f[first + i * stride];
            if (transpose)
                f[first + i * stride] -= takes * hydrostatic->highest[i] * given;
        }
        if (!transpose)
            f[at] -= takes * highest;
    }
}

/* From the local force, which it overwrites, sets the derivatives of phi. */
static void find_covariant(const Hydrostatic *hydrostatic, int batch)
{
    const Space *space = hydrostatic->space;
    const int dim = space->dim, points = space->points;
    const Vec *mass = space->mass + (size_t)batch * points;
    Vec *const *force = hydrostatic->force;
    for (int p = 0; p < points; p++) {
        const Vec inverse = vec_inverse(mass[p]);
        for (int c = 0; c < dim; c++)
            force[c][p] *= inverse;
    }
    for (int c = 0; space->radius && c < dim; c++)
        extend_to_axis(hydrostatic, mass, false, force[c]);
    mapping_differentiate(space->mapping, batch);
    memset(hydrostatic->derivatives, 0, (size_t)dim * points * sizeof(Vec));
    for (int k = 0; k < dim * dim; k++) {
        const Vec *tangent = space->mapping->jacobian + k * points, *f = force[k / dim];
        Vec *derivative = hydrostatic->derivatives + k % dim * points;
        for (int p = 0; p < points; p++)
            derivative[p] += tangent[p] * f[p];
    }
}

static void add_force(const Hydrostatic *hydrostatic, Vec *const *out)
{
    for (int c = 0; c < hydrostatic->space->dim; c++)
        for (int p = 0; p < hydrostatic->space->points; p++)
            out[c][p] += hydrostatic->force[c][p];
}

/* 1 for a gradient, and 0 where the curl is much more than CURL_RATIO times phi'. In the element's
 * own coordinates the two have one unit. */
static Vec gradient_fraction(const Hydrostatic *hydrostatic)
{
    const Space *space = hydrostatic->space;
    const int dim = space->dim, n = space->n, points = space->points;
    const double *weights = space->mapping->weights;
    Vec *const *parts = hydrostatic->force, curl = {0}, top = {0};
    for (int d = 0; d < (dim == 3 ? 3 : 1); d++) {
        const int pair[2] = {d, (d + 1) % 3};
        for (int k = 0; k < 2; k++)
            contract(&space->mapping->from_nodes->derivative, integer_power(n, pair[k]),
                     integer_power(n, dim - 1 - pair[k]),
                     hydrostatic->derivatives + pair[!k] * points, parts[k], false);
        for (int p = 0; p < points; p++)
            curl += weights[p] * (parts[0][p] - parts[1][p]) * (parts[0][p] - parts[1][p]);
    }
    for (int p = 0; p < points; p++)
        top += weights[p] * hydrostatic->potential[p] * hydrostatic->potential[p];
    const Vec ratio = curl * vec_inverse(CURL_RATIO * CURL_RATIO * top);
    return 1 / (1 + ratio * ratio * ratio * ratio);
}

static void add_balanced(const Hydrostatic *hydrostatic, int batch, bool selective, Vec *const *out)
{
    const Space *space = hydrostatic->space;
    const int dim = space->dim, n = space->n, points = space->points;
    Vec *potential = hydrostatic->potential, *derivatives = hydrostatic->derivatives;
    add_force(hydrostatic, out);
    find_covariant(hydrostatic, batch);
    for (int d = 0; d < dim; d++)
        contract(&hydrostatic->synthesis, integer_power(n, d), integer_power(n, dim - 1 - d),
                 top_modes_along(hydrostatic->top, d, derivatives + d * points), potential, d > 0);
    const Vec fraction = selective ? gradient_fraction(hydrostatic) : vec_all(1);
    for (int p = 0; p < points; p++)
        potential[p] *= fraction * space->mapping->weights[p];
    piola_divergence_transpose(hydrostatic->piola, batch, potential, derivatives,
                               hydrostatic->force);
    add_force(hydrostatic, out);
}

void hydrostatic_add(const Hydrostatic *hydrostatic, int batch, Vec *const *out)
{
    add_balanced(hydrostatic, batch, false, out);
}

void hydrostatic_add_known(const Hydrostatic *hydrostatic, int batch, Vec *const *out)
{
    add_balanced(hydrostatic, batch, true, out);
}

void hydrostatic_reconstruct(const Hydrostatic *hydrostatic, int batch, Vec *const *u)
{
    const Space *space = hydrostatic->space;
    const int dim = space->dim, n = space->n, points = space->points;
    const Vec *mass = space->mass + (size_t)batch * points;
    Vec *scratch = hydrostatic->potential, *fluxes = hydrostatic->derivatives;
    piola_divergence(hydrostatic->piola, batch, u, fluxes, scratch);
    for (int d = 0; d < dim; d++)
        contract(&hydrostatic->adjoint, integer_power(n, d), integer_power(n, dim - 1 - d),
                 top_modes_along(hydrostatic->own, d, scratch), fluxes + d * points, false);
    mapping_differentiate(space->mapping, batch);
    for (int c = 0; c < dim; c++) {
        for (int p = 0; p < points; p++) {
            Vec sum = {0};
            for (int d = 0; d < dim; d++)
                sum +=
                    space->mapping->jacobian[(c * dim + d) * points + p] * fluxes[d * points + p];
            scratch[p] = space->mapping->weights[p] * sum;
        }
        if (space->radius)
            extend_to_axis(hydrostatic, mass, true, scratch);
        for (int p = 0; p < points; p++)
            u[c][p] += scratch[p] * vec_inverse(mass[p]);
    }
}
