#include "verdict/sizes.h"

#include <math.h>

#include "base/memory.h"
#include "verdict/indicator.h"
#include "verdict/noise.h"

/* A fluid is at rest below these shares of the speed that its pressure could drive across an
 * element, of that which its buoyancy could, of the speed of capillary waves, and of its swirl. */
#define PRESSURE_REST 1e-6
#define BUOYANT_REST 6e-3
#define STIRRING 300 /* times the temperature's relative error takes its place, if that is less */
#define CAPILLARY_REST 0.1
#define SWIRL_REST 0.01
#define OF_CHANGE 0.01   /* of what a scalar has lost or gained: the least size that it is given */
#define LEAST_GIVEN 1e-3 /* of the speed of rest; less is the round-off of a statement */
#define OF_GIVEN 0.1 /* of a speed that a boundary gives: no motion that was asked for is rest */
#define PRESSURE_NOISE 1e-8 /* of its level */

/* Root mean squares of the pressure: about 0, about its mean, and about each element's. */
typedef struct {
    double whole, varying, local;
} Spread;

/* The corners, where it is singular, are left out. */
static Spread pressure_spread(const Pressure *pressure, const Vec *corners)
{
    const Space *space = pressure->velocity->space;
    enum { VOLUME, SUM, LOCAL, SUMS };
    Vec *means = NEW_ARRAY(Vec, 2 * (size_t)space->batch_count),
        *volumes = means + space->batch_count;
    double sums[SUMS] = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        const Vec *mass = pressure->mass + (size_t)batch * pressure->points,
                  *values = pressure->values + (size_t)batch * pressure->points;
        Vec volume = {0}, sum = {0}, square = {0};
        for (int p = 0; p < pressure->points; p++) {
            volume += mass[p];
            sum += mass[p] * values[p];
        }
        means[batch] = sum * vec_inverse(volume);
        for (int p = 0; p < pressure->points; p++)
            square += mass[p] * (values[p] - means[batch]) * (values[p] - means[batch]);
        const Vec counts = 1 - 0.99 * corners[batch];
        volumes[batch] = counts * volume;
        sums[VOLUME] += vec_sum(volumes[batch]);
        sums[SUM] += vec_sum(counts * sum);
        sums[LOCAL] += vec_sum(counts * square);
    }
    comm_sum(&space->domain->comm, sums, SUMS);
    const double mean = sums[SUM] / sums[VOLUME], local = sums[LOCAL] / sums[VOLUME];
    Vec between = {0};
    for (int batch = 0; batch < space->batch_count; batch++)
        between += volumes[batch] * (means[batch] - mean) * (means[batch] - mean);
    free(means);
    const double varying =
        local + comm_sum_one(&space->domain->comm, vec_sum(between)) / sums[VOLUME];
    return (Spread){sqrt(varying + mean * mean), sqrt(varying), sqrt(local)};
}

static double largest_tension(const Conditions *conditions)
{
    double largest = 0;
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const int which = boundary_value_index(boundary_info(boundary->condition->kind), "SIGMA");
        for (int k = 0; boundary->add_load && which >= 0 && k < boundary->patch->count; k++)
            largest = fmax(largest, boundary->values[which][k]);
    }
    return comm_max_one(&conditions->space->domain->comm, largest);
}

static double largest_given(const Transport *velocity)
{
    double largest = 0;
    for (int c = 0; c < velocity->components; c++)
        for (int k = 0; k < velocity->conditions->masks[c]->count; k++)
            largest = fmax(largest, fabs(velocity->conditions->prescribed[c][k]));
    return comm_max_one(&velocity->space->domain->comm, largest);
}

/* The speed that a difference of pressure drives over a length, against viscosity or inertia. */
static double driven_speed(const Coefficients *fluid, double pressure, double length)
{
    return fmin(pressure * length / fluid->diffusivity.typical,
                sqrt(pressure / fluid->capacity.typical));
}

typedef struct {
    double noise; /* in the pressure, from that in the temperature */
    double rest;
} Buoyancy;

/* The error in a stratified temperature stirs a fluid that should be at rest. */
static Buoyancy buoyancy_of(const Simulation *simulation)
{
    const Transport *heat = simulation->fields[FIELD_TEMPERATURE];
    const Coefficients *fluid = simulation->coefficients[FIELD_VELOCITY];
    const double per_degree = fabs(simulation->session->settings.buoyancy) *
                              simulation->domain->extent * fluid->capacity.typical;
    if (!heat || per_degree == 0)
        return (Buoyancy){0};
    const Level level = level_of(heat);
    Vec *no_corners = NEW_ARRAY(Vec, heat->space->batch_count);
    const double error =
        indicate_spectrum(heat->space, 1, heat->u[0], no_corners).errors[heat->space->n];
    free(no_corners);
    const double share =
        level.variation > 0 ? fmin(BUOYANT_REST, STIRRING * error / level.variation) : 0;
    return (Buoyancy){
        FIELD_NOISE * per_degree * fabs(level.mean),
        share * driven_speed(fluid, per_degree * level.variation, simulation->domain->unit_length)};
}

FlowSizes sizes_of_flow(const Simulation *simulation, const Vec *corners, double shear,
                        double first_speed)
{
    const Transport *velocity = simulation->pressure->velocity;
    const Coefficients *fluid = velocity->coefficients;
    const Domain *domain = velocity->space->domain;
    const Spread spread = pressure_spread(simulation->pressure, corners);
    const Buoyancy buoyancy = buoyancy_of(simulation);
    const double noise = PRESSURE_NOISE * spread.whole + buoyancy.noise;
    const double capillary = largest_tension(velocity->conditions) / domain->extent;
    FlowSizes sizes = {
        .rest = fmax(PRESSURE_REST * driven_speed(fluid, spread.local + noise, domain->unit_length),
                     CAPILLARY_REST * driven_speed(fluid, capillary, domain->extent))};
    sizes.rest = fmax(sizes.rest, buoyancy.rest);
    const double given = fmax(first_speed, OF_GIVEN * largest_given(velocity));
    if (given > LEAST_GIVEN * sizes.rest)
        sizes.rest = fmin(sizes.rest, given);
    if (simulation->swirl)
        sizes.rest =
            fmax(sizes.rest, SWIRL_REST * space_rms(velocity->space, 1, simulation->swirl->u[0]));
    sizes.actual = space_rms(velocity->space, velocity->components, velocity->u[0]);
    sizes.speed = fmax(sizes.actual, sizes.rest);
    const double stress = fmax(fluid->diffusivity.typical * shear,
                               fluid->capacity.typical * sizes.speed * sizes.speed / 10);
    sizes.pressure = fmax(fmax(spread.varying, stress), fmax(noise, capillary));
    return sizes;
}

Level level_of(const Transport *transport)
{
    const Space *space = transport->space;
    const Vec *values = transport->u[0][0];
    const double mean = space_integral(space, values) / space->volume;
    Vec sum = {0};
    for (size_t i = 0; i < space->size; i++)
        sum += space->mass[i] * (values[i] - mean) * (values[i] - mean);
    return (Level){mean, sqrt(comm_sum_one(&space->domain->comm, vec_sum(sum)) / space->volume)};
}

double size_of_field(const Transport *transport, const FlowSizes *flow, const Level *first)
{
    if (transport->field == FIELD_VELOCITY && flow->speed > 0)
        return flow->speed;
    if (!role_is_scalar(&transport->role))
        return fmax(space_rms(transport->space, transport->components, transport->u[0]),
                    flow->rest);
    const Level now = level_of(transport);
    const double whole = hypot(now.mean, now.variation);
    const double varying = fmax(
        now.variation, first ? OF_CHANGE * hypot(first->variation, now.mean - first->mean) : 0);
    /* With no variation but noise, the level is all that there is to go by. */
    return varying > FIELD_NOISE / 10 * whole ? fmax(varying, 10 * FIELD_NOISE * whole) : whole;
}
