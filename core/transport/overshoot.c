/* Dirichlet values that jump make the polynomial overshoot on the boundary itself, which no
 * solver can mend. That much is allowed between the nodes next to them, though never at a node. */
#include "transport/overshoot.h"

#include <string.h>

#include "base/memory.h"

#define NEGLIGIBLE (OVERSHOOT_AIM / 4)
#define EXCUSE 1.25     /* over the sampled overshoot, for the crests between the samples */
#define ROUND_OFF 1e-10 /* a range below this share of the field's level is noise */

/* Each gap between nodes is sampled in so many equal angles, as x = cos(angle), and a node answers
 * for the samples in the gaps beside it. */
enum { PARTS = 3 };

static Vec beyond(Interval bounds, Vec value)
{
    return vec_max(value - bounds.high, bounds.low - value);
}

static void sample(const Overshoot *overshoot, const double *matrix, const Vec *nodal, Vec *out)
{
    const Space *space = overshoot->transport->space;
    plain_tensor(space->dim, matrix, overshoot->line_samples, space->n, nodal, out,
                 overshoot->scratch);
}

/* Sets each sample's `sway`: how much it depends on the batch's prescribed nodes, or on the others.
 */
static void find_sway(const Overshoot *overshoot, int batch, bool prescribed)
{
    const Mask *mask = overshoot->transport->conditions->masks[0];
    const int points = overshoot->transport->space->points;
    Vec *marks = overshoot->sway + overshoot->samples;
    for (int p = 0; p < points; p++)
        marks[p] = vec_all(!prescribed);
    for (int k = mask->first[batch]; k < mask->first[batch + 1]; k++)
        ((double *)marks)[mask->indices[k] - batch * points * LANES] = prescribed;
    sample(overshoot, overshoot->reach, marks, overshoot->sway);
}

/* Takes from the samples' overshoots what the prescribed values are to blame for. */
static void excuse(const Overshoot *overshoot, int batch)
{
    const Mask *mask = overshoot->transport->conditions->masks[0];
    if (mask->first[batch] == mask->first[batch + 1])
        return;
    Vec forced = {0};
    find_sway(overshoot, batch, false);
    for (int k = 0; k < overshoot->samples; k++)
        forced = vec_select(overshoot->sway[k] < ROUND_OFF, vec_max(forced, overshoot->values[k]),
                            forced);
    if (vec_largest(forced) == 0)
        return;
    find_sway(overshoot, batch, true);
    for (int k = 0; k < overshoot->samples; k++)
        overshoot->values[k] -= EXCUSE * forced * vec_clamp(2 * overshoot->sway[k], 0, 1);
}

/* Sample k of a line, raised if it is a peak by the most that a parabola through it and its
 * neighbours can rise. */
static Vec crest(const Vec *line, int stride, int k, int count)
{
    const Vec here = line[k * stride];
    if (k == 0 || k == count - 1)
        return here;
    const Vec before = line[(k - 1) * stride], after = line[(k + 1) * stride];
    return vec_select(here >= vec_max(before, after), here + vec_abs(after - before) / 8, here);
}

/* Replaces the samples by the largest that each node answers for, [point]. */
static void gather_to_nodes(const Overshoot *overshoot)
{
    const int dim = overshoot->transport->space->dim, n = overshoot->transport->space->n;
    const int m = overshoot->line_samples;
    for (int d = 0, inner = 1; d < dim; d++, inner *= n) {
        const int layers = integer_power(m, dim - 1 - d);
        for (int layer = 0; layer < layers; layer++) {
            for (int p = 0; p < inner; p++) {
                const Vec *in = overshoot->values + layer * m * inner + p;
                Vec *out = overshoot->scratch + layer * n * inner + p, gap = in[0];
                for (int i = 0; i < n; i++) {
                    const Vec behind = vec_max(gap, crest(in, inner, PARTS * i, m));
                    gap = vec_all(-INFINITY);
                    for (int part = 1; i < n - 1 && part < PARTS; part++)
                        gap = vec_max(gap, crest(in, inner, PARTS * i + part, m));
                    out[i * inner] = vec_max(behind, gap);
                }
            }
        }
        memcpy(overshoot->values, overshoot->scratch, (size_t)layers * n * inner * sizeof(Vec));
    }
}

static void measure_batch(Overshoot *overshoot, int batch)
{
    const Space *space = overshoot->transport->space;
    const Interval bounds = overshoot->bounds;
    const size_t first = (size_t)batch * space->points;
    const Vec *u = overshoot->transport->u[0][0] + first;
    const Vec scale =
        vec_select(space_present(space, first), vec_all(1 / overshoot->range), (Vec){0});
    Vec below = -u[0], most = u[0];
    for (int p = 1; p < space->points; p++) {
        below = vec_max(below, -u[p]);
        most = vec_max(most, u[p]);
    }
    overshoot->spread[batch] = scale * (most + below);
    overshoot->largest[batch] = (Vec){0};
    memset(overshoot->excess + first, 0, space->points * sizeof(Vec));
    const Vec possible = scale * beyond(bounds, (most - below) / 2) +
                         overshoot->growth * overshoot->spread[batch] / 2;
    if (!(vec_largest(possible) > NEGLIGIBLE))
        return;
    sample(overshoot, overshoot->to_samples, u, overshoot->values);
    for (int k = 0; k < overshoot->samples; k++)
        overshoot->values[k] = beyond(bounds, overshoot->values[k]);
    excuse(overshoot, batch);
    gather_to_nodes(overshoot);
    for (int p = 0; p < space->points; p++) {
        const Vec excess = vec_max(overshoot->values[p], beyond(bounds, u[p]));
        overshoot->excess[first + p] = scale * vec_max(excess, (Vec){0});
        overshoot->largest[batch] =
            vec_max(overshoot->largest[batch], overshoot->excess[first + p]);
    }
}

static bool touches(const Space *space, const Vec *change, int batch)
{
    Vec largest = {0};
    for (int p = 0; p < space->points; p++)
        largest = vec_max(largest, vec_abs(change[(size_t)batch * space->points + p]));
    return vec_largest(largest) > 0;
}

void overshoot_renew(Overshoot *overshoot, const Vec *change)
{
    const Space *space = overshoot->transport->space;
    Vec worst = {0};
    for (int batch = 0; overshoot->range > 0 && batch < space->batch_count; batch++) {
        if (!change || touches(space, change, batch))
            measure_batch(overshoot, batch);
        worst = vec_max(worst, overshoot->largest[batch]);
    }
    overshoot->worst = comm_max_one(&space->domain->comm, vec_largest(worst));
}

static void make_matrices(Overshoot *overshoot)
{
    const Space *space = overshoot->transport->space;
    const int n = space->n;
    const double *x = space->rule.points;
    double lebesgue = 1;
    for (int k = 0; k < overshoot->line_samples; k++) {
        const int i = k / PARTS, part = k % PARTS;
        double sum = 0;
        const double angle = part ? acos(x[i]) + (acos(x[i + 1]) - acos(x[i])) * part / PARTS : 0;
        rule_basis(&space->rule, part ? cos(angle) : x[i], overshoot->to_samples + k * n, NULL);
        for (int j = k * n; j < (k + 1) * n; j++)
            sum += overshoot->reach[j] = fabs(overshoot->to_samples[j]);
        lebesgue = fmax(lebesgue, sum);
    }
    overshoot->growth = pow(lebesgue, space->dim);
}

Overshoot *overshoot_create(const Transport *transport, Interval bounds)
{
    const Space *space = transport->space;
    const int line = PARTS * (space->n - 1) + 1;
    const int samples = integer_power(line, space->dim);
    const Interval extremes = extremes_at_nodes(space, transport->u[0][0]);
    const double range = bounds_range(bounds, extremes);
    Overshoot *overshoot = NEW(Overshoot);
    *overshoot = (Overshoot){.transport = transport,
                             .bounds = bounds,
                             .range = range > ROUND_OFF * fabs(extremes.high) ? range : 0,
                             .excess = space_field(space),
                             .largest = NEW_ARRAY(Vec, space->batch_count),
                             .spread = NEW_ARRAY(Vec, space->batch_count),
                             .line_samples = line,
                             .samples = samples,
                             .to_samples = NEW_ARRAY(double, line * space->n),
                             .reach = NEW_ARRAY(double, line * space->n),
                             .values = NEW_ARRAY(Vec, samples),
                             .sway = NEW_ARRAY(Vec, samples + space->points),
                             .scratch = NEW_ARRAY(Vec, 2 * samples)};
    make_matrices(overshoot);
    overshoot_renew(overshoot, NULL);
    return overshoot;
}

void overshoot_destroy(Overshoot *overshoot)
{
    if (!overshoot)
        return;
    free(overshoot->excess);
    free(overshoot->largest);
    free(overshoot->spread);
    free(overshoot->to_samples);
    free(overshoot->reach);
    free(overshoot->values);
    free(overshoot->sway);
    free(overshoot->scratch);
    free(overshoot);
}
