#include "verdict/indicator.h"

#include <math.h>

#include "base/memory.h"
#include "sem/basis/resolution.h"
#include "sem/derivatives.h"
#include "verdict/noise.h"

/* The share of a corner's error that is felt in the rest of the domain. */
#define CORNER_SHARE 0.15
/* The equations give an axis no weight, so the error there is several times the rest. */
#define AXIS_WEIGHT 2.5
/* How an error that has no spectrum is taken to fall with each point that NORDER adds. */
#define USUAL_DECAY 0.5

/* The jerks in the flux at a wall, over the mean error of the enthalpy. */
#define JERK 3

static void rank_spot(Spot *worst, int count, Spot spot)
{
    for (int k = 0; k < count; k++)
        if (spot.error > worst[k].error) {
            const Spot displaced = worst[k];
            worst[k] = spot;
            spot = displaced;
        }
}

static Vec batch_volumes(const Space *space, int batch)
{
    Vec volumes = {0};
    for (int p = 0; p < space->points; p++)
        volumes += space->mass[(size_t)batch * space->points + p];
    return volumes;
}

/* Adds the elements of a batch, with their estimates found[LANES]. */
static void add_batch(Indication *sums, const Space *space, int batch, const Resolution *found,
                      Vec trust)
{
    const Vec volumes = batch_volumes(space, batch);
    for (int lane = 0; lane < LANES && batch * LANES + lane < space->domain->element_count;
         lane++) {
        const int element = space->domain->element[batch * LANES + lane];
        const double gain = exp(-2 * fmax(found[lane].decay, 0)), error = found[lane].error;
        double part = volumes[lane] / space->volume * error * error;
        sums->mean += trust[lane] * error * volumes[lane] / space->volume;
        rank_spot(sums->worst, WORST_LISTED, (Spot){error, element});
        rank_spot(&sums->worst_judged, 1, (Spot){trust[lane] * sqrt(part), element});
        for (int n = space->n; n <= MAX_NORDER; n++) {
            sums->errors[n] += part;
            sums->judged[n] += trust[lane] * trust[lane] * part;
            part *= gain;
        }
    }
}

static void gather_spots(const Comm *comm, Spot *worst, int count)
{
    int total = 0;
    Spot *spots = comm_gather_all(comm, worst, count, sizeof(Spot), &total);
    for (int k = 0; k < count; k++)
        worst[k] = (Spot){0};
    for (int k = 0; k < total; k++)
        rank_spot(worst, count, spots[k]);
    free(spots);
}

static Indication combine(const Space *space, Indication sums)
{
    const Comm *comm = &space->domain->comm;
    comm_sum(comm, sums.errors, COUNT_OF(sums.errors));
    comm_sum(comm, &sums.mean, 1);
    comm_sum(comm, sums.judged, COUNT_OF(sums.judged));
    for (int n = 0; n <= MAX_NORDER; n++) {
        sums.errors[n] = sqrt(sums.errors[n]);
        sums.judged[n] = sqrt(sums.judged[n]);
    }
    gather_spots(comm, sums.worst, WORST_LISTED);
    gather_spots(comm, &sums.worst_judged, 1);
    return sums;
}

static Vec trust_of(const Vec *corners, int batch)
{
    return 1 - (1 - CORNER_SHARE) * corners[batch];
}

/* From each element's integral of the error's square. */
static void add_squares(Indication *sums, const Space *space, int batch, Vec squares, Vec trust)
{
    const Vec errors = vec_sqrt(squares * vec_inverse(batch_volumes(space, batch)));
    Resolution found[LANES];
    for (int lane = 0; lane < LANES; lane++)
        found[lane] = (Resolution){errors[lane], USUAL_DECAY};
    add_batch(sums, space, batch, found, trust);
}

static Vec axis_weight(const Space *space, int batch)
{
    Vec weight = vec_all(1);
    for (int p = 0; space->radius && p < space->points; p++)
        weight = vec_select(space->radius[(size_t)batch * space->points + p] > 0, weight,
                            vec_all(AXIS_WEIGHT));
    return weight;
}

Indication indicate_spectrum(const Space *space, int count, Vec *const *fields, const Vec *corners)
{
    const ResolutionGauge gauge = resolution_gauge(space->dim, space->n);
    Indication sums = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        Resolution found[LANES];
        Vec *parts[MAX_COMPONENTS];
        space_batch_of(space, batch, count, fields, parts);
        resolution_of_batch(&gauge, count, (const Vec *const *)parts, found);
        add_batch(&sums, space, batch, found, trust_of(corners, batch) * axis_weight(space, batch));
    }
    return combine(space, sums);
}

Indication indicate_enthalpy(const Transport *transport, const Vec *corners, double *size)
{
    const Space *space = transport->space;
    Vec *held = space_field(space);
    for (int batch = 0; batch < space->batch_count; batch++)
        coefficients_content(transport->coefficients, &(State){0}, batch, transport->u[0][0],
                             held + (size_t)batch * space->points);
    Indication found = indicate_spectrum(space, 1, &held, corners);
    const double share =
        found.judged[space->n] > 0 ? JERK * found.mean / found.judged[space->n] : 0;
    for (int n = space->n; n <= MAX_NORDER; n++)
        found.errors[n] = found.judged[n] *= share;
    const double mean = space_integral(space, held) / space->volume;
    for (size_t i = 0; i < space->size; i++)
        held[i] = vec_abs(held[i] - mean);
    *size = fmax(space_integral(space, held) / space->volume, 10 * FIELD_NOISE * fabs(mean));
    free(held);
    return found;
}

static Vec least_edges(const Domain *domain, int batch)
{
    Vec edges = {0};
    for (int lane = 0; lane < LANES && batch * LANES + lane < domain->element_count; lane++) {
        edges[lane] = INFINITY;
        for (int d = 0; d < domain->dim; d++)
            edges[lane] = fmin(
                edges[lane], domain_edge_length(domain, domain->element[batch * LANES + lane], d));
    }
    return edges;
}

/* The divergence lies in the highest modes, whose wavenumber at the nodes is about N^2 / h. */
Indication indicate_divergence(const Transport *velocity, const Vec *corners, double *shear)
{
    const Space *space = velocity->space;
    const int dim = space->dim, points = space->points;
    Vec *gradient = NEW_ARRAY(Vec, (size_t)dim * dim * points), *u[MAX_COMPONENTS], all = {0};
    Indication sums = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * points;
        space_batch_of(space, batch, dim, velocity->u[0], u);
        nodal_gradients(space, batch, dim, u, gradient);
        Vec squares = {0};
        for (int p = 0; p < points; p++) {
            Vec divergence =
                space->radius ? u[1][p] * vec_inverse(space->radius[first + p]) : (Vec){0};
            Vec square = {0};
            for (int k = 0; k < dim * dim; k++)
                square += gradient[k * points + p] * gradient[k * points + p];
            for (int c = 0; c < dim; c++)
                divergence += gradient[(c * dim + c) * points + p];
            squares += space->mass[first + p] * divergence * divergence;
            all += space->mass[first + p] * square;
        }
        const Vec length = least_edges(space->domain, batch) / (double)(space->n * (space->n - 1));
        add_squares(&sums, space, batch, squares * length * length, trust_of(corners, batch));
    }
    free(gradient);
    *shear = sqrt(comm_sum_one(&space->domain->comm, vec_sum(all)) / space->volume);
    return combine(space, sums);
}

/* The mean of the elements' values at each node. It is not a number where the pressure may jump:
 * across a fluid layer, and round a corner, where it is singular. The caller frees it. */
static Vec *mean_at_nodes(const Pressure *pressure, const Vec *corners)
{
    const Space *space = pressure->velocity->space;
    const Conditions *conditions = pressure->velocity->conditions;
    Vec *means = space_field(space);
    pressure_to_nodes(pressure, means);
    for (int batch = 0; batch < space->batch_count; batch++)
        for (int p = 0; vec_sum(corners[batch]) > 0 && p < space->points; p++)
            means[(size_t)batch * space->points + p] +=
                vec_select(corners[batch] > 0, vec_all(NAN), (Vec){0});
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int k = 0; boundary->dirichlet == DIRICHLET_ACROSS && k < boundary->patch->count; k++)
            ((double *)means)[boundary->patch->index[k]] = NAN;
    }
    restriction_make_continuous(space->restriction, 1, &means);
    return means;
}

Indication indicate_pressure(const Pressure *pressure, const Vec *corners)
{
    const Space *space = pressure->velocity->space;
    if (pressure->points == space->points)
        return indicate_spectrum(space, 1, &pressure->values, corners);
    Vec *means = mean_at_nodes(pressure, corners), *own = NEW_ARRAY(Vec, space->points);
    Interpolator *interpolator = interpolator_create(space->dim, &pressure->rule, &space->rule);
    Indication sums = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        interpolator_apply(interpolator, pressure->values + (size_t)batch * pressure->points, own);
        Vec squares = {0};
        for (int p = 0; p < space->points; p++) {
            const Vec jump = own[p] - means[first + p], square = jump * jump;
            squares += vec_select(square > 0, space->mass[first + p] * square, (Vec){0});
        }
        add_squares(&sums, space, batch, squares, vec_all(1));
    }
    interpolator_destroy(interpolator);
    free(own);
    free(means);
    return combine(space, sums);
}
