#include "results/means.h"

#include <math.h>

/* Of the speed; less is the error of a wall that slides along a curve. */
#define THROUGH_SHARE 0.01
#define NET_SHARE 0.1 /* of the gross flow */

void means_add(MeanSums *sums, const Patch *patch, int node, int dim, Vec *const *velocity,
               double capacity, double value)
{
    double outward = 0, square = 0;
    for (int axis = 0; velocity && axis < dim; axis++) {
        const double u = ((const double *)velocity[axis])[patch->index[node]];
        outward += u * patch->frame[0][axis][node];
        square += u * u;
    }
    const double weights[WEIGHTINGS] = {capacity * outward, capacity * fabs(outward), 1};
    for (int k = 0; k < WEIGHTINGS; k++) {
        sums->weights[k] += patch->area[node] * weights[k];
        sums->weighted[k] += patch->area[node] * weights[k] * value;
    }
    sums->speed += patch->area[node] * capacity * sqrt(square);
}

bool means_flow_through(const MeanSums *sums)
{
    return sums->weights[BY_GROSS_FLOW] > THROUGH_SHARE * sums->speed;
}

double means_by_area(const MeanSums *sums)
{
    return sums->weights[BY_AREA] > 0 ? sums->weighted[BY_AREA] / sums->weights[BY_AREA] : 0;
}

double means_bulk(const MeanSums *sums)
{
    if (!means_flow_through(sums))
        return means_by_area(sums);
    const int by = fabs(sums->weights[BY_NET_FLOW]) > NET_SHARE * sums->weights[BY_GROSS_FLOW]
                       ? BY_NET_FLOW
                       : BY_GROSS_FLOW;
    return sums->weighted[by] / sums->weights[by];
}
