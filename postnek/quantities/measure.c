#include "postnek/quantities/measure.h"

#include "base/memory.h"
#include "postnek/data/sides.h"

static const double NEAR_SIDE = 0.05; /* in reference coordinates */

void summary_add(Summary *summary, double value, double weight)
{
    if (!isfinite(value))
        return;
    summary->minimum = value < summary->minimum ? value : summary->minimum;
    summary->maximum = value > summary->maximum ? value : summary->maximum;
    summary->integral += weight * value;
    summary->size += weight;
}

/* By the GLL rule on an element or a face, where dA = J |grad r| da db. */
void summary_add_nodes(const Dataset *dataset, Quantity *quantity, FaceRef place, Summary *summary)
{
    Snapshot *snapshot = dataset->snapshot;
    const int n = snapshot->rule.n, dim = snapshot->dim - (place.face >= 0);
    double *values = NEW_ARRAY(double, snapshot->nodes);
    double *weights = rule_tensor_weights(&snapshot->rule, dim);
    quantity_at_nodes(quantity, place, values);
    snapshot_enter(snapshot, place.element);
    for (int p = 0; p < integer_power(n, dim); p++) {
        const int node = place.face < 0 ? p : face_node(n, place.face, p);
        double weight = weights[p] * fabs(snapshot->jacobian[node]);
        if (place.face >= 0)
            weight *= vector_length(snapshot_metric(snapshot, place.face / 2, node));
        if (dataset_is_axisymmetric(dataset))
            weight *= 2 * M_PI * snapshot_node(snapshot, place.element, node).x[1];
        summary_add(summary, values[node], weight);
    }
    free(values);
    free(weights);
}

double measure_at(Dataset *dataset, Quantity *quantity, Location location)
{
    FaceRef place = {location.element, -1};
    Error unknown;
    if (location.element < 0)
        return NAN;
    if (quantity_needs_face(quantity) && dataset_find_sides(dataset, &unknown)) {
        double nearest = NEAR_SIDE;
        for (int face = 0; face < 2 * dataset->snapshot->dim; face++) {
            const double gap = fabs(location.r[face / 2] - (face % 2 ? 1 : -1));
            if (gap < nearest &&
                dataset_side(dataset, (FaceRef){place.element, face}) >= SIDE_OPEN) {
                nearest = gap;
                place.face = face;
            }
        }
        if (place.face >= 0)
            location.r[place.face / 2] = place.face % 2 ? 1 : -1;
    }
    return quantity_at(quantity, place, location.r);
}
