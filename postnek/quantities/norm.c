#include "postnek/quantities/norm.h"

#include <string.h>

#include "base/memory.h"

enum { SEARCHED_PLACES = 24, SEARCH_STEPS = 24 };

/* Points of the tensor product of a rule on a place, from `first` on. Returns their number in all.
 */
static int set_points(Cloud *cloud, FaceRef place, const Rule *rule, int first, double *weights)
{
    if (place.face < 0) {
        cloud_set_tensor(cloud, rule, first, weights);
        return integer_power(rule->n, cloud->dim);
    }
    const int n = rule->n, total = integer_power(n, cloud->dim - 1), across = place.face / 2;
    cloud->count = 0;
    for (int p = first; p < total && cloud->count < CLOUD_POINTS; p++) {
        double r[3];
        r[across] = place.face % 2 ? 1 : -1;
        r[other_direction(across, 0)] = rule->points[p % n];
        r[other_direction(across, 1)] = rule->points[p / n];
        weights[cloud->count] = rule->weights[p % n] * (cloud->dim == 3 ? rule->weights[p / n] : 1);
        cloud_add(cloud, r);
    }
    return total;
}

static void meet(Norms *norms, FaceRef place, const double r[3], double value)
{
    if (-value > norms->depth.value)
        norms->depth = (Peak){place, -value, {r[0], r[1], r[2]}};
    if (value > norms->height.value)
        norms->height = (Peak){place, value, {r[0], r[1], r[2]}};
}

/* Also gives the reference coordinates of the largest value, if that has grown. */
static void add_place(Norms *norms, const Dataset *dataset, Quantity *quantity, FaceRef place,
                      const Rule *rule, Cloud *cloud, double r[3])
{
    Snapshot *snapshot = dataset->snapshot;
    double weights[CLOUD_POINTS], sizes[CLOUD_POINTS], values[CLOUD_POINTS];
    double *measure = NEW_ARRAY(double, snapshot->nodes);
    snapshot_measure(snapshot, place, measure);
    for (int p = 0; dataset_is_axisymmetric(dataset) && p < snapshot->nodes; p++)
        measure[p] *= 2 * M_PI * snapshot_node(snapshot, place.element, p).x[1];
    for (int first = 0, total = 1; first < total; first += cloud->count) {
        total = set_points(cloud, place, rule, first, weights);
        cloud_sample(cloud, measure, sizes);
        quantity_on_cloud(quantity, place, cloud, values);
        for (int p = 0; p < cloud->count; p++) {
            const double size = weights[p] * sizes[p];
            *(isfinite(values[p]) ? &norms->size : &norms->missing) += size;
            if (!isfinite(values[p]))
                continue;
            meet(norms, place, cloud->r[p], values[p]);
            norms->integral += size * values[p];
            norms->square += size * values[p] * values[p];
            if (fabs(values[p]) > norms->largest) {
                norms->largest = fabs(values[p]);
                memcpy(r, cloud->r[p], sizeof cloud->r[p]);
            }
        }
    }
    free(measure);
}

void norms_add(Norms *norms, const Dataset *dataset, Quantity *quantity, FaceRef place,
               const Rule *rule, Cloud *cloud)
{
    add_place(norms, dataset, quantity, place, rule, cloud, (double[3]){0});
}

/* A compass search within the place, for the largest of sign * f; or of |f| if the sign is 0. */
static void climb(Quantity *quantity, int dim, double step, int sign, Peak *peak)
{
    for (int k = 0; k < SEARCH_STEPS; k++) {
        const double before = peak->value;
        for (int way = 0; way < 2 * dim; way++) {
            Peak trial = *peak;
            trial.r[way / 2] = fmax(-1, fmin(1, trial.r[way / 2] + (way % 2 ? step : -step)));
            if (peak->place.face >= 0 && way / 2 == peak->place.face / 2)
                continue;
            const double value = quantity_at(quantity, trial.place, trial.r);
            trial.value = sign ? sign * value : fabs(value);
            if (isfinite(trial.value) && trial.value > peak->value)
                *peak = trial;
        }
        step /= peak->value > before ? 1 : 2;
    }
}

Norms quantity_norms(const Dataset *dataset, Quantity *quantity, const FaceRef *places, int count)
{
    const Snapshot *snapshot = dataset->snapshot;
    const Rule gauss = rule_gauss((int)fmin(quantity_order(quantity) + 1, MAX_RULE_POINTS));
    Cloud *cloud = cloud_create(snapshot->dim, &snapshot->rule);
    Norms norms = {.depth.value = -INFINITY, .height.value = -INFINITY};
    Peak peaks[SEARCHED_PLACES];
    int peak_count = 0;
    for (int k = 0; k < (places ? count : snapshot->element_count); k++) {
        Peak peak = {places ? places[k] : (FaceRef){k, -1}, 0, {0}};
        norms.largest = -1;
        add_place(&norms, dataset, quantity, peak.place, &gauss, cloud, peak.r);
        peak.value = norms.largest;
        if (peak.value < 0)
            continue;
        int lowest = 0;
        for (int j = 1; j < peak_count; j++)
            lowest = peaks[j].value < peaks[lowest].value ? j : lowest;
        if (peak_count < SEARCHED_PLACES)
            peaks[peak_count++] = peak;
        else if (peak.value > peaks[lowest].value)
            peaks[lowest] = peak;
    }
    norms.largest = 0;
    for (int j = 0; j < peak_count; j++) {
        climb(quantity, snapshot->dim, 1.0 / gauss.n, 0, &peaks[j]);
        meet(&norms, peaks[j].place, peaks[j].r, quantity_at(quantity, peaks[j].place, peaks[j].r));
        if (j > 0 && peaks[j].value <= norms.largest)
            continue;
        norms.largest = peaks[j].value;
        norms.where =
            snapshot_vector_at(snapshot, STORED_COORDINATES, peaks[j].place.element, peaks[j].r);
    }
    if (peak_count > 0) {
        climb(quantity, snapshot->dim, 1.0 / gauss.n, -1, &norms.depth);
        climb(quantity, snapshot->dim, 1.0 / gauss.n, 1, &norms.height);
    }
    cloud_destroy(cloud);
    return norms;
}
