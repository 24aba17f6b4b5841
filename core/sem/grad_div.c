#include "sem/grad_div.h"

#include "base/memory.h"
#include "sem/mapping.h"

#define STRENGTH 4.0     /* the rate, over that of the flow */
#define STABLE_DECAY 0.4 /* the rate times the step; BDF1/EXT3 is stable to 0.55 */

struct GradDiv {
    const Space *space;
    const Piola *piola;
    VecF *weights; /* a field: w gamma / (rate J radius), in the domain's units */
    Vec *volumes;  /* [batch] */
    long *moves;   /* [batch] 1 + those of the space when these two were found */
    Vec *scratch;  /* [2 dim][point] */
};

GradDiv *grad_div_create(const Space *space, const Piola *piola)
{
    GradDiv *grad_div = NEW(GradDiv);
    *grad_div = (GradDiv){.space = space,
                          .piola = piola,
                          .weights = space_field_single(space),
                          .volumes = NEW_ARRAY(Vec, space->batch_count),
                          .moves = NEW_ARRAY(long, space->batch_count),
                          .scratch = NEW_ARRAY(Vec, (size_t)2 * space->dim * space->points)};
    return grad_div;
}

void grad_div_destroy(GradDiv *grad_div)
{
    if (!grad_div)
        return;
    free(grad_div->weights);
    free(grad_div->volumes);
    free(grad_div->moves);
    free(grad_div->scratch);
    free(grad_div);
}

static double unit_weight(const Domain *domain)
{
    return domain->unit_length * domain->unit_length / domain->unit_volume;
}

static void find_weights(GradDiv *grad_div, int batch)
{
    const Space *space = grad_div->space;
    const Mapping *mapping = space->mapping;
    const int dim = space->dim, n = space->n, points = space->points;
    /* The largest eigenvalue of -d/dr dr^2 d/dr, to within 5 %. */
    const double lambda = 14.5 - 32.0 / n;
    double inverse_spacing[MAX_ORDER];
    for (int i = 0; i < n; i++)
        inverse_spacing[i] = 1 / rule_spacing(&space->rule, i);
    mapping_differentiate(space->mapping, batch);
    grad_div->volumes[batch] = (Vec){0};
    for (int p = 0; p < points; p++) {
        const size_t i = (size_t)batch * points + p;
        Vec sum = {0}; /* of J^2 / dx_d^2 */
        for (int d = 0, rest = p; d < dim; d++, rest /= n) {
            for (int c = 0; c < dim; c++) {
                const Vec part =
                    mapping->cofactor[(d * dim + c) * points + p] * inverse_spacing[rest % n];
                sum += part * part;
            }
        }
        const Vec scaled = mapping->weights[p] * mapping->determinant[p];
        grad_div->weights[i] =
            vec_narrow(scaled * scaled *
                       vec_inverse(lambda * unit_weight(space->domain) * sum * space->mass[i]));
        grad_div->volumes[batch] += space->mass[i];
    }
    grad_div->moves[batch] = 1 + space->geometry.moves;
}

/* A root mean square is smooth in the velocity, as Newton's method needs. */
static Vec find_rate(const GradDiv *grad_div, int batch, const Vec *fluxes, double step,
                     double frequency)
{
    const Space *space = grad_div->space;
    Vec square = {0};
    for (int p = 0; p < space->points; p++) {
        const Vec r = fluxes[p], s = fluxes[space->points + p];
        const Vec t = space->dim == 3 ? fluxes[2 * space->points + p] : (Vec){0};
        square += space->mapping->weights[p] * (r * r + s * s + t * t);
    }
    const Vec rate = STRENGTH / rule_spacing(&space->rule, 0) *
                         vec_sqrt(square * (double)(1 << space->dim)) *
                         vec_inverse(grad_div->volumes[batch]) +
                     STRENGTH * frequency;
    return step > 0 ? vec_select(rate * step < STABLE_DECAY, rate, vec_all(STABLE_DECAY / step))
                    : rate;
}

void grad_div_add(GradDiv *grad_div, int batch, const Vec *fluxes, Vec *const *u, Vec *divergence,
                  double step, double frequency, Vec *const *out)
{
    const Space *space = grad_div->space;
    const int dim = space->dim, points = space->points;
    const size_t first = (size_t)batch * points;
    if (grad_div->moves[batch] != 1 + space->geometry.moves)
        find_weights(grad_div, batch);
    const Vec factor =
        unit_weight(space->domain) * find_rate(grad_div, batch, fluxes, step, frequency);
    Vec *pressure = grad_div->scratch, *derivatives = pressure + dim * points;
    Vec *const force[MAX_COMPONENTS] = {pressure, pressure + points, pressure + 2 * points};
    /* Where it matters, the element's mean flow is left out, so that a uniform one feels nothing.
     */
    const int inexact = piola_inexact_axes(space, batch);
    Vec means[3] = {{0}};
    if (inexact > 0)
        piola_means(space, batch, NULL, u, means);
    for (int c = 0; inexact > 0 && c < dim; c++) {
        const Vec mean = c < inexact ? means[c] : (Vec){0};
        for (int p = 0; p < points; p++)
            pressure[c * points + p] = u[c][p] - mean;
    }
    if (inexact > 0)
        piola_divergence(grad_div->piola, batch, force, derivatives, divergence);
    for (int p = 0; p < points; p++)
        pressure[p] = factor * vec_widen(grad_div->weights[first + p]) * divergence[p];
    piola_divergence_transpose(grad_div->piola, batch, pressure, derivatives, force);
    for (int p = 0; space->radius && p < points; p++) {
        const Vec inverse = vec_inverse(space->radius[first + p]);
        force[0][p] *= inverse;
        force[1][p] *= inverse;
    }
    for (int c = 0; c < dim; c++)
        for (int p = 0; p < points; p++)
            out[c][p] += grad_div->scratch[c * points + p];
}
