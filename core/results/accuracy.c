/* The elements' estimates (sem/resolution.h) are summed in the square, weighted by volume. The
 * error at a higher NORDER follows from letting each element's spectrum go on decaying. */
#include "results/accuracy.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "sem/resolution.h"

#define GOAL 1e-4      /* of a field's size */
#define AMPLE 1e-9     /* likewise */
#define ROUNDING 1e-10 /* a variation below this share of a field is no size to measure by */

enum { WORST_LISTED = 3 };

typedef struct {
    double error;
    int element;
} Spot;

typedef struct {
    double errors[MAX_NORDER + 1]; /* [NORDER], from the present one up: the root mean square */
    double size;
    Spot worst[WORST_LISTED];
} Estimate;

static void rank_spot(Spot *worst, Spot spot)
{
    for (int k = 0; k < WORST_LISTED; k++)
        if (spot.error > worst[k].error) {
            const Spot displaced = worst[k];
            worst[k] = spot;
            spot = displaced;
        }
}

/* The root mean square; of a scalar, whose zero is arbitrary, about its mean. */
static double size_of(const Transport *transport)
{
    const Space *space = transport->space;
    const double whole = space_rms(space, transport->components, transport->u[0]);
    if (transport->field == FIELD_VELOCITY || transport->role.swirl)
        return whole;
    const Vec *values = transport->u[0][0];
    const double mean = space_integral(space, values) / space->volume;
    Vec sum = {0};
    for (size_t i = 0; i < space->size; i++)
        sum += space->mass[i] * (values[i] - mean) * (values[i] - mean);
    const double varying = sqrt(comm_sum_one(&space->domain->comm, vec_sum(sum)) / space->volume);
    return varying > ROUNDING / GOAL * whole ? varying : whole;
}

static void add_element(Estimate *estimate, const Transport *transport,
                        const ResolutionGauge *gauge, int slot, double volume, double *values)
{
    const Space *space = transport->space;
    double square = 0;
    for (int c = 0; c < transport->components; c++) {
        space_get_element(space, transport->u[0][c], slot, values);
        const Resolution found = resolution_estimate(gauge, values);
        const double gain = exp(-2 * fmax(found.decay, 0));
        double part = volume / space->volume * found.error * found.error;
        for (int n = space->n; n <= MAX_NORDER; n++) {
            estimate->errors[n] += part;
            part *= gain;
        }
        square += found.error * found.error;
    }
    rank_spot(estimate->worst, (Spot){sqrt(square), space->domain->element[slot]});
}

static Estimate estimate_field(const Transport *transport)
{
    const Space *space = transport->space;
    const Comm *comm = &space->domain->comm;
    const ResolutionGauge gauge = resolution_gauge(space->dim, space->n);
    Estimate own = {0}, all = {.size = size_of(transport)};
    double *values = NEW_ARRAY(double, space->points);
    Vec volumes = {0};
    for (int slot = 0; slot < space->domain->element_count; slot++) {
        for (int p = 0; slot % LANES == 0 && p < space->points; p++)
            volumes = (p > 0 ? volumes : (Vec){0}) +
                      space->mass[(size_t)(slot / LANES) * space->points + p];
        add_element(&own, transport, &gauge, slot, volumes[slot % LANES], values);
    }
    free(values);
    comm_sum(comm, own.errors, COUNT_OF(own.errors));
    for (int n = 0; n <= MAX_NORDER; n++)
        all.errors[n] = sqrt(own.errors[n]);
    int count = 0;
    Spot *spots = comm_gather_all(comm, own.worst, WORST_LISTED, sizeof(Spot), &count);
    for (int k = 0; k < count; k++)
        rank_spot(all.worst, spots[k]);
    free(spots);
    return all;
}

static void advise(const Simulation *simulation, const Estimate *worst, int needed, FILE *stream)
{
    const int n = simulation->space->n;
    if (worst->errors[n] <= AMPLE * worst->size) {
        fprintf(stream, "NORDER %d is ample, and a lower one may do.\n", n);
        return;
    }
    for (int k = 0; k < WORST_LISTED && worst->worst[k].error > 0; k++)
        fprintf(stream, "  %-15s %.1e in %s\n", k ? "" : "worst", worst->worst[k].error,
                place_of_element(simulation->session->mesh, worst->worst[k].element).text);
    if (needed == n)
        fprintf(stream, "NORDER %d keeps the error below %g of each field's size.\n", n, GOAL);
    else if (needed <= MAX_NORDER)
        fprintf(stream, "For an error below %g of each field's size, try NORDER %d.\n", GOAL,
                needed);
    else
        fprintf(stream,
                "For an error below %g of each field's size, refine the mesh at the worst "
                "elements; the spectrum decays too slowly to count on NORDER.\n",
                GOAL);
}

void accuracy_report(const Simulation *simulation, FILE *stream)
{
    const bool speaks = simulation->domain->comm.rank == 0;
    const int n = simulation->space->n;
    Estimate worst = {.size = 1};
    int needed = n;
    if (speaks)
        fputs("Estimated error in space, as a root mean square:\n", stream);
    EACH_TRANSPORT (transport, simulation) {
        const Estimate estimate = estimate_field(transport);
        const double share = estimate.size > 0 ? estimate.errors[n] / estimate.size : 0;
        if (speaks)
            fprintf(stream, "  %-15s %.1e, or %.1e of its size\n", transport->name,
                    estimate.errors[n], share);
        while (needed <= MAX_NORDER && estimate.errors[needed] > GOAL * estimate.size)
            needed++;
        worst = share > worst.errors[n] / worst.size ? estimate : worst;
    }
    if (speaks)
        advise(simulation, &worst, needed, stream);
}
