/* A peak is smooth where the second differences round it agree in sign (Colella and Sekora,
 * J. Comput. Phys. 227, 2008). A parabola then says how far it rises between two nodes. */
#include "transport/extremes.h"

#define STEEPEST 3 /* its curvature, over the least of those differences */

Interval interval_over_ranks(const Comm *comm, Interval own)
{
    double ends[2] = {-own.low, own.high};
    comm_max(comm, ends, 2);
    return (Interval){-ends[0], ends[1]};
}

Interval extremes_at_nodes(const Space *space, const Vec *field)
{
    Vec below = vec_all(-INFINITY), above = below;
    for (size_t i = 0; i < space->size; i++) {
        const VecBits present = space_present(space, i);
        below = vec_select(present, vec_max(below, -field[i]), below);
        above = vec_select(present, vec_max(above, field[i]), above);
    }
    return interval_over_ranks(&space->domain->comm,
                               (Interval){-vec_largest(below), vec_largest(above)});
}

/* The slope between nodes i and i + 1 of a line. */
static double slope(const Rule *rule, const double *line, int stride, int i)
{
    return (line[(i + 1) * stride] - line[i * stride]) / (rule->points[i + 1] - rule->points[i]);
}

/* How far sign * line rises between node i and its neighbour j, above its value at i. */
static double rise(const Rule *rule, const double *line, int stride, int i, int j, double sign)
{
    if (j < 0 || j >= rule->n || rule->n < 4 || sign * line[j * stride] > sign * line[i * stride])
        return 0;
    const double *x = rule->points;
    const int left = i < j ? i : j;
    double least = INFINITY, nearest = -INFINITY;
    for (int k = left > 1 ? left - 1 : 1; k <= left + 2 && k < rule->n - 1; k++) {
        const double here = sign *
                            (slope(rule, line, stride, k - 1) - slope(rule, line, stride, k)) /
                            (x[k + 1] - x[k - 1]);
        least = fmin(least, here);
        nearest = k == i || k == j ? fmax(nearest, here) : nearest;
    }
    const double bend = fmin(nearest, STEEPEST * least);
    const double lift = bend * fabs(x[j] - x[i]) - fabs(slope(rule, line, stride, left));
    return lift > 0 ? lift * lift / (4 * bend) : 0;
}

Interval extremes_of_data(const Rule *rule, int dim, const double *values)
{
    const int n = rule->n, count = integer_power(n, dim);
    int least = 0, most = 0;
    for (int p = 1; p < count; p++) {
        least = values[p] < values[least] ? p : least;
        most = values[p] > values[most] ? p : most;
    }
    Interval found = {values[least], values[most]};
    for (int d = 0, stride = 1; d < dim; d++, stride *= n) {
        const int i = least / stride % n, j = most / stride % n;
        const double *trough = values + least - i * stride, *crest = values + most - j * stride;
        found.low -= fmax(rise(rule, trough, stride, i, i - 1, -1),
                          rise(rule, trough, stride, i, i + 1, -1));
        found.high +=
            fmax(rise(rule, crest, stride, j, j - 1, 1), rise(rule, crest, stride, j, j + 1, 1));
    }
    /* An estimate must not make a concentration negative. */
    found.low = values[least] >= 0 ? fmax(found.low, 0) : found.low;
    return found;
}

double bounds_range(Interval bounds, Interval extremes)
{
    return fmax(0, (isfinite(bounds.high) ? bounds.high : extremes.high) -
                       (isfinite(bounds.low) ? bounds.low : extremes.low));
}
