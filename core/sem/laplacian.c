/* The stiffness matrix is A = D' G D, where the derivative matrices D act along r, s and t. At a
 * GLL node of weight w the geometric factors are
 *
 *     G[d][e] = w J sum over axes c of (dr_d / dx_c) (dr_e / dx_c),
 *
 * times the diffusivity, and the radius if axisymmetric (Deville, Fischer and Mund, section 4.4).
 * An anisotropy S goes between the two gradients.
 */
#include "sem/laplacian.h"

#include <math.h>

#include "base/memory.h"
#include "sem/mapping.h"

static void set_matrices(LaplacianMatrices *matrices, const Space *space)
{
    const Rule *rule = &space->rule;
    const int n = space->n;
    double values[MAX_ORDER * MAX_ORDER], derivative[MAX_ORDER * MAX_ORDER];
    double stiffness[MAX_ORDER * MAX_ORDER] = {0};
    rule_matrices(rule, rule, values, derivative);
    for (int i = 0; i < n; i++) {
        matrices->weights[i] = rule->weights[i];
        matrices->weights_single[i] = (float)rule->weights[i];
        for (int j = 0; j < n; j++)
            for (int k = 0; k < n; k++)
                stiffness[i * n + j] += derivative[k * n + i] * rule->weights[k] *
                                        derivative[k * n + j] / rule->weights[i];
    }
    matrices->dim = space->dim;
    matrices->n = n;
    line_matrix_set(&matrices->derivative, derivative, n, n, true, false);
    line_matrix_set(&matrices->derivative_transpose, derivative, n, n, true, true);
    line_matrix_set(&matrices->stiffness, stiffness, n, n, false, false);
}

static Vec cofactor_product(int dim, const Vec *cofactor, int stride, int d, int e)
{
    Vec sum = {0};
    for (int c = 0; c < dim; c++)
        sum += cofactor[(d * dim + c) * stride] * cofactor[(e * dim + c) * stride];
    return sum;
}

static Vec anisotropic_product(const Laplacian *laplacian, size_t i, const Vec *cofactor, int d,
                               int e)
{
    const int dim = laplacian->space->dim, stride = laplacian->space->points;
    Vec sum = {0};
    for (int a = 0; a < dim; a++)
        for (int b = 0; b < dim; b++)
            sum += cofactor[(d * dim + a) * stride] * cofactor[(e * dim + b) * stride] *
                   laplacian->weighting.anisotropy[tensor_entry(a, b)][i];
    return sum;
}

static Vec weight_at(const Vec *field, size_t i)
{
    return field ? field[i] : vec_all(1);
}

static void set_box_factors(const Laplacian *laplacian, int batch, Vec *factors)
{
    const Space *space = laplacian->space;
    const size_t first = (size_t)batch * space->points;
    Vec cofactor[9];
    const Vec determinant = box_cofactors(&space->geometry, batch, cofactor);
    for (int d = 0; d < space->dim; d++)
        factors[d] = cofactor_product(space->dim, cofactor, 1, d, d) * vec_inverse(determinant) *
                     weight_at(laplacian->weighting.diffusivity, first);
    factors[space->dim] = determinant * weight_at(laplacian->weighting.capacity, first);
}

ALWAYS_INLINE void set_deformed_factors(int dim, const Laplacian *laplacian, int batch,
                                        Vec *factors)
{
    const Space *space = laplacian->space;
    Mapping *mapping = space->mapping;
    mapping_differentiate(mapping, batch);
    for (int p = 0; p < space->points; p++) {
        const size_t i = (size_t)batch * space->points + p;
        const Vec weight = mapping->weights[p] * vec_inverse(vec_abs(mapping->determinant[p])) *
                           weight_at(space->radius, i) *
                           weight_at(laplacian->weighting.diffusivity, i);
        UNROLL
        for (int d = 0; d < dim; d++) {
            UNROLL
            for (int e = 0; e <= d; e++)
                factors[tensor_entry(d, e) * laplacian->stride + p] =
                    weight *
                    (laplacian->weighting.anisotropy[0]
                         ? anisotropic_product(laplacian, i, mapping->cofactor + p, d, e)
                         : cofactor_product(dim, mapping->cofactor + p, space->points, d, e));
        }
    }
}

/* Replaces a single-precision value, and raises `change` to the relative change in it. */
static void replace(VecF *old, Vec value, Vec *change)
{
    const Vec before = vec_widen(*old);
    *old = vec_narrow(value);
    *change = vec_max(*change, vec_abs(value - before) * vec_inverse(vec_abs(before)));
}

static void set_factors(Laplacian *laplacian, int batch, Vec *change)
{
    const Space *space = laplacian->space;
    const Domain *domain = space->domain;
    const int dim = space->dim;
    Vec *factors = laplacian->factors + laplacian->first[batch];
    VecF *single = laplacian->factors_single + laplacian->first[batch];
    const double per_volume = 1 / domain->unit_volume;
    const double per_factor = per_volume * domain->unit_length * domain->unit_length;
    const size_t first = (size_t)batch * space->points, end = first + space->points;
    for (size_t i = first; laplacian->weighted_mass && i < end; i++)
        laplacian->weighted_mass[i] = space->mass[i] * laplacian->weighting.capacity[i];
    if (laplacian_is_box(laplacian, batch)) {
        set_box_factors(laplacian, batch, factors);
        for (int k = 0; k <= dim; k++)
            replace(single + k, factors[k] * (k == dim ? per_volume : per_factor), change);
        return;
    }
    if (dim == 2)
        set_deformed_factors(2, laplacian, batch, factors);
    else
        set_deformed_factors(3, laplacian, batch, factors);
    if (!laplacian->mass_single)
        laplacian->mass_single = space_field_single(space);
    for (size_t i = first; i < end; i++)
        replace(laplacian->mass_single + i, laplacian->mass[i] * per_volume, change);
    for (int d = 0; d < dim; d++) {
        for (int e = 0; e <= d; e++) {
            const size_t entry = tensor_entry(d, e) * laplacian->stride;
            for (size_t k = entry; k < entry + space->points; k++)
                if (e == d)
                    replace(single + k, factors[k] * per_factor, change);
                else
                    single[k] = vec_narrow(factors[k] * per_factor);
        }
    }
}

void laplacian_refresh(Laplacian *laplacian)
{
    Vec change = {0};
    for (int batch = 0; batch < laplacian->space->batch_count; batch++)
        set_factors(laplacian, batch, &change);
    laplacian->drift += comm_max_one(&laplacian->space->domain->comm, vec_largest(change));
}

Laplacian *laplacian_create(const Space *space, const LaplacianWeights *weighting)
{
    Laplacian *laplacian = NEW(Laplacian);
    const int dim = space->dim;
    laplacian->space = space;
    laplacian->weighting = weighting ? *weighting : (LaplacianWeights){0};
    laplacian->weighted_mass = laplacian->weighting.capacity ? space_field(space) : NULL;
    laplacian->mass = laplacian->weighted_mass ? laplacian->weighted_mass : space->mass;
    set_matrices(&laplacian->matrices, space);
    laplacian->first = space_offsets(
        space, laplacian->weighting.within_elements ? space->points : dim + 1, space->points);
    /* Streams a whole number of pages apart would compete for the same places in the cache. */
    laplacian->stride = (laplacian->first[space->batch_count] + 127) / 128 * 128 + 22;
    laplacian->factors = NEW_ARRAY(Vec, tensor_entry(dim, 0) * laplacian->stride);
    laplacian->factors_single = NEW_ARRAY(VecF, tensor_entry(dim, 0) * laplacian->stride);
    laplacian->scratch = NEW_ARRAY(Vec, 2 * space->points + space->n * (space->n + 1));
    laplacian_refresh(laplacian);
    return laplacian;
}

/* Each node takes the value of the nearest, which keeps a coefficient positive. */
static Vec *sample(const Space *fine, const Vec *field, const Space *space)
{
    if (!field)
        return NULL;
    Vec *sampled = space_field(space);
    for (int p = 0; p < space->points; p++) {
        int nearest = 0;
        for (int d = 0, rest = p; d < space->dim; d++, rest /= space->n)
            nearest += (int)lround((double)(rest % space->n) * (fine->n - 1) / (space->n - 1)) *
                       integer_power(fine->n, d);
        for (size_t batch = 0; batch < (size_t)space->batch_count; batch++)
            sampled[batch * space->points + p] = field[batch * fine->points + nearest];
    }
    return sampled;
}

Laplacian *laplacian_create_below(const Laplacian *fine, const Space *space)
{
    LaplacianWeights weighting = fine->weighting;
    Vec *sampled[2 + TENSOR_ENTRIES];
    weighting.diffusivity = sampled[0] = sample(fine->space, weighting.diffusivity, space);
    weighting.capacity = sampled[1] = sample(fine->space, weighting.capacity, space);
    for (int k = 0; k < TENSOR_ENTRIES; k++)
        weighting.anisotropy[k] = sampled[2 + k] =
            sample(fine->space, weighting.anisotropy[k], space);
    Laplacian *laplacian = laplacian_create(space, &weighting);
    for (int k = 0; k < COUNT_OF(sampled); k++)
        laplacian->sampled[k] = sampled[k];
    return laplacian;
}

void laplacian_destroy(Laplacian *laplacian)
{
    if (!laplacian)
        return;
    for (int k = 0; k < COUNT_OF(laplacian->sampled); k++)
        free(laplacian->sampled[k]);
    free(laplacian->weighted_mass);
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
    if (laplacian_is_box(laplacian, batch))
        return factors[direction] * space->mapping->weights[point];
    return factors[tensor_entry(direction, direction) * laplacian->stride + point];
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
    restriction_assemble(space->restriction, 1, &diagonal, NULL);
    return diagonal;
}
