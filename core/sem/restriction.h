/* How the elements' values make one function: the restriction Q from the global unknowns to the
 * elements, its transpose, the inner product and the inverse mass (Deville, Fischer and Mund,
 * section 4.5; compare libCEED's CeedElemRestriction).
 *
 * No global vector is ever stored. Every element keeps its own copy of a node, and a field is
 *
 *     continuous    Q x        a solution, the same in all copies;
 *     local         b_L        each copy holds its own element's part of an integral;
 *     assembled     Q Q' b_L   each copy holds the sum of those parts.
 *
 * All else rests on a diagonal W with Q' W Q = I. On a conforming mesh it is the inverse
 * multiplicity, 1 / the number of a node's copies; in the lanes that pad the last batch it is 0.
 *
 * The members of the structures below are private. They stand here only for the inline functions,
 * which take entry i of a field, so that a solver can fuse them into its own loop. */
#ifndef LOBATTO_SEM_RESTRICTION_H
#define LOBATTO_SEM_RESTRICTION_H

#include <math.h>

#include "sem/domain.h"
#include "sem/pipeline.h"

typedef struct {
    const Comm *comm;
    size_t size;
    VecF *inverse_multiplicity; /* W */
    VecF *norm_weight;          /* W unit_volume / assembled B */
    double norm_factor;         /* 1 / sqrt(unit_volume volume) */
} InnerProduct;

typedef struct {
    const Domain *domain;
    int points;                           /* per element */
    struct GatherScatter *gather_scatter; /* NULL if Q = I */
    InnerProduct product;
} Restriction;

/* Q and Q' ------------------------------------------------------------------------------------ */

/* For continuous fields with n GLL points per direction. These borrow the domain. Collective. */
Restriction *restriction_create(const Domain *domain, int n);

/* For fields of so many points per element that jump between elements, so that Q = I. */
Restriction *restriction_create_discontinuous(const Domain *domain, int points);

/* For traces, [face][m^(dim-1)] per element, each value shared with the face's neighbour alone.
 * They can only be assembled. */
Restriction *restriction_create_for_traces(const Domain *domain, int m);
void restriction_destroy(Restriction *restriction);

/* The length of a field. */
static inline size_t restriction_field_size(const Restriction *restriction)
{
    return restriction->product.size;
}

/* Q Q': makes `count` <= MAX_COMPONENTS local fields assembled. The copies of a node end up equal
 * to the last bit. `pipeline` may be NULL. Collective. */
void restriction_assemble(const Restriction *restriction, int count, Vec *const *fields,
                          const Pipeline *pipeline);
void restriction_assemble_single(const Restriction *restriction, int count, VecF *const *fields,
                                 const Pipeline *pipeline);

/* Gives the copies of each node their sum, for what is no integral: marks, counts, normals. Only on
 * a conforming mesh is that the same as assembly. Collective. */
void restriction_sum_copies(const Restriction *restriction, int count, Vec *const *fields);
void restriction_sum_copies_single(const Restriction *restriction, int count, VecF *const *fields);

/* Q Q' W: makes any fields continuous, and changes none that is. Collective. */
void restriction_make_continuous(const Restriction *restriction, int count, Vec *const *fields);

/* local = W assembled, whose assembly is the field given. They may be the same array. */
void restriction_localise(const Restriction *restriction, const Vec *assembled, Vec *local);

/* The same for one entry. W is stored in single precision, and the first recovers it in double. */
ALWAYS_INLINE Vec restriction_local_part(const Restriction *restriction, size_t i, Vec assembled)
{
    const VecF copies =
        vec_quotient_single(1 - (VecF){0}, restriction->product.inverse_multiplicity[i]) + 0.5F;
    return assembled *
           vec_inverse(__builtin_convertvector(__builtin_convertvector(copies, VecFBits), Vec));
}

ALWAYS_INLINE VecF restriction_local_part_single(const Restriction *restriction, size_t i,
                                                 VecF assembled)
{
    return restriction->product.inverse_multiplicity[i] * assembled;
}

/* The number of ranks with which this one would exchange, and of values that it would send per
 * field. It sends nothing itself. */
void restriction_traffic(const Domain *domain, int n, int *neighbours, int *values);

/* Checks Q' W Q = I, and that W is 0 in the padding alone. Collective. */
bool restriction_is_valid(const Restriction *restriction);

/* The inner product -----------------------------------------------------------------------------
 *
 * A continuous x and an assembled b have the product x' W b. An assembled residual has the norm
 * sqrt(r' W inv(B) r / volume), which is the root mean square of r per volume. */

/* Sets the norm, for a local mass that is positive at every node, and which it assembles in place.
 * Collective. */
void restriction_set_norm(Restriction *restriction, Vec *mass, double volume);

static inline const InnerProduct *restriction_inner_product(const Restriction *restriction)
{
    return &restriction->product;
}

/* That of `count` fields laid end to end. After the norm of `one` has changed, update it. */
InnerProduct *inner_product_create_stacked(const InnerProduct *one, int count);
void inner_product_update_stacked(InnerProduct *stacked, const InnerProduct *one);
void inner_product_destroy(InnerProduct *stacked);

/* x' W b, and the norm of r. Collective. */
double inner_product_single(const InnerProduct *product, const VecF *x, const VecF *b);
double inner_product_norm(const InnerProduct *product, const Vec *r);

/* Sets scaling[i] so that the plain 2-norm of scaling[i] r[i] is `factor` times the norm of r. */
void inner_product_norm_scaling(const InnerProduct *product, double factor, Vec *scaling);

/* x' W b is the sum, over entries, lanes and ranks, of this times b[i]. */
ALWAYS_INLINE Vec inner_product_weigh(const InnerProduct *product, size_t i, Vec x)
{
    return vec_widen(product->inverse_multiplicity[i]) * x;
}

ALWAYS_INLINE VecF inner_product_weigh_single(const InnerProduct *product, size_t i, VecF x)
{
    return product->inverse_multiplicity[i] * x;
}

/* The norm of r is inner_product_norm_of_sum of the sum of these terms. */
ALWAYS_INLINE Vec inner_product_norm_term(const InnerProduct *product, size_t i, Vec r)
{
    return vec_widen(product->norm_weight[i]) * r * r;
}

/* The term for r = 1. */
ALWAYS_INLINE VecF inner_product_norm_weight_single(const InnerProduct *product, size_t i)
{
    return product->norm_weight[i];
}

static inline double inner_product_norm_of_sum(const InnerProduct *product, double sum)
{
    return product->norm_factor * sqrt(sum);
}

/* The norm over the root of that sum. A residual scaled by this over its norm is of order 1. */
static inline double inner_product_norm_factor(const InnerProduct *product)
{
    return product->norm_factor;
}

/* The assembled right-hand side of a uniform source, B 1, in the domain's units. */
ALWAYS_INLINE Vec inner_product_uniform_source(const InnerProduct *product, size_t i)
{
    return vec_widen(
        vec_quotient_single(product->inverse_multiplicity[i], product->norm_weight[i]));
}

/* x, but 0 in the padding. */
ALWAYS_INLINE VecF inner_product_clear_padding_single(const InnerProduct *product, size_t i, VecF x)
{
    return (VecF)((product->inverse_multiplicity[i] > 0) & (VecFBits)x);
}

/* For a loop that reads the weights in order. */
ALWAYS_INLINE void inner_product_prefetch(const InnerProduct *product, size_t i)
{
    prefetch_onwards(product->inverse_multiplicity + i);
    prefetch_onwards(product->norm_weight + i);
}

/* The inverse mass ------------------------------------------------------------------------------
 *
 * inv(B) takes an assembled right-hand side to the continuous field that solves B u = b, for
 * B = Q' B_L Q. It gives 0 where there is no mass, as on an axis. */

typedef struct {
    const Restriction *restriction;
    Vec *diagonal;
} InverseMass;

/* For a local mass B_L, or NULL if that is yet to be set. Borrows the restriction. Collective. */
InverseMass *inverse_mass_create(const Restriction *restriction, const Vec *mass);
void inverse_mass_set(InverseMass *inverse, const Vec *mass);
void inverse_mass_destroy(InverseMass *inverse);

/* In place on a whole field. */
void inverse_mass_apply(const InverseMass *inverse, Vec *field);

/* On one entry. */
ALWAYS_INLINE Vec inverse_mass_times(const InverseMass *inverse, size_t i, Vec assembled)
{
    return inverse->diagonal[i] * assembled;
}

/* For a kernel that applies it while it reads a batch: the factors, [point]. */
static inline const Vec *inverse_mass_factors(const InverseMass *inverse, int batch)
{
    return inverse->diagonal + (size_t)batch * inverse->restriction->points;
}

#endif
