/* On a conforming mesh Q only copies, so Q Q' is the gather-scatter, and Q' B_L Q is diagonal. */
#include "sem/restriction.h"

#include <string.h>

#include "base/memory.h"
#include "base/validity.h"
#include "sem/basis/rule.h"
#include "sem/gather_scatter.h"

static Restriction *create(const Domain *domain, int points, GatherScatter *gather_scatter)
{
    Restriction *restriction = NEW(Restriction);
    *restriction = (Restriction){domain,
                                 points,
                                 gather_scatter,
                                 {&domain->comm, .size = (size_t)domain->batch_count * points}};
    return restriction;
}

/* W = 1 / (Q Q' 1). */
static Restriction *with_weights(Restriction *restriction)
{
    InnerProduct *product = &restriction->product;
    VecF *weights = product->inverse_multiplicity = NEW_ARRAY(VecF, product->size);
    product->norm_weight = NEW_ARRAY(VecF, product->size);
    for (int batch = 0, i = 0; batch < restriction->domain->batch_count; batch++) {
        const Vec one = vec_select(domain_lanes(restriction->domain, batch), vec_all(1), (Vec){0});
        for (int p = 0; p < restriction->points; p++)
            weights[i++] = vec_narrow(one);
    }
    restriction_sum_copies_single(restriction, 1, &weights);
    for (size_t i = 0; i < product->size; i++)
        weights[i] = vec_quotient_single(1 - (VecF){0}, weights[i]);
    ASSERT_VALID(restriction_is_valid(restriction));
    return restriction;
}

Restriction *restriction_create(const Domain *domain, int n)
{
    return with_weights(
        create(domain, integer_power(n, domain->dim), gather_scatter_create(domain, n)));
}

Restriction *restriction_create_discontinuous(const Domain *domain, int points)
{
    return with_weights(create(domain, points, NULL));
}

Restriction *restriction_create_for_traces(const Domain *domain, int m)
{
    return create(domain, 2 * domain->dim * integer_power(m, domain->dim - 1),
                  gather_scatter_create_for_traces(domain, m));
}

void restriction_destroy(Restriction *restriction)
{
    if (!restriction)
        return;
    gather_scatter_destroy(restriction->gather_scatter);
    free(restriction->product.inverse_multiplicity);
    free(restriction->product.norm_weight);
    free(restriction);
}

/* With Q = I, all that is left of an assembly. */
static void run_pipeline(const Restriction *restriction, const Pipeline *pipeline)
{
    for (int batch = 0; pipeline && batch < restriction->domain->batch_count; batch++) {
        if (pipeline->produce)
            pipeline->produce(pipeline->context, batch);
        if (pipeline->consume)
            pipeline->consume(pipeline->context, batch);
    }
}

void restriction_assemble(const Restriction *restriction, int count, Vec *const *fields,
                          const Pipeline *pipeline)
{
    if (restriction->gather_scatter)
        gather_scatter(restriction->gather_scatter, count, fields, pipeline);
    else
        run_pipeline(restriction, pipeline);
}

void restriction_assemble_single(const Restriction *restriction, int count, VecF *const *fields,
                                 const Pipeline *pipeline)
{
    if (restriction->gather_scatter)
        gather_scatter_single(restriction->gather_scatter, count, fields, pipeline);
    else
        run_pipeline(restriction, pipeline);
}

void restriction_sum_copies(const Restriction *restriction, int count, Vec *const *fields)
{
    restriction_assemble(restriction, count, fields, NULL);
}

void restriction_sum_copies_single(const Restriction *restriction, int count, VecF *const *fields)
{
    restriction_assemble_single(restriction, count, fields, NULL);
}

void restriction_localise(const Restriction *restriction, const Vec *assembled, Vec *local)
{
    for (size_t i = 0; i < restriction->product.size; i++)
        local[i] = restriction_local_part(restriction, i, assembled[i]);
}

/* W is the same in all copies, so it commutes with Q Q'. */
void restriction_make_continuous(const Restriction *restriction, int count, Vec *const *fields)
{
    restriction_assemble(restriction, count, fields, NULL);
    for (int c = 0; c < count; c++)
        restriction_localise(restriction, fields[c], fields[c]);
}

void restriction_traffic(const Domain *domain, int n, int *neighbours, int *values)
{
    GatherScatter *plan = gather_scatter_create(domain, n);
    *neighbours = plan->shared.neighbour_count;
    *values = plan->shared.item_count;
    gather_scatter_destroy(plan);
}

bool restriction_is_valid(const Restriction *restriction)
{
    const InnerProduct *product = &restriction->product;
    const Domain *domain = restriction->domain;
    if (comm_any(&domain->comm, product->size != (size_t)domain->batch_count * restriction->points))
        return false;
    if (!product->inverse_multiplicity)
        return true;
    VecF *sums = NEW_ARRAY(VecF, product->size);
    memcpy(sums, product->inverse_multiplicity, product->size * sizeof *sums);
    restriction_assemble_single(restriction, 1, &sums, NULL);
    bool valid = true;
    for (size_t i = 0; i < product->size; i++) {
        const VecBits present = domain_lanes(domain, (int)(i / restriction->points));
        for (int lane = 0; lane < LANES; lane++)
            valid &= present[lane] ? product->inverse_multiplicity[i][lane] > 0 &&
                                         fabsf(sums[i][lane] - 1) < 1e-4F &&
                                         !(product->norm_weight[i][lane] < 0)
                                   : sums[i][lane] == 0 && product->norm_weight[i][lane] == 0;
    }
    free(sums);
    return !comm_any(&domain->comm, !valid);
}

void restriction_set_norm(Restriction *restriction, Vec *mass, double volume)
{
    InnerProduct *product = &restriction->product;
    const double unit = restriction->domain->unit_volume;
    restriction_assemble(restriction, 1, &mass, NULL);
    for (size_t i = 0; i < product->size; i++)
        product->norm_weight[i] =
            vec_narrow(vec_widen(product->inverse_multiplicity[i]) * unit * vec_inverse(mass[i]));
    product->norm_factor = 1 / sqrt(unit * volume);
}

InnerProduct *inner_product_create_stacked(const InnerProduct *one, int count)
{
    InnerProduct *stacked = NEW(InnerProduct);
    const size_t size = count * one->size;
    *stacked = (InnerProduct){one->comm, size, NEW_ARRAY(VecF, size), NEW_ARRAY(VecF, size), 0};
    for (size_t first = 0; first < size; first += one->size)
        memcpy(stacked->inverse_multiplicity + first, one->inverse_multiplicity,
               one->size * sizeof(VecF));
    inner_product_update_stacked(stacked, one);
    return stacked;
}

void inner_product_update_stacked(InnerProduct *stacked, const InnerProduct *one)
{
    for (size_t first = 0; first < stacked->size; first += one->size)
        memcpy(stacked->norm_weight + first, one->norm_weight, one->size * sizeof(VecF));
    stacked->norm_factor = one->norm_factor;
}

void inner_product_destroy(InnerProduct *stacked)
{
    if (!stacked)
        return;
    free(stacked->inverse_multiplicity);
    free(stacked->norm_weight);
    free(stacked);
}

double inner_product_single(const InnerProduct *product, const VecF *x, const VecF *b)
{
    Vec sum = {0};
    for (size_t i = 0; i < product->size; i++)
        sum += vec_widen(inner_product_weigh_single(product, i, x[i])) * vec_widen(b[i]);
    return comm_sum_one(product->comm, vec_sum(sum));
}

double inner_product_norm(const InnerProduct *product, const Vec *r)
{
    Vec sum = {0};
    for (size_t i = 0; i < product->size; i++)
        sum += inner_product_norm_term(product, i, r[i]);
    return inner_product_norm_of_sum(product, comm_sum_one(product->comm, vec_sum(sum)));
}

void inner_product_norm_scaling(const InnerProduct *product, double factor, Vec *scaling)
{
    for (size_t i = 0; i < product->size; i++)
        scaling[i] = factor * product->norm_factor * vec_sqrt(vec_widen(product->norm_weight[i]));
}

InverseMass *inverse_mass_create(const Restriction *restriction, const Vec *mass)
{
    InverseMass *inverse = NEW(InverseMass);
    *inverse = (InverseMass){restriction, NEW_ARRAY(Vec, restriction->product.size)};
    if (mass)
        inverse_mass_set(inverse, mass);
    return inverse;
}

void inverse_mass_set(InverseMass *inverse, const Vec *mass)
{
    const size_t size = inverse->restriction->product.size;
    memcpy(inverse->diagonal, mass, size * sizeof(Vec));
    restriction_assemble(inverse->restriction, 1, &inverse->diagonal, NULL);
    for (size_t i = 0; i < size; i++)
        inverse->diagonal[i] = vec_inverse(inverse->diagonal[i]);
}

void inverse_mass_destroy(InverseMass *inverse)
{
    if (inverse)
        free(inverse->diagonal);
    free(inverse);
}

void inverse_mass_apply(const InverseMass *inverse, Vec *field)
{
    for (size_t i = 0; i < inverse->restriction->product.size; i++)
        field[i] = inverse_mass_times(inverse, i, field[i]);
}
