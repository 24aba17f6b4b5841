/* The minimum and maximum values of a field. */
#ifndef LOBATTO_TRANSPORT_EXTREMES_H
#define LOBATTO_TRANSPORT_EXTREMES_H

#include <math.h>

#include "sem/space.h"

typedef struct {
    double low, high;
} Interval;

#define INTERVAL_EMPTY ((Interval){INFINITY, -INFINITY})
#define INTERVAL_ALL ((Interval){-INFINITY, INFINITY})

static inline Interval interval_join(Interval a, Interval b)
{
    return (Interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static inline Vec vec_clamp(Vec value, double low, double high)
{
    return vec_max(-vec_max(-value, vec_all(-high)), vec_all(low));
}

/* What a violation is measured against: the distance between the bounds, with the field's own
 * `extremes` in the place of one that is infinite. */
double bounds_range(Interval bounds, Interval extremes);

/* Joins those of all ranks. Collective. */
Interval interval_over_ranks(const Comm *comm, Interval own);

/* Of the nodal values. Collective. */
Interval extremes_at_nodes(const Space *space, const Vec *field);

/* Of the function that values[n^dim] on an element or a face were taken from: a smooth peak between
 * the nodes counts, but the ripples of a polynomial through a jump do not. */
Interval extremes_of_data(const Rule *rule, int dim, const double *values);

#endif
