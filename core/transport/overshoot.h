/* How far a polynomial leaves a field's physical bounds, at its nodes and between
 * them. All calls are collective. */
#ifndef LOBATTO_TRANSPORT_OVERSHOOT_H
#define LOBATTO_TRANSPORT_OVERSHOOT_H

#include "transport/extremes.h"
#include "transport/transport.h"

/* Shares of the range. IFBOUNDED works towards the first, and is content with the second; it
 * promises 1 %, and a peak may lie between two samples. */
#define OVERSHOOT_AIM 3e-3
#define OVERSHOOT_LIMIT 6e-3

typedef struct {
    const Transport *transport; /* borrowed */
    Interval bounds;
    double range; /* see bounds_range */

    /* As shares of the range: the overshoot near each node, a local field; and for each element,
     * [batch], the largest of those, and the spread of its values. */
    Vec *excess, *largest, *spread;
    double worst;

    int line_samples, samples;
    double *to_samples, *reach; /* [line_samples][n]: the interpolation, and its magnitudes */
    double growth;              /* the most by which that magnifies an element's spread */
    Vec *values, *sway, *scratch;
} Overshoot;

/* Measures level 0 of the field. */
Overshoot *overshoot_create(const Transport *transport, Interval bounds);
void overshoot_destroy(Overshoot *overshoot);

/* Measures again: where `change`, a whole field, is not 0. */
void overshoot_renew(Overshoot *overshoot, const Vec *change);

#endif
