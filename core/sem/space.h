/* The continuous piecewise polynomials on a domain, with n GLL points per direction.
 *
 * A field is Vec[batch][point], every element keeping its own copy of a shared node. It is either
 * continuous (a solution), local (each copy holds its element's part of an integral) or assembled
 * (each copy holds the sum of those parts). Padding lanes hold zero. */
#ifndef LOBATTO_SEM_SPACE_H
#define LOBATTO_SEM_SPACE_H

#include "sem/basis/interpolator.h"
#include "sem/gather_scatter.h"

typedef struct Mapping Mapping;

typedef struct {
    const Domain *domain; /* borrowed */
    int dim, n, points, batch_count;
    size_t size; /* of a field, in vectors */
    Rule rule;
    GatherScatter *gather_scatter;

    /* Positions relative to where each element's first corner began, which keeps differences
     * accurate. */
    Vec *origin; /* [batch][dim] */
    Vec **shape; /* [batch] -> [dim][point] if curved, otherwise [dim][corner] */
    Mapping *mapping;
    long moves;

    Vec *mass;         /* B, local; with the radius if axisymmetric, and then 0 on the axis */
    Vec *radius;       /* if axisymmetric */
    VecF *share;       /* 1 / the number of a node's copies */
    VecF *norm_weight; /* share * unit_volume / assembled B, and positive on the axis too */
    double volume;
} Space;

/* Collective. */
Space *space_create(const Domain *domain, int n);

/* The same elements, as they now lie, at a lower order. Collective. */
Space *space_create_below(const Space *fine, int n);
void space_destroy(Space *space);

/* Moves the nodes by to[axis] - from[axis], and finds the mass again. All batches must be curved.
 * `moved`, if given, is called for each batch while the mapping holds it. Collective. */
void space_move(Space *space, Vec *const *from, Vec *const *to,
                void (*moved)(void *context, int batch), void *context);

/* Refuses an element whose Jacobian is not positive at every node. Collective. */
bool space_check(const Space *space, Error *error);

/* Zeroed fields, to be freed by the caller. Those of a fluid part in double precision go on, as
 * zeros, to the length of the whole domain's. */
Vec *space_field(const Space *space);
VecF *space_field_single(const Space *space);

/* Where each batch begins, [batch + 1], in a table with so many entries for a batch of boxes and so
 * many for any other. The caller frees it. */
size_t *space_offsets(const Space *space, int for_boxes, int for_others);

/* Sets `inverse` to that of a local mass matrix once assembled, with 0 on the axis. Collective. */
void space_invert_mass(const Space *space, const Vec *mass, Vec *inverse);

/* Gives all copies of each node their mean. Collective. */
void space_average(const Space *space, int count, Vec *const *fields);

/* Residuals are measured as sqrt(r' inv(B) r / volume): this times sqrt(sum of norm_weight r^2). */
double space_norm_factor(const Space *space);

/* The integral of a field, and the root of the mean over the volume of a vector's square. */
double space_integral(const Space *space, const Vec *field);
double space_rms(const Space *space, int count, Vec *const *fields);

/* The place of one element's node among a field's scalars. */
static inline int space_index(const Space *space, int slot, int point)
{
    return ((slot / LANES) * space->points + point) * LANES + slot % LANES;
}

/* The share in double precision. */
static inline Vec space_exact_share(const Space *space, size_t i)
{
    const VecF copies = vec_quotient_single(1 - (VecF){0}, space->share[i]) + 0.5F;
    return vec_inverse(__builtin_convertvector(__builtin_convertvector(copies, VecFBits), Vec));
}

/* parts[MAX_COMPONENTS]: the batch's part of each of fields[count], and then of the first again. */
static inline void space_batch_of(const Space *space, int batch, int count, Vec *const *fields,
                                  Vec **parts)
{
    for (int k = 0; k < MAX_COMPONENTS; k++)
        parts[k] = fields[k < count ? k : 0] + (size_t)batch * space->points;
}

/* Between a field and one element's values, [point]. */
void space_get_element(const Space *space, const Vec *field, int slot, double *values);
void space_set_element(const Space *space, Vec *field, int slot, const double *values);

/* x[axis][point] of one element. */
void space_element_positions(const Space *space, int slot, double *x);

/* The position of a node, with z = 0 in 2-D. Slow: for messages. */
void space_node_position(const Space *space, int index, double x[3]);

#endif
