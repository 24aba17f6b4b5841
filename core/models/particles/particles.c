/* With Stokes drag, dx/dt = v and tau dv/dt = w - v, where w = u(x, t) + tau gravity. A substep has
 * the stages of the classical Runge-Kutta method, but each solves these equations exactly for w a
 * polynomial in time (as in Cox and Matthews, J. Comput. Phys. 176, 2002). So it is stable for any
 * tau, and at 0 it is the classical method. In time, u is the parabola through the last three
 * steps. */
#include "models/particles/particles.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "sem/basis/element.h"

#define REACH 0.5        /* of a substep, in the mean spacing of the nodes */
#define LEAST_SHARE 1e-4 /* of the step, to which the time of leaving is found */
#define NEGLIGIBLE 1e-12

enum { STAGES = 4, SERIES_TERMS = 18 };
/* After the velocity, a sample has the nodes' spacing and the number of ranks that found it. */
enum { SPACING = 3, FINDERS, SAMPLE_SIZE };

typedef struct Substep {
    double length;
    double x[3], time; /* where to sample next */
    double w[STAGES][3];
    double spacing;
    bool inside; /* all samples so far were */
} Substep;

static const double *positions_of(void *context, int slot)
{
    const Particles *particles = context;
    const Space *space = particles->space;
    return particles->positions + (size_t)slot * space->dim * space->points;
}

static void blend_in_time(const Clock *clock, double time, double *weights)
{
    const BdfExt levels = {.known = clock->step < LEVELS ? clock->step + 1 : LEVELS,
                           .ages = {0, clock->steps[0], clock->steps[0] + clock->steps[1]}};
    bdf_ext_interpolate(&levels, clock->time - time, weights);
}

/* Across the axis lies the mirror image. */
static void sample_here(const Particles *particles, const Substep *at, double *sample)
{
    const Space *space = particles->space;
    const double side = space->radius && at->x[1] < 0 ? -1 : 1;
    const Location found =
        locator_find(particles->locator, (double[3]){at->x[0], side * at->x[1], at->x[2]});
    if (found.element < 0 || found.miss > LOCATION_SLACK)
        return;
    double weights[LEVELS];
    blend_in_time(&particles->clock, at->time, weights);
    PointBasis basis;
    point_basis_set(&basis, space->dim, &space->rule, found.r);
    sample[FINDERS] = 1;
    sample[SPACING] = INFINITY;
    for (int c = 0; c < space->dim; c++) {
        for (int j = 0; j < LEVELS; j++) {
            const Vec *u = particles->velocity->levels[j][c];
            const double *nodes = (const double *)u + space_index(space, found.element, 0);
            if (weights[j] != 0)
                sample[c] += weights[j] * point_basis_apply(&basis, VALUE_ITSELF, nodes, LANES);
        }
        const double edge =
            domain_edge_length(space->domain, space->domain->element[found.element], c);
        sample[SPACING] = fmin(sample[SPACING], edge / (space->n - 1));
    }
    sample[1] *= side;
    /* A rank that only comes near the point gives way to one that holds it. */
    for (int k = 0; found.miss > NEGLIGIBLE && k < SAMPLE_SIZE; k++)
        sample[k] *= NEGLIGIBLE;
}

/* Finds w for one stage of the first `count` that are moving. */
static void sample_stage(Particles *particles, int count, int stage)
{
    memset(particles->samples, 0, (size_t)count * SAMPLE_SIZE * sizeof(double));
    for (int k = 0; k < count; k++)
        sample_here(particles, &particles->substeps[particles->moving[k]],
                    particles->samples + k * SAMPLE_SIZE);
    comm_sum(&particles->space->domain->comm, particles->samples, count * SAMPLE_SIZE);
    for (int k = 0; k < count; k++) {
        const double *sample = particles->samples + k * SAMPLE_SIZE;
        const Release *release = particles->releases[particles->moving[k]];
        Substep *substep = &particles->substeps[particles->moving[k]];
        const double finders = sample[FINDERS] > 0 ? sample[FINDERS] : 1;
        substep->inside = sample[FINDERS] > 0 && (stage == 0 || substep->inside);
        substep->spacing = sample[SPACING] / finders;
        for (int c = 0; c < 3; c++)
            substep->w[stage][c] = sample[c] / finders + release->tau * release->gravity[c];
    }
}

/* shares[k] is z times the integral from 0 to 1 of exp(z (s - 1)) s^k. */
static void relaxation_shares(double z, double shares[3])
{
    shares[0] = -expm1(-z);
    for (int k = 1; k < 3; k++) {
        double sum = 0, term = z / (k + 1);
        for (int m = 0; z < 1 && m < SERIES_TERMS; m++) {
            sum += term;
            term *= -z / (k + m + 2);
        }
        shares[k] = z < 1 ? sum : 1 - k * shares[k - 1] / z;
    }
}

/* The motion over `length`, with w the parabola through its values at the start, middle and end. */
static Particle moved(Particle particle, double tau, double length, const double *start,
                      const double *middle, const double *end)
{
    double shares[3] = {1, 1, 1};
    if (tau > 0)
        relaxation_shares(length / tau, shares);
    for (int c = 0; c < 3; c++) {
        const double linear = 4 * middle[c] - 3 * start[c] - end[c];
        const double square = 2 * (start[c] + end[c]) - 4 * middle[c];
        const double gain =
            shares[0] * (start[c] - particle.v[c]) + shares[1] * linear + shares[2] * square;
        particle.x[c] += length * (start[c] + linear / 2 + square / 3) - tau * gain;
        particle.v[c] += gain;
    }
    particle.time += length;
    return particle;
}

static void aim(Substep *substep, const Particle *at)
{
    memcpy(substep->x, at->x, sizeof at->x);
    substep->time = at->time;
}

/* After the first stage, chooses the length. Returns false if the particle has no further to go. */
static bool begin_substep(Particles *particles, int which)
{
    Particle *particle = &particles->items[which];
    Substep *substep = &particles->substeps[which];
    const Release *release = particles->releases[which];
    const double remaining = particles->clock.time - particle->time;
    particle->stopped = !substep->inside;
    double speed = 0;
    for (int c = 0; c < 3 && substep->inside; c++) {
        const double fluid = substep->w[0][c] - release->tau * release->gravity[c];
        if (particle->released == 0 || release->tau == 0)
            particle->v[c] = fluid;
        speed += fmax(fabs(fluid), fabs(particle->v[c]));
    }
    particle->released = 1;
    substep->length = fmin(substep->length, remaining);
    if (speed * substep->length > REACH * substep->spacing)
        substep->length = fmax(REACH * substep->spacing / speed, LEAST_SHARE * substep->length);
    return substep->inside && remaining > 0;
}

/* One that reaches outside is tried again at half the length, down to the least. */
static void end_substep(Particles *particles, int which)
{
    const Clock *clock = &particles->clock;
    Particle *particle = &particles->items[which];
    Substep *substep = &particles->substeps[which];
    if (!substep->inside) {
        substep->length /= 2;
        particle->stopped = substep->length < LEAST_SHARE * clock->steps[0];
        return;
    }
    const bool last = substep->length >= clock->time - particle->time;
    double middle[3];
    for (int c = 0; c < 3; c++)
        middle[c] = (substep->w[1][c] + substep->w[2][c]) / 2;
    *particle = moved(*particle, particles->releases[which]->tau, substep->length, substep->w[0],
                      middle, substep->w[3]);
    particle->time = last ? clock->time : particle->time;
    substep->length *= 2;
}

/* Returns how many of the `count` that are moving go on. */
static int take_substep(Particles *particles, int count)
{
    int *moving = particles->moving, going = 0, left = 0;
    for (int k = 0; k < count; k++)
        aim(&particles->substeps[moving[k]], &particles->items[moving[k]]);
    sample_stage(particles, count, 0);
    for (int k = 0; k < count; k++)
        if (begin_substep(particles, moving[k]))
            moving[going++] = moving[k];
    for (int stage = 1; going > 0 && stage < STAGES; stage++) {
        for (int k = 0; k < going; k++) {
            Substep *substep = &particles->substeps[moving[k]];
            const double *w = substep->w[stage - 1];
            const Particle trial =
                moved(particles->items[moving[k]], particles->releases[moving[k]]->tau,
                      substep->length / (stage + 1 < STAGES ? 2 : 1), w, w, w);
            aim(substep, &trial);
        }
        sample_stage(particles, going, stage);
    }
    for (int k = 0; k < going; k++) {
        end_substep(particles, moving[k]);
        if (particles->items[moving[k]].stopped == 0)
            moving[left++] = moving[k];
    }
    return left;
}

void particles_advance(Particles *particles, const Clock *clock)
{
    int count = 0;
    particles->clock = *clock;
    for (int k = 0; k < particles->count; k++) {
        particles->substeps[k].length = INFINITY;
        if (particles->items[k].stopped == 0 && particles->items[k].born <= particles->clock.time)
            particles->moving[count++] = k;
    }
    while (count > 0)
        count = take_substep(particles, count);
}

static void place(Particles *particles, const Release *release, int first)
{
    for (int k = 0; k < (int)release->count; k++) {
        Particle *particle = &particles->items[first + k];
        const double along = k / fmax(release->count - 1, 1);
        for (int c = 0; c < 3; c++)
            particle->x[c] = (1 - along) * release->from[c] + along * release->to[c];
        particles->releases[first + k] = release;
        particles->moving[first + k] = first + k;
        aim(&particles->substeps[first + k], particle);
    }
}

void particles_start(Particles *particles, double time)
{
    for (int k = 0; k < particles->count; k++)
        particles->items[k].born = particles->items[k].time =
            fmax(particles->releases[k]->start, time);
}

Particles *particles_create(const Session *session, const NamedField *velocity, Error *error)
{
    const Space *space = velocity->space;
    const int elements = space->domain->element_count;
    const size_t each = (size_t)space->dim * space->points;
    int release_count = 0, count = 0;
    const Release *releases = session_releases(session, &release_count);
    for (int k = 0; k < release_count; k++)
        count += (int)releases[k].count;
    Particles *particles = NEW(Particles);
    *particles = (Particles){.space = space,
                             .velocity = velocity,
                             .count = count,
                             .items = NEW_ARRAY(Particle, count),
                             .releases = NEW_ARRAY(const Release *, count),
                             .substeps = NEW_ARRAY(Substep, count),
                             .moving = NEW_ARRAY(int, count),
                             .samples = NEW_ARRAY(double, (size_t)count *SAMPLE_SIZE),
                             .positions = NEW_ARRAY(double, elements *each)};
    for (int slot = 0; slot < elements; slot++)
        space_element_positions(space, slot, particles->positions + slot * each);
    particles->locator =
        locator_create(space->dim, &space->rule, elements, positions_of, particles);
    for (int k = 0, first = 0; k < release_count; first += (int)releases[k++].count)
        place(particles, &releases[k], first);
    sample_stage(particles, count, 0);
    for (int k = 0; k < count; k++)
        if (!particles->substeps[k].inside) {
            error_input(error, session->path, particles->releases[k]->line,
                        "one of the particles '%s' starts at %s, outside the fluid; move it",
                        particles->releases[k]->name,
                        place_of_point(space->dim, particles->items[k].x).text);
            particles_destroy(particles);
            return NULL;
        }
    return particles;
}

void particles_destroy(Particles *particles)
{
    if (!particles)
        return;
    locator_destroy(particles->locator);
    free(particles->items);
    free((void *)particles->releases);
    free(particles->substeps);
    free(particles->moving);
    free(particles->samples);
    free(particles->positions);
    free(particles);
}
