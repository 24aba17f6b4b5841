/* The Jacobian of the steady equations, by differences. An element's part of F depends on its own
 * unknowns alone, so moving the same unknown of all elements at once gives a column of each one's
 * matrix. The values inside an element, and all its pressures but one, are then eliminated. */
#include "physics/steady_equations.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linear/condensed.h"
#include "mesh/numbering.h"
#include "physics/steady.h"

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

static Layout make_layout(const Equations *equations, int slot)
{
    Layout layout = {0};
    for (int outer = 0; outer < 2; outer++) {
        layout.inner = layout.size;
        for (int g = 0; g < equations->group_count; g++) {
            const Group *group = &equations->groups[g];
            const int count = slot < group->space->domain->element_count ? group->components : 0;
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

/* Numbers the nodes, [index], by the sums of scrambled labels over their copies. */
static int number_nodes(const Space *space, int *numbers)
{
    const int count = (int)space->size * LANES;
    Vec *labels[2] = {space_field(space), space_field(space)};
    double(*keys)[2] = memory_zeroed(count, sizeof *keys);
    for (int k = 0; k < 2 * count; k++)
        ((double *)labels[k % 2])[k / 2] = sin(k);
    gather_scatter(space->gather_scatter, 2, labels, NULL);
    for (int k = 0; k < 2 * count; k++)
        keys[k / 2][k % 2] = ((double *)labels[k % 2])[k / 2];
    const int nodes = number_keys(keys, sizeof *keys, count, numbers);
    free(labels[0]);
    free(labels[1]);
    free(keys);
    return nodes;
}

/* A node of one field: its first copy, and the directions in which that is free to move. */
typedef struct {
    int owner, first, count;
    double directions[MAX_COMPONENTS][MAX_COMPONENTS];
} Node;

/* images[c] is what assembly makes of a unit component c at each node's first copy. There, it is a
 * column of the projector on to the free directions. */
static void find_directions(const Group *group, double *const *images, Node *node)
{
    for (int c = 0; c < group->components; c++) {
        double *direction = node->directions[node->count], square = 0;
        for (int e = 0; e < group->components; e++) {
            direction[e] = images[c][(group->first + e * group->size) * LANES + node->owner];
            for (int k = 0; k < node->count; k++)
                direction[e] -= node->directions[k][c] * node->directions[k][e];
            square += direction[e] * direction[e];
        }
        for (int e = 0; square > 0.2 && e < group->components; e++)
            direction[e] /= sqrt(square);
        node->count += square > 0.2;
    }
}

static Tie tie_to(const Node *node, int components, double *const *images, size_t place)
{
    Tie tie = {.first = node->first, .count = node->count};
    for (int k = 0; k < node->count; k++)
        for (int c = 0; c < components; c++)
            tie.weight[k] += images[c][place] * node->directions[k][c];
    return tie;
}

static void tie_field(const Direct *direct, int g, double *const *images)
{
    const Equations *equations = direct->equations;
    const Group *group = &equations->groups[g];
    const int copies = (int)group->size * LANES;
    int *numbers = NEW_ARRAY(int, copies);
    const int count = number_nodes(group->space, numbers);
    Node *nodes = NEW_ARRAY(Node, count);
    for (int index = copies - 1; index >= 0; index--)
        nodes[numbers[index]] = (Node){.owner = index, .first = -1};
    for (int c = 0; c < group->components && c < MAX_COMPONENTS; c++) {
        memset(images[c], 0, equations->size * sizeof(Vec));
        for (int k = 0; k < count; k++)
            images[c][(group->first + c * group->size) * LANES + nodes[k].owner] = 1;
        equations_assemble(equations, (Vec *)images[c]);
    }
    for (int slot = 0; slot < group->space->domain->element_count; slot++) {
        const Layout *layout = layout_of(direct, slot);
        for (int i = layout->inner; i < layout->size; i++) {
            const Unknown unknown = layout->unknowns[i];
            if (unknown.group != g)
                continue;
            Node *node = &nodes[numbers[space_index(group->space, slot, unknown.point)]];
            if (node->first < 0) {
                find_directions(group, images, node);
                node->first = direct->condensed->shared_count;
                direct->condensed->shared_count += node->count;
            }
            direct->condensed->blocks[slot].ties[i - layout->inner] =
                tie_to(node, group->components, images, place_of(equations, unknown, slot));
        }
    }
    free(nodes);
    free(numbers);
}

static void tie_blocks(const Direct *direct)
{
    const Equations *equations = direct->equations;
    Condensed *condensed = direct->condensed;
    double *images[MAX_COMPONENTS];
    for (int c = 0; c < MAX_COMPONENTS; c++)
        images[c] = (double *)NEW_ARRAY(Vec, equations->size);
    for (int g = 0; g < equations->field_count; g++)
        tie_field(direct, g, images);
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(images[c]);
    if (!equations->pressure)
        return;
    /* In a closed domain, the first element's pressure fixes the level. */
    for (int slot = equations->pressure->closed;
         slot < equations->simulation->fluid_domain->element_count; slot++) {
        const Block *block = &condensed->blocks[slot];
        block->ties[block->size - block->inner - 1] = (Tie){condensed->shared_count++, 1, {1}};
        condensed->multiplier_count++;
    }
}

/* Makes the diffusion, gradient and divergence terms all about 1, for the sake of the pivots. */
static void choose_scales(Direct *direct)
{
    const Equations *equations = direct->equations;
    for (int g = 0; g < equations->group_count; g++) {
        const Group *field = &equations->groups[g < equations->field_count ? g : 0];
        const double length = field->space->domain->unit_length;
        const double diffusion = field->transport->medium->diffusivity.typical / length;
        direct->column_scale[g] = field->magnitude * (g < equations->field_count ? 1 : diffusion);
        direct->row_scale[g] = length / (field->space->domain->unit_volume * field->magnitude *
                                         (g < equations->field_count ? diffusion : 1));
    }
}

/* Column j of the blocks from `first` to before `end`, which share a layout. */
static bool difference(const Direct *direct, const Equations *equations, int first, int end, int j,
                       Vec *const *work, Error *error)
{
    const Layout *layout = layout_of(direct, first);
    const Unknown moved = layout->unknowns[j];
    const double probe = equations->groups[moved.group].probe;
    const double scale = direct->column_scale[moved.group] / probe;
    double *x = (double *)work[0];
    const double *before = (const double *)work[1], *after = (const double *)work[2];
    for (int slot = first; slot < end; slot++)
        x[place_of(equations, moved, slot)] += probe;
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
        for (int j = 0; ok && ends[kind] < ends[kind + 1] && j < direct->layouts[kind].size; j++)
            ok = difference(direct, &equations, ends[kind], ends[kind + 1], j, work, error);
    free(x);
    return ok && (condensed_factor(direct->condensed) ||
                  error_failure(error, "the Jacobian is singular, or too large to factor"));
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
            const int index = space_index(group->space, slot, unknown.point);
            const double copies =
                group->transport ? rintf(1 / ((const float *)group->space->share)[index]) : 1;
            condensed->blocks[slot].values[i] =
                ((const double *)f)[place_of(equations, unknown, slot)] *
                direct->row_scale[unknown.group] / copies;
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
    const double size = layout->size, outer = size - layout->inner, count = domain->element_count;
    /* A shared entry is listed, packed, and filled in severalfold. */
    return count * (size * size + 10 * outer * outer) * sizeof(double) < STEADY_FACTOR_BYTES &&
           (domain->dim == 2 ||
            count * (pow(size, 3) + count * pow(outer, 3) / 50) < OPERATIONS_3D);
}

Inverse *steady_direct_create(const Equations *equations)
{
    const Simulation *simulation = equations->simulation;
    if (equations->comm->size > 1)
        return NULL;
    Direct *direct = NEW(Direct);
    *direct =
        (Direct){.inverse = {true, renew, apply, destroy},
                 .equations = equations,
                 .layouts = {make_layout(equations, 0),
                             make_layout(equations, simulation->fluid_domain->element_count)}};
    if (!is_affordable(simulation->domain, direct->layouts)) {
        destroy(&direct->inverse);
        return NULL;
    }
    direct->condensed = condensed_create(simulation->domain->element_count);
    for (int slot = 0; slot < simulation->domain->element_count; slot++)
        condensed_shape(&direct->condensed->blocks[slot], layout_of(direct, slot)->size,
                        layout_of(direct, slot)->inner);
    tie_blocks(direct);
    return &direct->inverse;
}
