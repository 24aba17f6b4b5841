#include "sem/solenoidal.h"

#include "base/memory.h"
#include "sem/basis/top_modes.h"
#include "sem/grad_div.h"
#include "sem/mapping.h"

struct Solenoidal {
    const Space *space;
    Piola *piola;
    GradDiv *grad_div; /* made when it is first needed */
    TopModes *top;
    LineMatrix bubbles; /* from the top modes to minus their integral, on the grid */
    Interpolator *to_grid;
    Vec *nodal;      /* [direction][point] */
    Vec *divergence; /* [point] */
    Vec *stages[2];  /* on the way to the grid */
    Vec *fluxes;     /* [direction][grid point] */
};

Solenoidal *solenoidal_create(const Space *space, const Rule *grid)
{
    const int dim = space->dim, n = space->n, m = grid->n, points = integer_power(m, dim);
    double shapes[2 * MAX_POINTS];
    for (int mode = 0, k = n - 2; mode < 2; mode++, k++) {
        for (int i = 0; i < m; i++)
            shapes[mode * m + i] =
                (legendre(k - 1, grid->points[i], NULL) - legendre(k + 1, grid->points[i], NULL)) /
                (2 * k + 1);
    }
    Solenoidal *solenoidal = NEW(Solenoidal);
    *solenoidal = (Solenoidal){.space = space,
                               .piola = piola_create(space, false),
                               .top = top_modes_create(dim, &space->rule, NULL, false),
                               .to_grid = interpolator_create(dim, &space->rule, grid),
                               .nodal = NEW_ARRAY(Vec, (size_t)dim * space->points),
                               .divergence = NEW_ARRAY(Vec, space->points),
                               .stages = {NEW_ARRAY(Vec, points), NEW_ARRAY(Vec, points)},
                               .fluxes = NEW_ARRAY(Vec, (size_t)dim * points)};
    solenoidal->bubbles = top_modes_synthesis(solenoidal->top, m, shapes, true);
    return solenoidal;
}

void solenoidal_destroy(Solenoidal *solenoidal)
{
    if (!solenoidal)
        return;
    grad_div_destroy(solenoidal->grad_div);
    piola_destroy(solenoidal->piola);
    top_modes_destroy(solenoidal->top);
    interpolator_destroy(solenoidal->to_grid);
    free(solenoidal->nodal);
    free(solenoidal->divergence);
    free(solenoidal->stages[0]);
    free(solenoidal->stages[1]);
    free(solenoidal->fluxes);
    free(solenoidal);
}

/* A flux goes to the grid along its own direction first, as its correction has degree N + 1 there.
 */
static void take_to_grid(const Solenoidal *solenoidal, int direction)
{
    const Interpolator *to_grid = solenoidal->to_grid;
    const int dim = to_grid->dim, n = to_grid->from.n, m = to_grid->to.n;
    const int before = integer_power(n, direction), after = integer_power(n, dim - 1 - direction);
    Vec *in = solenoidal->stages[0];
    contract(&to_grid->value, before, after, solenoidal->nodal + direction * to_grid->from_points,
             in, false);
    contract(&solenoidal->bubbles, before, after,
             top_modes_along(solenoidal->top, direction, solenoidal->divergence), in, true);
    for (int d = 0, size = before * m * after, left = dim - 1; d < dim; d++) {
        if (d == direction)
            continue;
        const int inner = integer_power(m, d);
        Vec *out =
            --left ? solenoidal->stages[1] : solenoidal->fluxes + direction * to_grid->to_points;
        contract(&to_grid->value, inner, size / (inner * n), in, out, false);
        size = size / n * m;
        in = out;
    }
}

static void divide_by_radius(const Solenoidal *solenoidal, int batch)
{
    const Space *space = solenoidal->space;
    const int points = solenoidal->to_grid->to_points;
    Vec *radius = solenoidal->stages[0];
    interpolator_apply(solenoidal->to_grid, space->radius + (size_t)batch * space->points, radius);
    for (int p = 0; p < points; p++) {
        const Vec inverse = vec_inverse(radius[p]);
        solenoidal->fluxes[p] *= inverse;
        solenoidal->fluxes[points + p] *= inverse;
    }
}

const Vec *solenoidal_fluxes(const Solenoidal *solenoidal, int batch, Vec *const *c, Vec *const *u)
{
    const Space *space = solenoidal->space;
    piola_divergence(solenoidal->piola, batch, u, solenoidal->nodal, solenoidal->divergence);
    if (c != u)
        piola_fluxes(solenoidal->piola, batch, ALL_PLANES, NULL, c, solenoidal->nodal);
    for (int d = 0; d < space->dim; d++)
        take_to_grid(solenoidal, d);
    if (space->radius)
        divide_by_radius(solenoidal, batch);
    return solenoidal->fluxes;
}

void solenoidal_add_grad_div(Solenoidal *solenoidal, int batch, Vec *const *u, double step,
                             double frequency, Vec *const *out)
{
    if (!solenoidal->grad_div)
        solenoidal->grad_div = grad_div_create(solenoidal->space, solenoidal->piola);
    grad_div_add(solenoidal->grad_div, batch, solenoidal->nodal, u, solenoidal->divergence, step,
                 frequency, out);
}
