/* A = D' G D, where D differentiates along r, s and t, and at a node of weight w
 *
 *     G[d][e] = w J sum over axes c of (dr_d / dx_c) (dr_e / dx_c),
 *
 * times the radius if axisymmetric (Deville, Fischer and Mund, section 4.4). */
#include "sem/helmholtz.h"

#include "base/memory.h"
#include "sem/mapping.h"

/* The place of G[d][e], for e <= d, among a point's factors. */
static int packed(int d, int e)
{
    return d * (d + 1) / 2 + e;
}

static void set_matrices(LaplacianMatrices *matrices, const Space *space)
{
    const Rule *rule = &space->rule;
    const int n = space->n;
    double values[MAX_ORDER * MAX_ORDER], slope[MAX_ORDER * MAX_ORDER];
    double curvature[MAX_ORDER * MAX_ORDER] = {0};
    rule_matrices(rule, rule, values, slope);
    for (int i = 0; i < n; i++) {
        matrices->weights[i] = rule->weights[i];
        matrices->weights_single[i] = (float)rule->weights[i];
        for (int j = 0; j < n; j++)
            for (int k = 0; k < n; k++)
                curvature[i * n + j] +=
                    slope[k * n + i] * rule->weights[k] * slope[k * n + j] / rule->weights[i];
    }
    matrices->dim = space->dim;
    matrices->n = n;
    line_matrix_set(&matrices->slope, slope, n, n, true, false);
    line_matrix_set(&matrices->slope_transpose, slope, n, n, true, true);
    line_matrix_set(&matrices->curvature, curvature, n, n, false, false);
}

static Vec cofactor_product(int dim, const Vec *cofactor, int stride, int d, int e)
{
    Vec sum = {0};
    for (int c = 0; c < dim; c++)
        sum += cofactor[(d * dim + c) * stride] * cofactor[(e * dim + c) * stride];
    return sum;
}

static void set_box_factors(const Space *space, int batch, Vec *factors)
{
    Vec cofactor[9];
    factors[space->dim] = box_cofactors(space, batch, cofactor);
    for (int d = 0; d < space->dim; d++)
        factors[d] =
            cofactor_product(space->dim, cofactor, 1, d, d) * vec_inverse(factors[space->dim]);
}

static void set_deformed_factors(const Space *space, int batch, Vec *factors)
{
    Mapping *mapping = space->mapping;
    mapping_differentiate(mapping, batch);
    for (int p = 0; p < space->points; p++) {
        Vec weight = mapping->weights[p] * vec_inverse(vec_abs(mapping->determinant[p]));
        if (space->radius)
            weight *= space->radius[(size_t)batch * space->points + p];
        for (int d = 0; d < space->dim; d++)
            for (int e = 0; e <= d; e++)
                *factors++ = weight * cofactor_product(space->dim, mapping->cofactor + p,
                                                       space->points, d, e);
    }
}

static void set_factors(Laplacian *laplacian, int batch)
{
    const Space *space = laplacian->space;
    const Domain *domain = space->domain;
    const size_t first = laplacian->first[batch], end = laplacian->first[batch + 1];
    const bool box = domain->kind[batch] == BATCH_BOX;
    (box ? set_box_factors : set_deformed_factors)(space, batch, laplacian->factors + first);

    const double per_volume = 1 / domain->unit_volume;
    const double per_factor = per_volume * domain->unit_length * domain->unit_length;
    for (size_t k = first; k < end; k++)
        laplacian->factors_single[k] =
            vec_narrow(laplacian->factors[k] * (box && k == end - 1 ? per_volume : per_factor));
    if (box)
        return;
    if (!laplacian->mass_single)
        laplacian->mass_single = space_field_single(space);
    for (size_t i = (size_t)batch * space->points; i < (size_t)(batch + 1) * space->points; i++)
        laplacian->mass_single[i] = vec_narrow(space->mass[i] * per_volume);
}

Laplacian *laplacian_create(const Space *space)
{
    Laplacian *laplacian = NEW(Laplacian);
    const int dim = space->dim;
    laplacian->space = space;
    set_matrices(&laplacian->matrices, space);
    size_t *first = laplacian->first = NEW_ARRAY(size_t, space->batch_count + 1);
    for (int batch = 0; batch < space->batch_count; batch++)
        first[batch + 1] =
            first[batch] +
            (space->domain->kind[batch] == BATCH_BOX ? dim + 1 : packed(dim, 0) * space->points);
    laplacian->factors = NEW_ARRAY(Vec, first[space->batch_count]);
    laplacian->factors_single = NEW_ARRAY(VecF, first[space->batch_count]);
    laplacian->scratch = NEW_ARRAY(Vec, 2 * space->points + space->n * space->n);
    for (int batch = 0; batch < space->batch_count; batch++)
        set_factors(laplacian, batch);
    return laplacian;
}

void laplacian_destroy(Laplacian *laplacian)
{
    if (!laplacian)
        return;
    free(laplacian->first);
    free(laplacian->factors);
    free(laplacian->factors_single);
    free(laplacian->mass_single);
    free(laplacian->scratch);
    free(laplacian);
}

Vec laplacian_factor(const Laplacian *laplacian, int batch, int point, int direction)
{
    const Space *space = laplacian->space;
    const Vec *factors = laplacian->factors + laplacian->first[batch];
    if (space->domain->kind[batch] == BATCH_BOX)
        return factors[direction] * space->mapping->weights[point];
    return factors[point * packed(space->dim, 0) + packed(direction, direction)];
}

/* The mixed terms, which only corners and edges have, are left out: without them it is positive. */
Vec *laplacian_diagonal(const Laplacian *laplacian)
{
    const Space *space = laplacian->space;
    const int n = space->n;
    double values[MAX_ORDER * MAX_ORDER], squares[MAX_ORDER * MAX_ORDER];
    rule_matrices(&space->rule, &space->rule, values, squares);
    for (int k = 0; k < n * n; k++)
        squares[k] *= squares[k];
    LineMatrix matrix;
    line_matrix_set(&matrix, squares, n, n, false, true);

    Vec *diagonal = space_field(space);
    for (int batch = 0; batch < space->batch_count; batch++) {
        for (int d = 0; d < space->dim; d++) {
            for (int p = 0; p < space->points; p++)
                laplacian->scratch[p] = laplacian_factor(laplacian, batch, p, d);
            contract(&matrix, integer_power(n, d), integer_power(n, space->dim - 1 - d),
                     laplacian->scratch, diagonal + (size_t)batch * space->points, true);
        }
    }
    gather_scatter(space->gather_scatter, 1, &diagonal, NULL);
    return diagonal;
}

double helmholtz_scale(const Helmholtz *helmholtz)
{
    const Domain *domain = helmholtz->laplacian->space->domain;
    return domain->unit_volume *
           (helmholtz->diffusion / (domain->unit_length * domain->unit_length) +
            helmholtz->reaction);
}

void helmholtz_coefficients_single(const Helmholtz *helmholtz, float *diffusion, float *reaction)
{
    const double length = helmholtz->laplacian->space->domain->unit_length;
    const double rate = helmholtz->diffusion / (length * length);
    *diffusion = (float)(rate / (rate + helmholtz->reaction));
    *reaction = (float)(helmholtz->reaction / (rate + helmholtz->reaction));
}

Vec helmholtz_batch(const Helmholtz *helmholtz, int batch, const Vec *u, Vec *out)
{
    const Laplacian *laplacian = helmholtz->laplacian;
    const Space *space = laplacian->space;
    const Vec *factors = laplacian->factors + laplacian->first[batch];
    const size_t first = (size_t)batch * space->points;
    Vec energy = space->domain->kind[batch] == BATCH_BOX
                     ? helmholtz_box(&laplacian->matrices, factors, helmholtz->diffusion,
                                     helmholtz->reaction, u, out)
                     : helmholtz_deformed(&laplacian->matrices, factors, space->mass + first,
                                          helmholtz->diffusion, helmholtz->reaction, u, out,
                                          laplacian->scratch);
    for (int p = 0; helmholtz->extra && p < space->points; p++) {
        const Vec term = helmholtz->extra[first + p] * u[p];
        out[p] += term;
        energy += term * u[p];
    }
    return energy;
}

VecF helmholtz_batch_single(const Helmholtz *helmholtz, int batch, const VecF *u, VecF *out)
{
    const Laplacian *laplacian = helmholtz->laplacian;
    const Space *space = laplacian->space;
    const VecF *factors = laplacian->factors_single + laplacian->first[batch];
    const size_t first = (size_t)batch * space->points;
    const double per_scale = 1 / helmholtz_scale(helmholtz);
    float diffusion = 0, reaction = 0;
    helmholtz_coefficients_single(helmholtz, &diffusion, &reaction);
    VecF energy =
        space->domain->kind[batch] == BATCH_BOX
            ? helmholtz_box_single(&laplacian->matrices, factors, diffusion, reaction, u, out)
            : helmholtz_deformed_single(&laplacian->matrices, factors,
                                        laplacian->mass_single + first, diffusion, reaction, u, out,
                                        (VecF *)laplacian->scratch);
    for (int p = 0; helmholtz->extra && p < space->points; p++) {
        const VecF term = vec_narrow(helmholtz->extra[first + p] * per_scale) * u[p];
        out[p] += term;
        energy += term * u[p];
    }
    return energy;
}

typedef struct {
    const Helmholtz *helmholtz;
    const Vec *u;
    const VecF *u_single;
    Vec *out;
} Product;

static void multiply_batch(void *context, int batch)
{
    const Product *product = context;
    const Laplacian *laplacian = product->helmholtz->laplacian;
    const int n = laplacian->space->n, points = laplacian->space->points;
    const size_t first = (size_t)batch * points;
    Vec *widened = laplacian->scratch + points + n * n;
    for (int p = 0; product->u_single && p < points; p++)
        widened[p] = vec_widen(product->u_single[first + p]);
    helmholtz_batch(product->helmholtz, batch, product->u ? product->u + first : widened,
                    product->out + first);
}

static void mask_batch(void *context, int batch)
{
    const Product *product = context;
    mask_clear(product->helmholtz->mask, batch, product->out);
}

void helmholtz_apply(const Helmholtz *helmholtz, const Vec *u, const VecF *u_single, Vec *out)
{
    Product product = {helmholtz, u, u_single, out};
    gather_scatter(helmholtz->laplacian->space->gather_scatter, 1, &out,
                   &(Pipeline){multiply_batch, mask_batch, &product});
}
