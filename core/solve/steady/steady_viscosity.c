/* It has two parts, both of which conserve within each element.
 *
 * The first keeps an unresolved layer from sending ripples upstream. Along each line of nodes it
 * adds 2 |U| a(u) a(v) to the weak form, where a is the coefficient of the highest Legendre
 * polynomial and U the speed in the reference element. This is a local projection stabilisation
 * (Becker and Braack, Calcolo 38, 2001), with the one weight for which, in 1-D, an element's
 * outflow has no effect on its inflow. It is as small as that coefficient, and fades out where the
 * conductivity does the same work.
 *
 * The second widens a front until the polynomials can follow it. Neighbouring nodes exchange the
 * flux
 *
 *     (strength |c . n| + crosswind |c|) capacity area (u_j - u_i),
 *
 * so that a strength of 1/2 is about first-order upwinding. Both factors begin at 0 at each node,
 * and follow the overshoot there from one solve to the next. The second waits until the first has
 * failed, because it also conducts across a wall's layer, and so adds to the wall's flux. */
#include "solve/steady/steady_viscosity.h"

#include "base/memory.h"
#include "sem/mapping.h"

/* Overshoots, as shares of the range. The limiter removes what is left with less smearing. */
#define AIM 1e-2
#define ENOUGH 2.5e-2
#define SEED 0.3       /* the first strength, over the overshoot */
#define MAX_GROWTH 2.5 /* of a strength, in one round */
#define STRONGEST_ALONG 2
#define STRONGEST_ACROSS 8

struct SteadyViscosity {
    const Transport *transport;
    double highest[MAX_RULE_POINTS];        /* gives a from the values along a line */
    Vec *gradients;                         /* [batch][direction][axis][point]: dr/dx */
    Vec *strength, *crosswind;              /* local fields */
    Vec *strictness, *crosswind_strictness; /* [batch] for each, a factor on the overshoot */
    Vec *capacity, *speed;                  /* [point] */
};

/* The limiter would upset the balance of a field that reacts, and that of the layer at a wall that
 * gives or takes heat. So nothing is left to it there, but for what only a crosswind could remove
 * beside a Dirichlet wall. */
static void find_strictness(const SteadyViscosity *viscosity, bool reacts)
{
    const Conditions *conditions = viscosity->transport->conditions;
    const double strict = ENOUGH / OVERSHOOT_LIMIT;
    for (int batch = 0; batch < conditions->space->batch_count; batch++)
        viscosity->strictness[batch] = viscosity->crosswind_strictness[batch] =
            vec_all(reacts ? strict : 1);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const BoundaryKind kind = boundary->condition->kind;
        const bool acts =
            kind != BOUNDARY_INLET_TEMPERATURE &&
            (boundary->dirichlet == DIRICHLET_ALL || boundary->load[0] || boundary->robin);
        for (int f = 0; acts && f < boundary->patch->face_count; f++) {
            const int slot = boundary->patch->faces[f] / MAX_FACES;
            ((double *)viscosity->strictness)[slot] = strict;
            if (boundary->dirichlet != DIRICHLET_ALL)
                ((double *)viscosity->crosswind_strictness)[slot] = strict;
        }
    }
}

SteadyViscosity *steady_viscosity_create(const Transport *transport, bool reacts)
{
    const Space *space = transport->space;
    const int entries = space->dim * space->dim * space->points, degree = space->n - 1;
    SteadyViscosity *viscosity = NEW(SteadyViscosity);
    *viscosity =
        (SteadyViscosity){.transport = transport,
                          .gradients = NEW_ARRAY(Vec, (size_t)space->batch_count * entries),
                          .strength = space_field(space),
                          .crosswind_strictness = NEW_ARRAY(Vec, space->batch_count),
                          .crosswind = space_field(space),
                          .strictness = NEW_ARRAY(Vec, space->batch_count),
                          .capacity = NEW_ARRAY(Vec, space->points),
                          .speed = NEW_ARRAY(Vec, space->points)};
    for (int i = 0; i < space->n; i++)
        viscosity->highest[i] =
            space->rule.weights[i] * legendre(degree, space->rule.points[i], NULL) * degree / 2;
    for (int batch = 0; batch < space->batch_count; batch++) {
        mapping_differentiate(space->mapping, batch);
        for (int k = 0; k < entries; k++)
            viscosity->gradients[(size_t)batch * entries + k] =
                space->mapping->cofactor[k] *
                vec_inverse(space->mapping->determinant[k % space->points]);
    }
    find_strictness(viscosity, reacts);
    return viscosity;
}

void steady_viscosity_destroy(SteadyViscosity *viscosity)
{
    if (!viscosity)
        return;
    free(viscosity->gradients);
    free(viscosity->strength);
    free(viscosity->crosswind);
    free(viscosity->crosswind_strictness);
    free(viscosity->strictness);
    free(viscosity->capacity);
    free(viscosity->speed);
    free(viscosity);
}

/* The nodes start + k * stride of a batch, which run along one direction. */
typedef struct {
    int batch, direction, start, stride;
} Line;

static void add_line(const SteadyViscosity *viscosity, const Transport *transport,
                     Vec *const *velocity, Line line, Vec *out)
{
    const Space *space = transport->space;
    const int dim = space->dim, n = space->n;
    const size_t first = (size_t)line.batch * space->points;
    const Vec *u = transport->u[0][0] + first, *mass = space->mass + first;
    const Vec *gradient =
        viscosity->gradients + (first * dim + (size_t)line.direction * space->points) * dim;
    Vec volume = {0}, flow = {0}, conduction = {0}, coefficient = {0}, before = {0};
    for (int k = 0, p = line.start; k < n; k++, p += line.stride) {
        Vec along = {0}, square = {0};
        for (int axis = 0; axis < dim; axis++) {
            along += gradient[axis * space->points + p] * velocity[axis][first + p];
            square += gradient[axis * space->points + p] * gradient[axis * space->points + p];
        }
        along *= viscosity->capacity[p];
        volume += mass[p];
        flow += mass[p] * along * along;
        conduction +=
            mass[p] * square * coefficient_on(&transport->coefficients->diffusivity, first + p);
        coefficient += viscosity->highest[k] * (u[p] - u[line.start]);

        const Vec conductance = (viscosity->strength[first + p] * vec_abs(along) +
                                 viscosity->crosswind[first + p] * viscosity->capacity[p] *
                                     viscosity->speed[p] * vec_sqrt(square)) *
                                mass[p] / space->rule.weights[k];
        if (k > 0) {
            const Vec flux = (before + conductance) / 2 * (u[p] - u[p - line.stride]);
            out[p - line.stride] += flux;
            out[p] -= flux;
        }
        before = conductance;
    }
    const Vec carried = vec_sqrt(flow * volume);
    const Vec lacking = vec_max(carried - (n - 1) * conduction, (Vec){0});
    const Vec damping = lacking * lacking * vec_inverse(carried) * coefficient;
    for (int k = 0; k < n; k++)
        out[line.start + k * line.stride] -= damping * viscosity->highest[k];
}

void steady_viscosity_add(const SteadyViscosity *viscosity, const Transport *transport,
                          Vec *const *velocity, int batch, Vec *out)
{
    const Coefficients *coefficients = transport->coefficients;
    const Space *space = coefficients->space;
    for (int p = 0; p < space->points; p++) {
        const size_t i = (size_t)batch * space->points + p;
        Vec square = {0};
        for (int axis = 0; axis < space->dim; axis++)
            square += velocity[axis][i] * velocity[axis][i];
        viscosity->speed[p] = vec_sqrt(square);
        viscosity->capacity[p] = coefficient_on(&coefficients->capacity, i);
        if (coefficients->material.fraction)
            viscosity->capacity[p] *= vec_inverse(coefficients->material.fraction[i]);
    }
    for (int d = 0, stride = 1; d < space->dim; d++, stride *= space->n)
        for (int layer = 0; layer < space->points; layer += stride * space->n)
            for (int start = layer; start < layer + stride; start++)
                add_line(viscosity, transport, velocity, (Line){batch, d, start, stride}, out);
}

bool steady_viscosity_lacks(const SteadyViscosity *viscosity, const Overshoot *overshoot)
{
    const Space *space = viscosity->transport->space;
    Vec worst = {0};
    for (size_t i = 0; i < space->size; i++) {
        const Vec strictness = vec_select(
            viscosity->strength[i] < STRONGEST_ALONG, viscosity->strictness[i / space->points],
            vec_select(viscosity->crosswind[i] < STRONGEST_ACROSS,
                       viscosity->crosswind_strictness[i / space->points], (Vec){0}));
        worst = vec_max(worst, strictness * overshoot->excess[i]);
    }
    return comm_any(&space->domain->comm, vec_largest(worst) > ENOUGH);
}

/* A node answers in part for its neighbours, or else the ripple would just move on to them. */
static Vec excess_around(const Space *space, const Vec *excess, int p)
{
    Vec beside = {0};
    for (int d = 0, stride = 1; d < space->dim; d++, stride *= space->n) {
        const int k = p / stride % space->n;
        beside = vec_max(beside, excess[k > 0 ? p - stride : p]);
        beside = vec_max(beside, excess[k < space->n - 1 ? p + stride : p]);
    }
    return vec_max(excess[p], beside / 2);
}

static Vec adapted(Vec factor, Vec excess, double min_growth, double strongest)
{
    const Vec growth = vec_clamp(vec_sqrt(excess / AIM), min_growth, MAX_GROWTH);
    return vec_clamp(vec_max(growth * factor, SEED * (excess - AIM)), 0, strongest);
}

void steady_viscosity_adapt(SteadyViscosity *viscosity, const Overshoot *overshoot,
                            double min_growth)
{
    const Space *space = viscosity->transport->space;
    for (size_t first = 0; first < space->size; first += space->points) {
        for (int p = 0; p < space->points; p++) {
            const Vec excess = excess_around(space, overshoot->excess + first, p);
            const Vec across = viscosity->crosswind_strictness[first / space->points] * excess;
            Vec *strength = &viscosity->strength[first + p],
                *crosswind = &viscosity->crosswind[first + p];
            const VecBits failed =
                (*crosswind > 0) | ((*strength >= STRONGEST_ALONG) & (across > ENOUGH));
            *crosswind = vec_select(
                failed, adapted(*crosswind, across, min_growth, STRONGEST_ACROSS), (Vec){0});
            *strength = adapted(*strength, viscosity->strictness[first / space->points] * excess,
                                min_growth, STRONGEST_ALONG);
        }
    }
}
