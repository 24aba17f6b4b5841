/* With g_k the Legendre coefficients of dphi/dr,
 *
 *     phi_N = g_(N-1) / (2 N - 1),     phi_(N-1) = g_(N-2) / (2 N - 3) - g_N / N.
 *
 * g_N is 0 if phi is in P_N; otherwise its term cancels what GLL quadrature makes of that mode. */
#include "sem/hydrostatic.h"

#include <string.h>

#include "base/memory.h"
#include "sem/mapping.h"
#include "sem/piola.h"
#include "sem/top_modes.h"

struct Hydrostatic {
    const Space *space;
    Piola *piola;
    TopModes *top;
    LineMatrix synthesis;       /* from the top modes to the nodes */
    Vec *force[MAX_COMPONENTS]; /* [point] */
    Vec *slopes;                /* [direction][point] */
    Vec *potential;             /* [point] */
};

Hydrostatic *hydrostatic_create(const Space *space)
{
    const Rule *nodes = &space->rule;
    const int n = space->n, degree = n - 1;
    double factors[2 * MAX_ORDER], shapes[2 * MAX_ORDER];
    for (int i = 0; i < n; i++) {
        factors[i] = top_modes_coefficient(nodes, degree - 2, i) / (2 * degree - 3) -
                     top_modes_coefficient(nodes, degree, i) / degree;
        factors[n + i] = top_modes_coefficient(nodes, degree - 1, i) / (2 * degree - 1);
        shapes[i] = legendre(degree - 1, nodes->points[i], NULL);
        shapes[n + i] = legendre(degree, nodes->points[i], NULL);
    }
    Hydrostatic *hydrostatic = NEW(Hydrostatic);
    *hydrostatic = (Hydrostatic){.space = space,
                                 .piola = piola_create(space, false),
                                 .top = top_modes_create(space->dim, nodes, factors, true),
                                 .slopes = NEW_ARRAY(Vec, (size_t)space->dim * space->points),
                                 .potential = NEW_ARRAY(Vec, space->points)};
    hydrostatic->synthesis = top_modes_synthesis(hydrostatic->top, n, shapes, false);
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
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(hydrostatic->force[c]);
    free(hydrostatic->slopes);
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
static void extend_to_axis(const Space *space, const Vec *mass, Vec *f)
{
    const int n = space->n;
    for (int line = 0; line < 4 * n; line++) {
        const int stride = line < 2 * n ? 1 : n, end = line % 2 * (n - 1);
        const int first = line / 2 % n * (n + 1 - stride), at = first + end * stride;
        const VecBits takes = (mass[at] == 0) & (mass[first + n / 2 * stride] > 0);
        if (vec_sum(vec_select(takes, vec_all(1), (Vec){0})) == 0)
            continue;
        Vec highest = {0};
        for (int i = 0; i < n; i++)
            highest += top_modes_coefficient(&space->rule, n - 1, i) * f[first + i * stride];
        f[at] -=
            vec_select(takes, highest / top_modes_coefficient(&space->rule, n - 1, end), (Vec){0});
    }
}

/* From the local force, which it spoils, sets the slopes of phi. */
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
        extend_to_axis(space, mass, force[c]);
    mapping_differentiate(space->mapping, batch);
    memset(hydrostatic->slopes, 0, (size_t)dim * points * sizeof(Vec));
    for (int k = 0; k < dim * dim; k++) {
        const Vec *tangent = space->mapping->jacobian + k * points, *f = force[k / dim];
        Vec *slope = hydrostatic->slopes + k % dim * points;
        for (int p = 0; p < points; p++)
            slope[p] += tangent[p] * f[p];
    }
}

static void add_force(const Hydrostatic *hydrostatic, Vec *const *out)
{
    for (int c = 0; c < hydrostatic->space->dim; c++)
        for (int p = 0; p < hydrostatic->space->points; p++)
            out[c][p] += hydrostatic->force[c][p];
}

void hydrostatic_add(const Hydrostatic *hydrostatic, int batch, Vec *const *out)
{
    const Space *space = hydrostatic->space;
    const int dim = space->dim, n = space->n, points = space->points;
    Vec *potential = hydrostatic->potential, *slopes = hydrostatic->slopes;
    add_force(hydrostatic, out);
    find_covariant(hydrostatic, batch);
    for (int d = 0; d < dim; d++)
        contract(&hydrostatic->synthesis, integer_power(n, d), integer_power(n, dim - 1 - d),
                 top_modes_along(hydrostatic->top, d, slopes + d * points), potential, d > 0);
    for (int p = 0; p < points; p++)
        potential[p] *= space->mapping->weights[p];
    for (int d = 0; d < dim; d++)
        contract(&space->mapping->from_nodes->slope_transpose, integer_power(n, d),
                 integer_power(n, dim - 1 - d), potential, slopes + d * points, false);
    piola_fluxes_transpose(hydrostatic->piola, batch, slopes, hydrostatic->force);
    add_force(hydrostatic, out);
}
