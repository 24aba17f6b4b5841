#include "postnek/quantities/measure.h"

#include "base/memory.h"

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
    (void)dataset; /* the quantity has it */
    return quantity_at_location(quantity, location);
}
