/* A surface moves explicitly and pushes back implicitly, so a wave of frequency omega is stable
 * only while omega step is below a bound of the time scheme. The fastest wave goes from node to
 * node. The pressure space is too small to hold it, so it moves only the mass M of the surface's
 * own nodes, however thin their elements are:
 *
 *     omega^2 M = area (sigma k^2 + |the jump in density f . n|),
 *
 * with f the body force and k^2 the largest eigenvalue of the discrete Laplacian along the surface.
 * Viscosity adds the mass that it drags along within a step. It also damps that capillary wave, at
 * a rate of at least viscosity k^2 / density. */
#include "models/moving/surface_waves.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/moving/surface.h"
#include "models/moving/tension.h"

#define MARGIN 0.85

/* A wave that is damped at the rate c is stable if (omega step)^2 < inviscid + viscous c step.
 * These are from the roots of BDFk, for the velocity, with BDFk/EXT3 for the position. `difference`
 * is the step times the backward difference of what changes sign at every step. */
typedef struct {
    double inviscid, viscous, difference;
} Stability;

static const Stability BY_ORDER[LEVELS] = {{1.09, 0.54, 2}, {2.82, 0.70, 4}, {0.49, 1.7, 20.0 / 3}};

enum { MASS, CAPILLARY, GRAVITY, SUMS };

struct Waves {
    const Transport *velocity;
    Patch *sides; /* the free surfaces, and both sides of the fluid layers */
    double eigenvalue;
    Vec *sums[SUMS];
    Vec *force[MAX_COMPONENTS]; /* [point] */
};

/* Of inv(B) D' B D on [-1, 1], by the power method. The mode is even or odd with the degree. */
static double largest_eigenvalue(const Rule *rule)
{
    const int n = rule->n;
    double values[MAX_ORDER * MAX_ORDER], slopes[MAX_ORDER * MAX_ORDER], mode[MAX_ORDER] = {1};
    double size = 0;
    rule_matrices(rule, rule, values, slopes);
    for (int round = 0; round < 50; round++) {
        double next[MAX_ORDER] = {0};
        for (int q = 0; q < n; q++) {
            double slope = 0;
            for (int k = 0; k < n; k++)
                slope += slopes[q * n + k] * mode[k];
            for (int k = 0; k < n; k++)
                next[k] += slopes[q * n + k] * rule->weights[q] * slope / rule->weights[k];
        }
        size = next[0];
        for (int k = 0; k < n; k++)
            mode[k] = next[k] / size;
    }
    return size;
}

Waves *waves_create(const Transport *velocity)
{
    if (!surface_present(velocity))
        return NULL;
    const Space *space = velocity->space;
    const Domain *domain = space->domain;
    FaceSet *faces = NEW_ARRAY(FaceSet, domain->element_count);
    for (int slot = 0; slot < domain->element_count; slot++)
        for (int face = 0; face < 2 * space->dim; face++)
            faces[slot] |= surface_bounds_fluid(velocity->session, domain->topology,
                                                domain->element[slot], face)
                           << face;
    Waves *waves = NEW(Waves);
    *waves = (Waves){.velocity = velocity,
                     .sides = patch_create_from_set(space, faces),
                     .eigenvalue = largest_eigenvalue(&space->rule)};
    for (int k = 0; k < SUMS; k++)
        waves->sums[k] = space_field(space);
    for (int c = 0; c < space->dim; c++)
        waves->force[c] = NEW_ARRAY(Vec, space->points);
    free(faces);
    return waves;
}

void waves_destroy(Waves *waves)
{
    if (!waves)
        return;
    patch_destroy(waves->sides);
    for (int k = 0; k < SUMS; k++)
        free(waves->sums[k]);
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(waves->force[c]);
    free(waves);
}

/* The weight on a batch's faces, and the mass that viscosity drags along in the time `reach`. That
 * is counted only to the middle of the element, since the fluid may end soon after. */
static void weigh_sides(Waves *waves, const State *now, double reach, int batch)
{
    const Coefficients *fluid = waves->velocity->coefficients;
    const Space *space = fluid->space;
    const Patch *sides = waves->sides;
    const int first = patch_first_in_batch(sides, space, batch),
              end = patch_first_in_batch(sides, space, batch + 1);
    if (first == end)
        return;
    patch_refresh_batch(waves->sides, space, batch);
    for (int c = 0; c < space->dim; c++)
        memset(waves->force[c], 0, space->points * sizeof(Vec));
    sources_add_lagged(waves->velocity->sources, now, batch, waves->force);
    sources_add_known(waves->velocity->sources, now, batch, waves->force);
    for (int k = first; k < end; k++) {
        if (sides->area[k] <= 0)
            continue;
        const int index = sides->index[k];
        const double depth = ((const double *)space->mass)[index] / sides->area[k];
        const double density = coefficient_at(&fluid->capacity, index);
        const double dragged =
            fmin(sqrt(reach * coefficient_at(&fluid->diffusivity, index) / density),
                 depth / space->rule.weights[0]);
        const Vector force = vector_at(space, waves->force, index % (space->points * LANES));
        ((double *)waves->sums[GRAVITY])[index] +=
            vector_dot(force, patch_normal(sides, k)) / depth;
        ((double *)waves->sums[MASS])[index] += density * sides->area[k] * fmax(dragged - depth, 0);
    }
}

static void sum_at_nodes(Waves *waves, const State *now, double reach)
{
    const Conditions *conditions = waves->velocity->conditions;
    const Coefficients *fluid = waves->velocity->coefficients;
    const Space *space = fluid->space;
    for (size_t i = 0; i < space->size; i++) {
        waves->sums[MASS][i] = fluid->capacity.typical * fluid->laplacian->mass[i];
        waves->sums[CAPILLARY][i] = waves->sums[GRAVITY][i] = (Vec){0};
    }
    for (int batch = 0; batch < space->batch_count; batch++)
        weigh_sides(waves, now, reach, batch);
    for (int b = 0; b < conditions->count; b++)
        if (surface_tension(&conditions->boundaries[b]))
            tension_add_stiffness(surface_tension(&conditions->boundaries[b]),
                                  waves->sums[CAPILLARY]);
    restriction_assemble(space->restriction, SUMS, waves->sums, NULL);
}

/* One over the square of the longest step, at a node of a surface. */
static double haste_at(const Waves *waves, Stability scheme, const Boundary *surface, double sigma,
                       int node)
{
    const Coefficients *fluid = waves->velocity->coefficients;
    const int index = surface->patch->index[node];
    const double mass = ((const double *)waves->sums[MASS])[index];
    const double gravity = fabs(((const double *)waves->sums[GRAVITY])[index]) / mass,
                 capillary =
                     waves->eigenvalue * ((const double *)waves->sums[CAPILLARY])[index] / mass;
    if (capillary <= 0 || sigma <= 0)
        return gravity / scheme.inviscid;
    const double depth = ((const double *)fluid->space->mass)[index] / surface->patch->area[node];
    const double half =
        scheme.viscous * coefficient_at(&fluid->diffusivity, index) * depth / sigma / 2;
    const double step = half + sqrt(half * half + scheme.inviscid / capillary);
    return gravity / scheme.inviscid + 1 / (step * step);
}

double waves_longest_step(Waves *waves, const State *now, double last)
{
    const Conditions *conditions = waves->velocity->conditions;
    const Stability scheme = BY_ORDER[waves->velocity->session->settings.time_order - 1];
    sum_at_nodes(waves, now, 2 * last / scheme.difference);
    double most = 0;
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const double *sigma =
            surface_is_fluid(boundary->condition->kind) ? surface_sigma(boundary) : NULL;
        for (int k = 0; sigma && k < boundary->patch->count; k++)
            if (boundary->patch->area[k] > 0)
                most = fmax(most, haste_at(waves, scheme, boundary, sigma[k], k));
    }
    return MARGIN / sqrt(comm_max_one(&conditions->space->domain->comm, most));
}
