/* In a stack of thin elements, an error that is smooth across the stack but not along it costs
 * little energy. Neither the local solves, which see one element, nor the vertex functions can
 * remove it, and iteration counts grow with the aspect ratio. So the long directions are coarsened
 * less: the polynomial counterpart of multigrid's semi-coarsening. */
#include "linear/coarse_space.h"

#include <lapacke.h>
#include <math.h>

#include "base/memory.h"
#include "mesh/reference.h"
#include "sem/basis/rule.h"

#define THIN 6.0

/* Bounds on the size, which keep the factor affordable: a number, or so many per vertex. */
static const int size_limit[] = {[2] = 400000, [3] = 40000}, per_vertex[] = {[2] = 16, [3] = 4};

/* An element's edge, face or vertex: the directions along it, and its end in the others. */
typedef struct {
    int factor[3];
    int count, along[2];
    bool flipped[2];
    CoarseEntity *entity;
} Part;

double coarse_factor_value(int factor, double x)
{
    if (factor < 2)
        return (1 + (factor ? x : -x)) / 2;
    return (legendre(factor, x, NULL) - legendre(factor - 2, x, NULL)) / 2;
}

static int part_count(int dim)
{
    return 2 * dim + (dim == 3 ? MAX_EDGES : 0);
}

/* Faces, then edges. `along` follows the frame that all who share the part agree on. */
static Part part_of(const CoarseSpace *space, int element, int index)
{
    const ElementTopology *topology = &space->domain->topology->elements[element];
    const int dim = space->domain->dim, edge = index - 2 * dim;
    const int axis = edge < 0 ? index / 2 : edge / 4, low = axis == 0, high = axis == 2 ? 1 : 2;
    Part part = {0};
    if (edge >= 0) {
        part = (Part){.count = 1, .along = {axis}, .flipped = {topology->edge_reversed[edge]}};
        part.entity = &space->edges[topology->edge[edge]];
        part.factor[low] = edge & 1;
        part.factor[high] = edge >> 1 & 1;
        return part;
    }
    const int turn = (uint8_t)topology->face_orientation[index], swap = (turn & ORIENT_SWAP) != 0;
    part.count = dim - 1;
    part.entity = &space->faces[topology->face[index]];
    part.factor[axis] = index % 2;
    part.along[swap] = low;
    part.along[!swap] = high;
    part.flipped[swap] = turn & ORIENT_FLIP_A;
    part.flipped[!swap] = turn & ORIENT_FLIP_B;
    return part;
}

/* The element's length along each direction over its smallest thickness, which shear reduces too.
 */
static void find_aspect_ratios(const Mesh *mesh, int element, double aspect[3])
{
    const int dim = mesh->dim;
    Vector side[3] = {[2] = {{0, 0, dim == 2}}};
    for (int d = 0; d < dim; d++)
        for (int k = 0; k < 1 << dim; k++)
            side[d] = vector_step(side[d], k >> d & 1 ? 1 : -1, corner_position(mesh, element, k));
    const double volume = fabs(vector_dot(side[0], vector_cross(side[1], side[2])));
    double largest_face = 0;
    for (int d = 0; d < dim; d++)
        largest_face =
            fmax(largest_face, vector_length(vector_cross(side[(d + 1) % 3], side[(d + 2) % 3])));
    for (int d = 0; d < 3; d++)
        aspect[d] = d < dim ? vector_length(side[d]) * largest_face / volume : 1;
}

bool coarse_space_needs_more(const Domain *domain)
{
    int thin = 0;
    for (int element = 0; element < domain->mesh->element_count; element++) {
        double aspect[3];
        find_aspect_ratios(domain->mesh, element, aspect);
        thin += fmax(aspect[0], fmax(aspect[1], aspect[2])) > THIN;
    }
    return 2 * thin > domain->mesh->element_count;
}

static void raise_degrees(CoarseSpace *space, int element, int limit, double degree_per_aspect)
{
    const int dim = space->domain->dim;
    double aspect[3];
    int degree[3];
    find_aspect_ratios(space->domain->mesh, element, aspect);
    for (int d = 0; d < 3; d++)
        degree[d] = (int)fmin(limit, degree_per_aspect * aspect[d]);
    for (int index = 0; index < part_count(dim); index++) {
        const Part part = part_of(space, element, index);
        if (part.count == 2 && (degree[part.along[0]] < 2 || degree[part.along[1]] < 2))
            continue;
        for (int k = 0; k < part.count; k++)
            if (part.entity->degree[k] < degree[part.along[k]])
                part.entity->degree[k] = degree[part.along[k]];
    }
}

static void number_entities(CoarseSpace *space, CoarseEntity *entities, int count, int directions)
{
    for (CoarseEntity *entity = entities; entity < entities + count; entity++) {
        int functions = 1;
        for (int k = 0; k < directions; k++) {
            functions *= entity->degree[k] > 1 ? entity->degree[k] - 1 : 0;
            space->degree = entity->degree[k] > space->degree ? entity->degree[k] : space->degree;
        }
        entity->first = space->size;
        space->size += functions;
    }
}

static CoarseSpace *create(const Domain *domain, int limit, double degree_per_aspect)
{
    const Topology *topology = domain->topology;
    CoarseSpace *space = NEW(CoarseSpace);
    *space = (CoarseSpace){.domain = domain,
                           .size = topology->vertex_count,
                           .degree = 1,
                           .edges = NEW_ARRAY(CoarseEntity, topology->edge_count),
                           .faces = NEW_ARRAY(CoarseEntity, topology->face_count)};
    for (int element = 0; limit > 1 && element < topology->element_count; element++)
        raise_degrees(space, element, limit, degree_per_aspect);
    number_entities(space, space->edges, topology->edge_count, 1);
    number_entities(space, space->faces, topology->face_count, domain->dim - 1);
    for (int degree = 2; degree <= space->degree; degree++) {
        const Rule rule = rule_gll(degree + 1);
        for (int k = 0; k <= degree; k++)
            space->nodes[degree][k] = rule.points[k];
    }
    return space;
}

CoarseSpace *coarse_space_create(const Domain *domain, int limit)
{
    const double most = fmax(size_limit[domain->dim],
                             (double)per_vertex[domain->dim] * domain->topology->vertex_count);
    double degree_per_aspect = 1;
    CoarseSpace *space = create(domain, limit, degree_per_aspect);
    while (space->size > most) {
        coarse_space_destroy(space);
        degree_per_aspect *= 0.7;
        space = create(domain, limit, degree_per_aspect);
    }
    return space;
}

void coarse_space_destroy(CoarseSpace *space)
{
    if (!space)
        return;
    free(space->edges);
    free(space->faces);
    free(space);
}

static CoarseMode corner_mode(const int factor[3], int unknown)
{
    return (CoarseMode){{factor[0], factor[1], factor[2]},
                        unknown,
                        1,
                        {2 * factor[0] - 1, 2 * factor[1] - 1, 2 * factor[2] - 1}};
}

static int part_modes(const CoarseSpace *space, const Part *part, CoarseMode *modes)
{
    const int across = part->entity->degree[0] - 1;
    const int down = part->count == 2 ? part->entity->degree[1] - 1 : 1;
    const int count = across > 0 && down > 0 ? across * down : 0;
    for (int k = 0; k < count; k++) {
        const int degree[2] = {2 + k % across, 2 + k / across};
        modes[k] = corner_mode(part->factor, part->entity->first + k);
        for (int which = 0; which < (part->count == 2 ? 2 : 1); which++) {
            modes[k].factor[part->along[which]] = degree[which];
            const double node = space->nodes[part->entity->degree[which]][degree[which] - 1];
            modes[k].node[part->along[which]] = part->flipped[which] ? -node : node;
            if (part->flipped[which] && degree[which] % 2)
                modes[k].sign = -modes[k].sign;
        }
    }
    return count;
}

int coarse_space_modes(const CoarseSpace *space, int element, CoarseMode *modes)
{
    const int dim = space->domain->dim;
    int count = 0;
    for (; count < 1 << dim; count++)
        modes[count] = corner_mode((int[]){count & 1, count >> 1 & 1, count >> 2},
                                   space->domain->topology->elements[element].vertex[count]);
    for (int index = 0; space->degree > 1 && index < part_count(dim); index++) {
        const Part part = part_of(space, element, index);
        count += part_modes(space, &part, modes + count);
    }
    return count;
}

double *coarse_nodal_basis(int dim, int count, const CoarseMode *modes)
{
    double *values = NEW_ARRAY(double, count *count), *weights = NEW_ARRAY(double, count *count);
    lapack_int *pivots = NEW_ARRAY(lapack_int, count);
    for (int mode = 0; mode < count; mode++) {
        weights[mode * count + mode] = 1;
        for (int at = 0; at < count; at++) {
            double value = modes[mode].sign;
            for (int d = 0; d < dim && value != 0; d++)
                value *= coarse_factor_value(modes[mode].factor[d], modes[at].node[d]);
            values[mode * count + at] = value;
        }
    }
    LAPACKE_dgesv(LAPACK_COL_MAJOR, count, count, values, count, pivots, weights, count);
    free(values);
    free(pivots);
    return weights;
}
