/* Milne's device: the local error of a multistep scheme is proportional to the difference between
 * its result and an extrapolation (Hairer, Norsett and Wanner, Solving Ordinary Differential
 * Equations I, section III.7). */
#include "solve/trend.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "sem/derivatives.h"
#include "transport/decay_rate.h"

#define ROUND_OFF 1e-13
#define PRESSURE_ROUND_OFF 1e-11
#define NOISE_GAIN 2.0   /* of a third difference, over the bound on each level's error */
#define LIMITER_GAIN 4.0 /* and over the size of the limiter's change */
#define NOISE_MEMORY 0.7
#define DEEP_CUT 0.65
#define SHED_SLIP 10.0 /* over the noise of the step before such a cut */
#define SPLIT_SLIP 0.3
#define SLIP_NOISE 0.5
#define FASTEST_PACE 2.0
#define ALIGNED 0.5 /* the cosine from which two differences count as parallel */

/* The integrals of products of the differences. */
enum { SQUARES, CROSS = SQUARES + LEVELS, ENERGY = CROSS + LEVELS - 1, CAPACITY, SUMS };

Trends *trends_create(void)
{
    return NEW(Trends);
}

void trends_destroy(Trends *trends)
{
    for (int k = 0; trends && k < MAX_TRANSPORTS * MAX_COMPONENTS; k++)
        free(trends->oldest[k / MAX_COMPONENTS][k % MAX_COMPONENTS]);
    free(trends);
}

void trends_prepare(Trends *trends, const Simulation *simulation)
{
    EACH_TRANSPORT (transport, simulation) {
        Vec **oldest = trends->oldest[transport->field];
        for (int c = 0; c < transport->components; c++) {
            if (!oldest[c])
                oldest[c] = space_field(transport->space);
            memcpy(oldest[c], transport->u[NEXT][c], transport->space->size * sizeof(Vec));
        }
    }
    trends->ready = true;
}

/* The mean of values[size], `less` others if given, and their root mean square about it. */
static void find_level(const Space *space, size_t size, const Vec *mass, const Vec *values,
                       const Vec *less, double *mean, double *spread)
{
    Vec sum = {0}, square = {0};
    for (size_t i = 0; i < size; i++)
        sum += mass[i] * (less ? values[i] - less[i] : values[i]);
    *mean = comm_sum_one(&space->domain->comm, vec_sum(sum)) / space->volume;
    for (size_t i = 0; i < size; i++) {
        const Vec deviation = (less ? values[i] - less[i] : values[i]) - *mean;
        square += mass[i] * deviation * deviation;
    }
    *spread = sqrt(comm_sum_one(&space->domain->comm, vec_sum(square)) / space->volume);
}

static bool is_velocity(const Transport *transport)
{
    return !role_is_scalar(&transport->role);
}

void trend_find_level(Trend *trend, const Transport *transport)
{
    const Space *space = transport->space;
    trend->mean = 0;
    if (is_velocity(transport))
        trend->spread = space_rms(space, transport->components, transport->u[0]);
    else
        find_level(space, space->size, space->mass, transport->u[0][0], NULL, &trend->mean,
                   &trend->spread);
}

static double pressure_size(const Pressure *pressure, const Vec *less, bool centred)
{
    double mean = 0, spread = 0;
    find_level(pressure->velocity->space, pressure->size, pressure->mass, pressure->values, less,
               &mean, &spread);
    return centred ? spread : hypot(mean, spread);
}

double trend_noise(const Simulation *simulation, const Transport *transport, double size)
{
    const Helmholtz *helmholtz = transport->implicit.parts;
    const double length = transport->space->domain->extent / M_PI;
    double noise =
        ROUND_OFF * size + transport->report.residual /
                               (helmholtz->reaction + helmholtz->diffusion / (length * length));
    const Pressure *pressure = simulation->pressure;
    if (pressure && pressure->velocity == transport)
        noise +=
            pressure->report.residual * length / (simulation->split ? helmholtz->reaction : 1) +
            PRESSURE_ROUND_OFF * pressure_size(pressure, NULL, false) /
                (helmholtz->reaction * length);
    return noise;
}

/* weights[count - 1][level] extrapolate to the new level from `count` of those before it. */
static void find_extrapolations(const Simulation *simulation, int known, double (*weights)[LEVELS])
{
    const double *steps = simulation->steps;
    const double ages[LEVELS] = {steps[0], steps[0] + steps[1], steps[0] + steps[1] + steps[2]};
    for (int count = 1; count <= LEVELS; count++) {
        const BdfExt w = bdf_ext_multistep(1, 1, count < known ? count : known, ages, 0);
        memcpy(weights[count - 1], w.guess, sizeof w.guess);
    }
}

static void integrate_differences(const Transport *transport, Vec *const *oldest,
                                  double (*weights)[LEVELS], double *sums)
{
    const Space *space = transport->space;
    const int points = space->points;
    Coupled steady = transport->implicit;
    Vec *scratch = NEW_ARRAY(Vec, 2 * MAX_COMPONENTS * points), totals[SUMS] = {0};
    Vec *highest[MAX_COMPONENTS], *image[MAX_COMPONENTS];
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        steady.parts[c].reaction = 0;
        highest[c] = scratch + c * points;
        image[c] = scratch + (MAX_COMPONENTS + c) * points;
    }
    const double line = weights[1][1], near = weights[2][1], far = weights[2][2];
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * points;
        const Vec *mass = space->mass + first,
                  *capacity = transport->coefficients->laplacian->mass + first;
        for (int c = 0; c < transport->components; c++) {
            const Vec *u0 = transport->u[0][c] + first, *u1 = transport->u[1][c] + first;
            const Vec *u2 = transport->u[2][c] + first, *u3 = oldest[c] + first;
            for (int p = 0; p < points; p++) {
                const Vec d1 = u0[p] - u1[p], d2 = d1 - line * (u2[p] - u1[p]);
                const Vec d3 = d1 - near * (u2[p] - u1[p]) - far * (u3[p] - u1[p]);
                totals[SQUARES] += mass[p] * d1 * d1;
                totals[SQUARES + 1] += mass[p] * d2 * d2;
                totals[SQUARES + 2] += mass[p] * d3 * d3;
                totals[CROSS] += mass[p] * d1 * d2;
                totals[CROSS + 1] += mass[p] * d2 * d3;
                totals[CAPACITY] += capacity[p] * d3 * d3;
                highest[c][p] = d3;
            }
        }
        totals[ENERGY] += coupled_batch(&steady, batch, highest, image);
    }
    free(scratch);
    for (int k = 0; k < SUMS; k++)
        sums[k] = vec_sum(totals[k]) / space->volume;
    comm_sum(&space->domain->comm, sums, SUMS);
}

/* Successive differences of an exponential are parallel, and all have the ratio 1 - exp(-s step).
 * Those of an oscillation never agree on its sign. */
static double find_growth(const double *sums)
{
    double ratios[LEVELS - 1];
    for (int k = 0; k < LEVELS - 1; k++) {
        if (fabs(sums[CROSS + k]) <=
            ALIGNED * sqrt(sums[SQUARES + k]) * sqrt(sums[SQUARES + k + 1]))
            return 0;
        ratios[k] = sums[CROSS + k] / sums[SQUARES + k];
    }
    if (ratios[0] * ratios[1] <= 0)
        return 0;
    return -log1p(-fmin(fabs(ratios[0]) < fabs(ratios[1]) ? ratios[0] : ratios[1], 0.5));
}

/* The pressure correction adds inv(B) D' q to the velocity after the viscous solve, so that the
 * viscous terms never see it. Its square is q' E q. Models may correct it likewise. The
 * split scheme errs instead by extrapolating the vorticity at the walls. */
static void find_slip(const Simulation *simulation, const double *sums, Trend *trend)
{
    const Pressure *pressure = simulation->pressure;
    const Transport *velocity = pressure->velocity;
    const double step = simulation->steps[0], density = velocity->coefficients->capacity.typical;
    const double length = velocity->space->domain->extent;
    const double viscous = decay_rate(velocity);
    double square = 0;
    if (!simulation->split) {
        Vec sum = {0};
        pressure->system->apply(pressure->system->context, pressure->change, NULL, pressure->rhs);
        for (size_t i = 0; i < pressure->size; i++)
            sum += pressure->change[i] * pressure->rhs[i];
        square = fabs(comm_sum_one(&velocity->space->domain->comm, vec_sum(sum)));
        const double head = pressure_size(pressure, pressure->earlier, true) / density *
                            (simulation->time - simulation->start_time) / step;
        trend->drive = fmin(sqrt(head), head / (length * viscous));
    }
    EACH_MODEL (model, simulation->models, splitting_error)
        square += model->row->splitting_error(model->state);
    const double felt = sqrt(viscous * step / (1 + viscous * step));
    const int order = simulation->session->settings.time_order;
    /* A shorter step sheds the error of the longer ones before it, which is no error of its own. */
    const double shrunk = fmin(1, pow(step / fmax(simulation->steps[1], simulation->steps[2]), 2));
    if (simulation->split && simulation->step > LEVELS)
        square += pow(SPLIT_SLIP * felt * shrunk, 2) * sums[SQUARES + (order > 1)] *
                  velocity->space->volume;
    trend->slip = felt * fmax(0, sqrt(square / velocity->space->volume) - trend->noise);
}

/* The split scheme leaves a divergence in proportion to the step, so a change of the step jolts the
 * velocity, by at most the whole divergence times the spacing of the nodes. */
static double find_jolt(const Simulation *simulation)
{
    const Space *space = simulation->fluid;
    const double change = fmin(1, fabs(simulation->steps[0] / simulation->steps[1] - 1));
    if (!simulation->split || change < ROUND_OFF)
        return 0;
    const int points = space->points;
    Vec *strain = NEW_ARRAY(Vec, (STRAINS + 9) * points), *u[MAX_COMPONENTS], square = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        const Vec *mass = space->mass + (size_t)batch * points;
        Vec volume = {0}, sum = {0}, area = {0};
        space_batch_of(space, batch, space->dim, simulation->pressure->velocity->u[1], u);
        u[2] = space->dim == 3 ? u[2] : NULL;
        nodal_strain(space, batch, u, strain, strain + STRAINS * points);
        for (int p = 0; p < points; p++) {
            const Vec divergence = strain[STRAIN_XX * points + p] + strain[STRAIN_YY * points + p] +
                                   strain[STRAIN_ZZ * points + p];
            sum += vec_select(mass[p] > 0, mass[p] * divergence * divergence, (Vec){0});
            volume += space->radius
                          ? mass[p] * vec_inverse(space->radius[(size_t)batch * points + p])
                          : mass[p];
        }
        for (int lane = 0; lane < LANES; lane++)
            area[lane] = pow(volume[lane] / points, 2.0 / space->dim);
        square += area * sum;
    }
    free(strain);

    return change * sqrt(comm_sum_one(&space->domain->comm, vec_sum(square)) / space->volume);
}

static void measure_field(Trends *trends, const Simulation *simulation, const Transport *transport)
{
    Trend *trend = &trends->of[transport->field];
    /* An initial velocity need not be free of divergence, so the first step's is the first level.
     */
    const bool projected = simulation->pressure && simulation->pressure->velocity == transport;
    const int known = (int)fmin(simulation->step - projected, LEVELS);
    double weights[LEVELS][LEVELS], sums[SUMS];
    find_extrapolations(simulation, known > 0 ? known : 1, weights);
    integrate_differences(transport, trends->oldest[transport->field], weights, sums);

    *trend = (Trend){0};
    trend_find_level(trend, transport);

    trend->noise =
        NOISE_GAIN * trend_noise(simulation, transport, hypot(trend->mean, trend->spread));
    /* What IFBOUNDED does is an error in space, and no shorter step would make it smooth. */
    trend->noise += LIMITER_GAIN * simulation->limited[transport->field];
    if (projected) {
        find_slip(simulation, sums, trend);
        trend->noise += find_jolt(simulation);
        if (simulation->split && simulation->steps[0] < DEEP_CUT * simulation->steps[1])
            trend->noise += SHED_SLIP * trends->noise[FIELD_VELOCITY];
    }
    /* The slip goes as the square of the step, so it jumps when that changes. It is judged apart.
     */
    trend->noise = fmax(trend->noise, SLIP_NOISE * trend->slip);
    trend->noise =
        fmax(trend->noise,
             NOISE_MEMORY * trends->noise[transport->field]); /* of the levels before the last */
    if (sums[CAPACITY] > 0)
        trend->diffusion =
            fmax(0, simulation->steps[0] * sums[ENERGY] /
                        (transport->coefficients->capacity.typical * sums[CAPACITY]));
    double *d = trend->difference;
    for (int k = 0; k < known; k++)
        d[k] = fmax(0, sqrt(sums[SQUARES + k]) - trend->noise);
    /* Those that the first steps lack go on as a decay would. */
    for (int k = known; k > 0 && k < LEVELS; k++)
        d[k] = d[k - 1] * fmin(1, k > 1 && d[0] > 0 ? d[1] / d[0] : trend->diffusion);
    /* Either ratio alone is infinite at some phase of an oscillation. */
    if (d[2] > 0)
        trend->pace = fmin(FASTEST_PACE, fmin(d[2] / d[1], 1.5 * sqrt(d[2] / d[0])));
    if (known == LEVELS && d[2] > 0)
        trend->growth = find_growth(sums);
}

void trends_measure(Trends *trends, const Simulation *simulation)
{
    EACH_TRANSPORT (transport, simulation)
        measure_field(trends, simulation, transport);
}
