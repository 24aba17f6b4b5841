/* The Jacobian of the steady equations, by differences. An element's part of F depends on its own
 * unknowns alone, so moving the same unknown of all elements at once gives a column of each one's
 * matrix. The values inside an element, and all its pressures but one, are then eliminated. */
#include "solve/steady_equations.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linear/condensed.h"
#include "solve/steady.h"

#define OPERATIONS_3D 4e9 /* beyond which iteration is faster there */
#define LEAST_SHIFT 1e-9  /* of a field's rate; it settles a level that nothing else does */

/* An unknown of an element. */
typedef struct {
    int group, component, point;
} Unknown;

/* The unknowns of fluid elements, or of solid ones. */
typedef struct {
    int size, inner;
    Unknown *unknowns;
} Layout;

typedef struct {
    Inverse inverse;
    const Equations *equations;
    Layout layouts[2];
    Condensed *condensed;
    double row_scale[MAX_GROUPS], column_scale[MAX_GROUPS];
} Direct;

static bool is_inner(const Group *group, int point)
{
    const int n = group->space->n;
    if (!group->transport)
        return point != group->points / 2;
    for (int d = 0; d < group->space->dim; d++, point /= n)
        if (point % n == 0 || point % n == n - 1)
            return false;
    return true;
}

static Layout make_layout(const Equations *equations, bool solid)
{
    Layout layout = {0};
    for (int outer = 0; outer < 2; outer++) {
        layout.inner = layout.size;
        for (int g = 0; g < equations->group_count; g++) {
            const Group *group = &equations->groups[g];
            const Simulation *simulation = equations->simulation;
            const bool covers_solids = group->space != simulation->fluid;
            const int count = !solid || covers_solids ? group->components : 0;
            for (int k = 0; k < count * group->points; k++) {
                if (is_inner(group, k % group->points) == outer)
                    continue;
                layout.unknowns = memory_grow(layout.unknowns, layout.size, sizeof(Unknown));
                layout.unknowns[layout.size++] = (Unknown){g, k / group->points, k % group->points};
            }
        }
    }
    return layout;
}

static const Layout *layout_of(const Direct *direct, int slot)
{
    return &direct->layouts[slot >= direct->equations->simulation->fluid_domain->element_count];
}

/* Among a vector's scalars. */
static size_t place_of(const Equations *equations, Unknown unknown, int slot)
{
    const Group *group = &equations->groups[unknown.group];
    return (group->first + unknown.component * group->size +
            (size_t)(slot / LANES) * group->points + unknown.point) *
               LANES +
           slot % LANES;
}

/* The first of `count` new shared unknowns on this rank. Collective. */
static int reserve(Condensed *condensed, int count)
{
    int ranks = 0, first = 0;
    int *counts = comm_gather_all(condensed->comm, &count, 1, sizeof count, &ranks);
    for (int rank = 0; rank < ranks; rank++) {
        if (rank == condensed->comm->rank)
            first = condensed->shared_count;
        condensed->shared_count += counts[rank];
    }
    free(counts);
    return first;
}

/* Marks one copy, [index], of each node on an element's border: that whose rank and index are
 * least, found bit by bit. The caller frees it. Collective. */
static bool *elect_owners(const Group *group)
{
    const Comm *comm = &group->space->domain->comm;
    const int copies = (int)group->size * LANES;
    const int64_t stride = (int64_t)comm_max_one(comm, copies);
    bool *owns = NEW_ARRAY(bool, copies);
    Vec *rivals = space_field(group->space);
    for (int k = 0; k < copies; k++)
        owns[k] = space_is_node(group->space, k) && !is_inner(group, k / LANES % group->points);
    for (int bit = 0; (stride * comm->size) >> bit > 0; bit++) {
        for (int k = 0; k < copies; k++)
            ((double *)rivals)[k] = owns[k] && !((stride * comm->rank + k) >> bit & 1);
        restriction_sum_copies(group->space->restriction, 1, &rivals);
        for (int k = 0; k < copies; k++)
            owns[k] &= !((stride * comm->rank + k) >> bit & 1) || ((double *)rivals)[k] == 0;
    }
    free(rivals);
    return owns;
}

/* images[c] holds, at a node, column c of the projector on to the directions in which it is free to
 * move. They become an orthonormal set of those directions, followed by zeros. Returns how many. */
static int find_directions(const Group *group, double *const *images, int index)
{
    const int n = group->components;
    double directions[MAX_COMPONENTS][MAX_COMPONENTS] = {{0}};
    int count = 0;
    for (int c = 0; c < n; c++) {
        double rest[MAX_COMPONENTS] = {0}, square = 0;
        for (int e = 0; e < n; e++) {
            rest[e] = images[c][(group->first + e * group->size) * LANES + index];
            for (int k = 0; k < count; k++)
                rest[e] -= directions[k][c] * directions[k][e];
            square += rest[e] * rest[e];
        }
        for (int e = 0; square > 0.2 && e < n; e++)
            directions[count][e] = rest[e] / sqrt(square);
        count += square > 0.2;
    }
    for (int k = 0; k < n * n; k++)
        images[k / n][(group->first + k % n * group->size) * LANES + index] =
            directions[k / n][k % n];
    return count;
}

/* Keeps the owners' values alone, and gives every copy what assembly makes of them. */
static void spread(const Equations *equations, const Group *group, const bool *owns,
                   double *const *images)
{
    const size_t copies = group->size * LANES;
    for (int c = 0; c < group->components; c++) {
        for (size_t k = 0; k < group->components * copies; k++)
            images[c][group->first * LANES + k] *= owns[k % copies];
        equations_assemble(equations, (Vec *)images[c]);
    }
}

/* A node's shared unknowns are its owner's motions along the free directions. At every copy, sets
 * images[k] to the effect of motion k, and numbers[] to the first unknown and how many there are.
 */
static void number_nodes(const Direct *direct, const Group *group, double *const *images,
                         Vec *const *numbers)
{
    const int copies = (int)group->size * LANES;
    double *first = (double *)numbers[0], *counts = (double *)numbers[1];
    bool *owns = elect_owners(group);
    for (int c = 0; c < group->components; c++)
        for (int k = 0; k < copies; k++)
            images[c][(group->first + c * group->size) * LANES + k] = 1;
    spread(direct->equations, group, owns, images);
    int total = 0;
    for (int k = 0; k < copies; k++) {
        counts[k] = owns[k] ? find_directions(group, images, k) : 0;
        total += (int)counts[k];
    }
    spread(direct->equations, group, owns, images);
    for (int k = 0, next = reserve(direct->condensed, total); k < copies; k++) {
        first[k] = owns[k] ? next : 0;
        next += (int)counts[k];
    }
    restriction_sum_copies(group->space->restriction, 2, numbers);
    free(owns);
}

static void tie_field(const Direct *direct, int g)
{
    const Equations *equations = direct->equations;
    const Group *group = &equations->groups[g];
    Vec *numbers[2] = {space_field(group->space), space_field(group->space)};
    double *room = (double *)NEW_ARRAY(Vec, MAX_COMPONENTS * equations->size);
    double *const images[MAX_COMPONENTS] = {room, room + equations->size * LANES,
                                            room + 2 * equations->size * LANES};
    number_nodes(direct, group, images, numbers);
    for (int slot = 0; slot < group->space->domain->element_count; slot++) {
        const Layout *layout = layout_of(direct, slot);
        for (int i = layout->inner; i < layout->size; i++) {
            const Unknown unknown = layout->unknowns[i];
            if (unknown.group != g)
                continue;
            const int index = space_index(group->space, slot, unknown.point);
            Tie *tie = &direct->condensed->blocks[slot].ties[i - layout->inner];
            tie->first = (int)((double *)numbers[0])[index];
            tie->count = (int)((double *)numbers[1])[index];
            for (int k = 0; k < MAX_COMPONENTS; k++)
                tie->weight[k] = images[k][place_of(equations, unknown, slot)];
        }
    }
    free(numbers[0]);
    free(numbers[1]);
    free(room);
}

/* In a closed domain, that of the first element is held, to fix the level. */
static void tie_pressure(const Direct *direct)
{
    Condensed *condensed = direct->condensed;
    const int count = direct->equations->simulation->fluid_domain->element_count;
    const int ordinary = condensed->shared_count, held = direct->equations->pressure->closed;
    for (int slot = 0, next = reserve(condensed, count) - held; slot < count; slot++, next++) {
        const Block *block = &condensed->blocks[slot];
        block->ties[block->size - block->inner - 1] = (Tie){next, next >= ordinary, {1}};
    }
    condensed->shared_count -= held;
    condensed->multiplier_count = condensed->shared_count - ordinary;
}

/* Makes the diffusion, gradient and divergence terms all about 1, for the sake of the pivots. */
static void choose_scales(Direct *direct)
{
    const Equations *equations = direct->equations;
    for (int g = 0; g < equations->group_count; g++) {
        const Group *field = &equations->groups[g < equations->field_count ? g : 0];
        const double length = field->space->domain->unit_length;
        const double diffusion = field->transport->coefficients->diffusivity.typical / length;
        direct->column_scale[g] = field->magnitude * (g < equations->field_count ? 1 : diffusion);
        direct->row_scale[g] = length / (field->space->domain->unit_volume * field->magnitude *
                                         (g < equations->field_count ? diffusion : 1));
    }
}

/* Column j of the blocks from `first` to before `end`, which have one layout. Collective. */
static bool difference(const Direct *direct, const Equations *equations, const Layout *layout,
                       int first, int end, int j, Vec *const *work, Error *error)
{
    const Unknown moved = layout->unknowns[j];
    const double difference_step = equations->groups[moved.group].difference_step;
    const double scale = direct->column_scale[moved.group] / difference_step;
    double *x = (double *)work[0];
    const double *before = (const double *)work[1], *after = (const double *)work[2];
    for (int slot = first; slot < end; slot++)
        x[place_of(equations, moved, slot)] += difference_step;
    if (!equations_local(equations, work[0], work[2], error))
        return false;
    for (int slot = first; slot < end; slot++) {
        double *column = direct->condensed->blocks[slot].matrix + (size_t)j * layout->size;
        for (int i = 0; i < layout->size; i++) {
            const size_t at = place_of(equations, layout->unknowns[i], slot);
            column[i] =
                (before[at] - after[at]) * scale * direct->row_scale[layout->unknowns[i].group];
        }
        const size_t at = place_of(equations, moved, slot);
        x[at] = ((const double *)equations->anchor)[at];
    }
    return true;
}

static bool renew(Inverse *inverse, Error *error)
{
    Direct *direct = (Direct *)inverse;
    Equations equations = *direct->equations;
    const int ends[3] = {0, equations.simulation->fluid_domain->element_count,
                         direct->condensed->block_count};
    Vec *x = NEW_ARRAY(Vec, 3 * equations.size);
    Vec *const work[3] = {x, x + equations.size, x + 2 * equations.size};
    memcpy(x, equations.anchor, equations.size * sizeof(Vec));
    choose_scales(direct);
    equations.shift += LEAST_SHIFT * equations_rate(&equations, equations.groups);
    bool ok = equations_local(&equations, x, work[1], error);
    for (int kind = 0; kind < 2; kind++)
        for (int j = 0; ok && j < direct->layouts[kind].size; j++)
            ok = difference(direct, &equations, &direct->layouts[kind], ends[kind], ends[kind + 1],
                            j, work, error);
    free(x);
    if (!ok || condensed_factor(direct->condensed))
        return ok;
    inverse->hopeless = direct->condensed->status >= FACTOR_NO_MEMORY;
    return factor_report(direct->condensed->status, "the Jacobian", error);
}

static bool apply(Inverse *inverse, const Vec *f, Vec *x, Error *error)
{
    const Direct *direct = (const Direct *)inverse;
    const Equations *equations = direct->equations;
    const Condensed *condensed = direct->condensed;
    (void)error;
    for (int slot = 0; slot < condensed->block_count; slot++) {
        const Layout *layout = layout_of(direct, slot);
        for (int i = 0; i < layout->size; i++) {
            const Unknown unknown = layout->unknowns[i];
            const Group *group = &equations->groups[unknown.group];
            const size_t at = (size_t)(slot / LANES) * group->points + unknown.point;
            condensed->blocks[slot].values[i] =
                restriction_local_part(
                    group->restriction, at,
                    f[place_of(equations, unknown, slot) / LANES])[slot % LANES] *
                direct->row_scale[unknown.group];
        }
    }
    condensed_solve(condensed);
    memset(x, 0, equations->size * sizeof(Vec));
    for (int slot = 0; slot < condensed->block_count; slot++) {
        const Layout *layout = layout_of(direct, slot);
        for (int i = 0; i < layout->size; i++)
            ((double *)x)[place_of(equations, layout->unknowns[i], slot)] =
                condensed->blocks[slot].values[i] * direct->column_scale[layout->unknowns[i].group];
    }
    return true;
}

static void destroy(Inverse *inverse)
{
    Direct *direct = (Direct *)inverse;
    condensed_destroy(direct->condensed);
    free(direct->layouts[0].unknowns);
    free(direct->layouts[1].unknowns);
    free(direct);
}

static bool is_affordable(const Domain *domain, const Layout *layout)
{
    const double size = layout->size, outer = size - layout->inner,
                 count = domain->mesh->element_count;
    /* A shared entry is listed on every rank, packed, and filled in severalfold. */
    return count * (size * size + (8 + 2 * domain->comm.size) * outer * outer) * sizeof(double) <
               steady_factor_bytes() &&
           (domain->dim == 2 ||
            count * (pow(size, 3) + count * pow(outer, 3) / 50) < OPERATIONS_3D);
}

Inverse *steady_direct_create(const Equations *equations)
{
    const Simulation *simulation = equations->simulation;
    Direct *direct = NEW(Direct);
    *direct =
        (Direct){.inverse = {.exact = true, .renew = renew, .apply = apply, .destroy = destroy},
                 .equations = equations,
                 .layouts = {make_layout(equations, false), make_layout(equations, true)}};
    if (comm_any(equations->comm, !is_affordable(simulation->domain, direct->layouts))) {
        destroy(&direct->inverse);
        return NULL;
    }
    direct->condensed = condensed_create(equations->comm, simulation->domain->element_count);
    for (int slot = 0; slot < simulation->domain->element_count; slot++)
        condensed_shape(&direct->condensed->blocks[slot], layout_of(direct, slot)->size,
                        layout_of(direct, slot)->inner);
    for (int g = 0; g < equations->field_count; g++)
        tie_field(direct, g);
    if (equations->pressure)
        tie_pressure(direct);
    return &direct->inverse;
}
