/* The continuous piecewise polynomials on a domain, with n GLL points per direction.
 *
 * A field is Vec[batch][point]. It is continuous, local or assembled, as restriction.h explains.
 * The lanes that pad the last batch hold zero. */
#ifndef LOBATTO_SEM_SPACE_H
#define LOBATTO_SEM_SPACE_H

#include "sem/mapping.h"
#include "sem/restriction.h"

typedef struct {
    const Domain *domain; /* borrowed */
    int dim, n, points, batch_count;
    size_t size; /* of a field, in vectors */
    Rule rule;
    Restriction *restriction;
    const InnerProduct *product; /* the restriction's */
    VecBits last_lanes;          /* those of the last batch that are not padding */

    ElementGeometry geometry;
    Mapping *mapping; /* on the nodes */

    Vec *mass;   /* B, local; with the radius if axisymmetric, and then 0 on the axis */
    Vec *radius; /* if axisymmetric */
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

/* Checks the sizes, the mass and its sum, and the restriction. Collective. */
bool space_is_valid(const Space *space);

/* Zeroed fields, to be freed by the caller. Those of a fluid part in double precision go on, as
 * zeros, to the length of the whole domain's. */
Vec *space_field(const Space *space);
VecF *space_field_single(const Space *space);

/* Where each batch begins, [batch + 1], in a table with so many entries for a batch of boxes and so
 * many for any other. The caller frees it. */
size_t *space_offsets(const Space *space, int for_boxes, int for_others);

/* The integral of a field, and the root of the mean over the volume of a vector's square. */
double space_integral(const Space *space, const Vec *field);
double space_rms(const Space *space, int count, Vec *const *fields);

/* The place of one element's node among a field's scalars. */
static inline int space_index(const Space *space, int slot, int point)
{
    return ((slot / LANES) * space->points + point) * LANES + slot % LANES;
}

/* The lanes of a field's entry i that are nodes, and not padding. */
static inline VecBits space_present(const Space *space, size_t i)
{
    return i + space->points < space->size ? ~(VecBits){0} : space->last_lanes;
}

/* The same for one of its scalars. */
static inline bool space_is_node(const Space *space, int index)
{
    return space_present(space, (size_t)index / LANES)[index % LANES] != 0;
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
