/* By the chain rule, J du/dx_c = sum over directions d of cofactor[d][c] du/dr_d.
 * In an axisymmetric domain, r div u = r (du/dx + dv/dr) + v. */
#include "sem/gradient.h"

#include <string.h>

#include "base/memory.h"
#include "sem/mapping.h"

static bool is_box(const Gradient *gradient, int batch)
{
    return gradient->space->domain->kind[batch] == BATCH_BOX;
}

static void set_box_factors(Gradient *gradient, int batch)
{
    const int dim = gradient->space->dim;
    Vec cofactor[9], *factors = gradient->factors + gradient->first[batch];
    box_cofactors(&gradient->space->geometry, batch, cofactor);
    for (int c = 0; c < dim; c++) {
        for (int d = 0; d < dim; d++) {
            factors[c * dim + d] = cofactor[d * dim + c];
            gradient->directions[batch][c] |= (vec_sum(vec_abs(cofactor[d * dim + c])) > 0) << d;
        }
    }
}

static void set_deformed_factors(Gradient *gradient, Mapping *mapping, int batch)
{
    const Space *space = gradient->space;
    const int dim = space->dim, points = gradient->points;
    const size_t first = (size_t)batch * points;
    Vec *factors = gradient->factors + gradient->first[batch];
    const Vec *radius = space->radius ? space->radius + first : NULL;
    if (gradient->at_grid) {
        mapping_locate(mapping, batch);
        radius = mapping->position + points;
    }
    mapping_differentiate(mapping, batch);
    for (int c = 0; c < dim; c++) {
        gradient->directions[batch][c] = (1 << dim) - 1;
        for (int p = 0; p < points; p++) {
            const Vec weight = gradient->weights[p] * (radius ? radius[p] : vec_all(1));
            for (int d = 0; d < dim; d++)
                *factors++ = weight * mapping->cofactor[(d * dim + c) * points + p];
        }
    }
    for (int p = 0; gradient->area && p < points; p++)
        gradient->area[first + p] = gradient->weights[p] * mapping->determinant[p];
}

void gradient_refresh(Gradient *gradient, int batch)
{
    if (is_box(gradient, batch))
        set_box_factors(gradient, batch);
    else
        set_deformed_factors(gradient, gradient->mapping, batch);
}

Gradient *gradient_create(const Space *space, const Rule *grid)
{
    Gradient *gradient = NEW(Gradient);
    Mapping *mapping = mapping_create(&space->geometry, grid);
    const int dim = space->dim, points = integer_power(grid->n, dim), count = space->batch_count;
    *gradient = (Gradient){
        .space = space,
        .mapping = mapping,
        .interpolator = mapping->from_nodes,
        .points = points,
        .weights = mapping->weights,
        .first = space_offsets(space, dim * dim, dim * dim * points),
        .directions = memory_zeroed((size_t)count, sizeof *gradient->directions),
        .area = space->radius ? NEW_ARRAY(Vec, (size_t)count * points) : NULL,
        .at_grid = space->radius && grid->n != space->n ? NEW_ARRAY(Vec, space->points) : NULL,
        .derivatives = NEW_ARRAY(Vec, dim * points)};
    gradient->factors = NEW_ARRAY(Vec, gradient->first[count]);
    for (int batch = 0; batch < count; batch++)
        gradient_refresh(gradient, batch);
    return gradient;
}

void gradient_destroy(Gradient *gradient)
{
    if (!gradient)
        return;
    mapping_destroy(gradient->mapping);
    free(gradient->first);
    free(gradient->factors);
    free(gradient->directions);
    free(gradient->area);
    free(gradient->at_grid);
    free(gradient->derivatives);
    free(gradient);
}

/* out += the derivative along an axis, from the derivatives. */
static void add_derivative(const Gradient *gradient, int batch, int axis, Vec *restrict out)
{
    const int dim = gradient->space->dim, points = gradient->points;
    const Vec *factors = gradient->factors + gradient->first[batch],
              *derivatives = gradient->derivatives;
    if (is_box(gradient, batch)) {
        for (int d = 0; d < dim; d++)
            if (gradient->directions[batch][axis] >> d & 1)
                for (int p = 0; p < points; p++)
                    out[p] += gradient->weights[p] * factors[axis * dim + d] *
                              derivatives[d * points + p];
        return;
    }
    factors += axis * points * dim;
    for (int p = 0; p < points; p++, factors += dim) {
        const Vec sum = out[p] + factors[0] * derivatives[p] + factors[1] * derivatives[points + p];
        out[p] = dim == 3 ? sum + factors[2] * derivatives[2 * points + p] : sum;
    }
}

/* The transpose of that: derivatives = factors * q, added to those whose bits are in `begun`. */
static void add_derivative_transpose(const Gradient *gradient, int batch, int axis, const Vec *q,
                                     int begun)
{
    const int dim = gradient->space->dim, points = gradient->points;
    const Vec *factors = gradient->factors + gradient->first[batch];
    Vec *restrict derivatives = gradient->derivatives;
    if (is_box(gradient, batch)) {
        for (int d = 0; d < dim; d++, derivatives += points) {
            for (int p = 0; gradient->directions[batch][axis] >> d & 1 && p < points; p++) {
                const Vec term = gradient->weights[p] * factors[axis * dim + d] * q[p];
                derivatives[p] = begun >> d & 1 ? derivatives[p] + term : term;
            }
        }
        return;
    }
    factors += axis * points * dim;
    for (int p = 0; p < points; p++, factors += dim) {
        Vec *r = derivatives + p, *s = r + points;
        *r = begun ? *r + factors[0] * q[p] : factors[0] * q[p];
        *s = begun ? *s + factors[1] * q[p] : factors[1] * q[p];
        if (dim == 3)
            s[points] = begun ? s[points] + factors[2] * q[p] : factors[2] * q[p];
    }
}

void gradient_batch(const Gradient *gradient, int batch, const Vec *u, Vec *const *out)
{
    interpolator_derivatives(gradient->interpolator, ALL_DIRECTIONS, u, gradient->derivatives);
    for (int c = 0; c < gradient->space->dim; c++)
        add_derivative(gradient, batch, c, memset(out[c], 0, gradient->points * sizeof(Vec)));
}

void gradient_transpose_batch(const Gradient *gradient, int batch, Vec *const *v, Vec *out)
{
    int begun = 0;
    for (int c = 0; c < gradient->space->dim; c++) {
        add_derivative_transpose(gradient, batch, c, v[c], begun);
        begun |= gradient->directions[batch][c];
    }
    interpolator_derivatives_transpose(gradient->interpolator, begun, gradient->derivatives, out);
}

void divergence_batch(const Gradient *gradient, int batch, Vec *const *u, Vec *out)
{
    const int points = gradient->points;
    memset(out, 0, points * sizeof(Vec));
    for (int c = 0; c < gradient->space->dim; c++) {
        interpolator_derivatives(gradient->interpolator, gradient->directions[batch][c], u[c],
                                 gradient->derivatives);
        add_derivative(gradient, batch, c, out);
    }
    if (gradient->at_grid)
        interpolator_apply(gradient->interpolator, u[1], gradient->at_grid);
    const Vec *radial = gradient->at_grid ? gradient->at_grid : u[1];
    for (int p = 0; gradient->area && p < points; p++)
        out[p] += gradient->area[(size_t)batch * points + p] * radial[p];
}

void divergence_transpose_batch(const Gradient *gradient, int batch, const Vec *q, Vec *const *out)
{
    const int points = gradient->points;
    for (int c = 0; c < gradient->space->dim; c++) {
        add_derivative_transpose(gradient, batch, c, q, 0);
        interpolator_derivatives_transpose(gradient->interpolator, gradient->directions[batch][c],
                                           gradient->derivatives, out[c]);
    }
    if (!gradient->at_grid) {
        for (int p = 0; gradient->area && p < points; p++)
            out[1][p] += gradient->area[(size_t)batch * points + p] * q[p];
        return;
    }
    for (int p = 0; p < points; p++)
        gradient->derivatives[p] = gradient->area[(size_t)batch * points + p] * q[p];
    interpolator_transpose(gradient->interpolator, gradient->derivatives, gradient->at_grid);
    for (int p = 0; p < gradient->space->points; p++)
        out[1][p] += gradient->at_grid[p];
}
