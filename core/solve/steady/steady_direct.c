/* The Jacobian J of the steady equations, by differences. An element's part of the local F
 * depends on its own unknowns alone, so moving unknown j of all elements at once gives column j
 * of each element's matrix:
 *
 *     J_e[:, j] = (F_e(x) - F_e(x + h e_j)) / h,     J = the sum of Q_e' J_e Q_e.
 *
 * Static condensation (linear/condensed.h) then eliminates the values inside each element, and
 * all its pressures but one. Q_e is never given as a matrix; it is found by assembling unit
 * vectors, so it includes the Dirichlet masks and the constraints. */
#include "solve/steady/steady_direct.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "linear/condensed.h"

#define FACTOR_MEGABYTES 1200
#define OPERATIONS_3D 4e9 /* beyond which iteration is faster there */
#define MIN_SHIFT 1e-9    /* of a field's rate; it settles a level that nothing else does */

/* An unknown of an element. */
typedef struct {
    int block, point;
    size_t first, step; /* its entry in a vector for batch 0, and from one batch to the next */
} Unknown;

/* The unknowns of fluid elements, or of solid ones. */
typedef struct {
    int size, inner;
    Unknown *unknowns;
} ElementUnknowns;

typedef struct {
    Preconditioner preconditioner;
    const Linearisation *linearisation;
    const Equations *equations;
    ElementUnknowns layouts[2];
    Condensed *condensed;
    double row_scale[MAX_BLOCKS], column_scale[MAX_BLOCKS];
} Direct;

static double factor_bytes(void)
{
    const char *given = getenv("LOBATTO_FACTOR_MB");
    char *end = NULL;
    const double megabytes = given ? strtod(given, &end) : 0;
    return 1e6 * (given && end > given ? megabytes : FACTOR_MEGABYTES);
}

static const Space *space_of(const Equations *equations, int block)
{
    return equations_transport(equations, block < equations->field_count ? block : 0)->space;
}

/* One pressure stays outside, since the inner velocities do not feel an element's mean pressure. */
static bool is_inner(const Equations *equations, int block, int point)
{
    const Space *space = space_of(equations, block);
    if (block == equations->field_count)
        return point != equations->layout.blocks[block].points / 2;
    for (int d = 0; d < space->dim; d++, point /= space->n)
        if (point % space->n == 0 || point % space->n == space->n - 1)
            return false;
    return true;
}

static ElementUnknowns make_layout(const Equations *equations, bool solid)
{
    ElementUnknowns layout = {0};
    for (int outer = 0; outer < 2; outer++) {
        layout.inner = layout.size;
        for (int b = 0; b < equations->layout.block_count; b++) {
            const FieldBlock *block = &equations->layout.blocks[b];
            const bool covers_solids = space_of(equations, b) != equations->simulation->fluid;
            const int count = !solid || covers_solids ? block->components : 0;
            for (int k = 0; k < count * block->points; k++) {
                if (is_inner(equations, b, k % block->points) == outer)
                    continue;
                layout.unknowns = memory_grow(layout.unknowns, layout.size, sizeof(Unknown));
                const int point = k % block->points;
                layout.unknowns[layout.size++] =
                    (Unknown){b, point, block->first + k / block->points * block->size + point,
                              block->points};
            }
        }
    }
    return layout;
}

static const ElementUnknowns *layout_of(const Direct *direct, int slot)
{
    return &direct->layouts[slot >= direct->equations->simulation->fluid_domain->element_count];
}

/* Its value in a vector. */
static double *entry_of(BlockVector vector, Unknown unknown, int slot)
{
    return (double *)(vector.values + unknown.first + slot / LANES * unknown.step) + slot % LANES;
}

static double *nodes_of(BlockVector vector, int block, int component)
{
    return (double *)block_vector_field(vector, block, component);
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
 * lowest, found bit by bit. The caller frees it. Collective. */
static bool *elect_owners(const Equations *equations, int block)
{
    const Space *space = space_of(equations, block);
    const Comm *comm = &space->domain->comm;
    const int copies = (int)space->size * LANES;
    const int64_t stride = (int64_t)comm_max_one(comm, copies);
    bool *owns = NEW_ARRAY(bool, copies);
    Vec *rivals = space_field(space);
    for (int k = 0; k < copies; k++)
        owns[k] = space_is_node(space, k) && !is_inner(equations, block, k / LANES % space->points);
    for (int bit = 0; (stride * comm->size) >> bit > 0; bit++) {
        for (int k = 0; k < copies; k++)
            ((double *)rivals)[k] = owns[k] && !((stride * comm->rank + k) >> bit & 1);
        restriction_sum_copies(space->restriction, 1, &rivals);
        for (int k = 0; k < copies; k++)
            owns[k] &= !((stride * comm->rank + k) >> bit & 1) || ((double *)rivals)[k] == 0;
    }
    free(rivals);
    return owns;
}

/* images[c] holds, at a node, column c of the projector on to the directions in which it is free to
 * move. They become an orthonormal set of those directions, followed by zeros. Returns how many. */
static int find_directions(const BlockVector *images, int block, int index)
{
    const int n = images->layout->blocks[block].components;
    double directions[MAX_COMPONENTS][MAX_COMPONENTS] = {{0}};
    int count = 0;
    for (int c = 0; c < n; c++) {
        double rest[MAX_COMPONENTS] = {0}, square = 0;
        for (int e = 0; e < n; e++) {
            rest[e] = nodes_of(images[c], block, e)[index];
            for (int k = 0; k < count; k++)
                rest[e] -= directions[k][c] * directions[k][e];
            square += rest[e] * rest[e];
        }
        for (int e = 0; square > 0.2 && e < n; e++)
            directions[count][e] = rest[e] / sqrt(square);
        count += square > 0.2;
    }
    for (int k = 0; k < n * n; k++)
        nodes_of(images[k / n], block, k % n)[index] = directions[k / n][k % n];
    return count;
}

/* Keeps the owners' values alone, and gives every copy what assembly makes of them. */
static void spread(const Equations *equations, int block, const bool *owns,
                   const BlockVector *images)
{
    const FieldBlock *field = &equations->layout.blocks[block];
    const size_t copies = field->size * LANES;
    for (int c = 0; c < field->components; c++) {
        double *values = nodes_of(images[c], block, 0);
        for (size_t k = 0; k < field->components * copies; k++)
            values[k] *= owns[k % copies];
        equations_assemble(equations, images[c]);
    }
}

/* A node's shared unknowns are its owner's motions along the free directions. At every copy, sets
 * images[k] to the effect of motion k, and numbers[] to the first unknown and how many there are.
 */
static void number_nodes(const Direct *direct, int block, const BlockVector *images,
                         Vec *const *numbers)
{
    const FieldBlock *field = &direct->equations->layout.blocks[block];
    const int copies = (int)field->size * LANES;
    double *first = (double *)numbers[0], *counts = (double *)numbers[1];
    bool *owns = elect_owners(direct->equations, block);
    for (int c = 0; c < field->components; c++)
        for (int k = 0; k < copies; k++)
            nodes_of(images[c], block, c)[k] = 1;
    spread(direct->equations, block, owns, images);
    int total = 0;
    for (int k = 0; k < copies; k++) {
        counts[k] = owns[k] ? find_directions(images, block, k) : 0;
        total += (int)counts[k];
    }
    spread(direct->equations, block, owns, images);
    for (int k = 0, next = reserve(direct->condensed, total); k < copies; k++) {
        first[k] = owns[k] ? next : 0;
        next += (int)counts[k];
    }
    restriction_sum_copies(field->restriction, 2, numbers);
    free(owns);
}

static void tie_field(const Direct *direct, int block)
{
    const Space *space = space_of(direct->equations, block);
    Vec *numbers[2] = {space_field(space), space_field(space)};
    BlockVector images[MAX_COMPONENTS];
    for (int k = 0; k < MAX_COMPONENTS; k++)
        images[k] = block_vector_create(&direct->equations->layout);
    number_nodes(direct, block, images, numbers);
    for (int slot = 0; slot < space->domain->element_count; slot++) {
        const ElementUnknowns *layout = layout_of(direct, slot);
        for (int i = layout->inner; i < layout->size; i++) {
            const Unknown unknown = layout->unknowns[i];
            if (unknown.block != block)
                continue;
            const int index = space_index(space, slot, unknown.point);
            Tie *tie = &direct->condensed->blocks[slot].ties[i - layout->inner];
            tie->first = (int)((double *)numbers[0])[index];
            tie->count = (int)((double *)numbers[1])[index];
            for (int k = 0; k < MAX_COMPONENTS; k++)
                tie->weight[k] = *entry_of(images[k], unknown, slot);
        }
    }
    free(numbers[0]);
    free(numbers[1]);
    for (int k = 0; k < MAX_COMPONENTS; k++)
        block_vector_destroy(images[k]);
}

/* In a closed domain, that of the first element is held, to fix the level. */
static void tie_pressure(const Direct *direct)
{
    Condensed *condensed = direct->condensed;
    const int count = direct->equations->simulation->fluid_domain->element_count;
    const int ordinary = condensed->shared_count, held = direct->equations->work->pressure->closed;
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
    for (int b = 0; b < equations->layout.block_count; b++) {
        const bool is_pressure = b == equations->field_count;
        const Transport *field = equations_transport(equations, is_pressure ? 0 : b);
        const Domain *domain = field->space->domain;
        const double magnitude = direct->linearisation->magnitudes[is_pressure ? 0 : b];
        const double diffusion = field->coefficients->diffusivity.typical / domain->unit_length;
        direct->column_scale[b] = magnitude * (is_pressure ? diffusion : 1);
        direct->row_scale[b] =
            domain->unit_length / (domain->unit_volume * magnitude * (is_pressure ? 1 : diffusion));
    }
}

/* What the differences are taken with. */
typedef struct {
    PseudoStep step;
    BlockVector x, before, after; /* x is step.from between the columns */
} Differences;

/* Column j of the elements in the slots from `first` to before `end`, which have one layout.
 * Collective. */
static bool find_column(const Direct *direct, const Differences *work,
                        const ElementUnknowns *layout, int first, int end, int j, Error *error)
{
    const Unknown moved = layout->unknowns[j];
    const double h = direct->linearisation->difference_steps[moved.block];
    const double scale = direct->column_scale[moved.block] / h;
    for (int slot = first; slot < end; slot++)
        *entry_of(work->x, moved, slot) += h;
    if (!equations_local_residual(direct->equations, &work->step, work->x, work->after, error))
        return false;
    for (int batch = first / LANES; first < end && batch * LANES < end; batch++) {
        double *columns[LANES];
        for (int lane = 0, slot = batch * LANES; lane < LANES; lane++, slot++)
            columns[lane] = slot >= first && slot < end
                                ? direct->condensed->blocks[slot].matrix + (size_t)j * layout->size
                                : NULL;
        for (int i = 0; i < layout->size; i++) {
            const Unknown *row = &layout->unknowns[i];
            const size_t at = row->first + batch * row->step;
            const Vec entries = (work->before.values[at] - work->after.values[at]) * scale *
                                direct->row_scale[row->block];
            for (int lane = 0; lane < LANES; lane++)
                if (columns[lane])
                    columns[lane][i] = entries[lane];
        }
    }
    for (int slot = first; slot < end; slot++)
        *entry_of(work->x, moved, slot) = *entry_of(work->step.from, moved, slot);
    return true;
}

static bool update(Preconditioner *preconditioner, Error *error)
{
    Direct *direct = (Direct *)preconditioner;
    const Equations *equations = direct->equations;
    const int ends[3] = {0, equations->simulation->fluid_domain->element_count,
                         direct->condensed->block_count};
    Differences work = {direct->linearisation->step, block_vector_create(&equations->layout),
                        block_vector_create(&equations->layout),
                        block_vector_create(&equations->layout)};
    work.step.shift += MIN_SHIFT * equations_rate(equations, 0);
    block_vector_copy(work.step.from, work.x);
    choose_scales(direct);
    bool ok = equations_local_residual(equations, &work.step, work.x, work.before, error);
    for (int kind = 0; kind < 2; kind++)
        for (int j = 0; ok && j < direct->layouts[kind].size; j++)
            ok = find_column(direct, &work, &direct->layouts[kind], ends[kind], ends[kind + 1], j,
                             error);
    block_vector_destroy(work.x);
    block_vector_destroy(work.before);
    block_vector_destroy(work.after);
    if (!ok || condensed_factor(direct->condensed))
        return ok;
    preconditioner->hopeless = direct->condensed->status >= FACTOR_NO_MEMORY;
    return factor_report(direct->condensed->status, "the Jacobian", error);
}

static bool apply(Preconditioner *preconditioner, BlockVector f, BlockVector x, Error *error)
{
    const Direct *direct = (const Direct *)preconditioner;
    const Condensed *condensed = direct->condensed;
    (void)error;
    /* The solver sums the elements' right-hand sides, so it needs f local; x has room for that. */
    for (int b = 0; b < f.layout->block_count; b++)
        for (int c = 0; c < f.layout->blocks[b].components; c++)
            restriction_localise(f.layout->blocks[b].restriction, block_vector_field(f, b, c),
                                 block_vector_field(x, b, c));
    for (int slot = 0; slot < condensed->block_count; slot++) {
        const ElementUnknowns *layout = layout_of(direct, slot);
        for (int i = 0; i < layout->size; i++)
            condensed->blocks[slot].values[i] = *entry_of(x, layout->unknowns[i], slot) *
                                                direct->row_scale[layout->unknowns[i].block];
    }
    condensed_solve(condensed);
    block_vector_zero(x);
    for (int slot = 0; slot < condensed->block_count; slot++) {
        const ElementUnknowns *layout = layout_of(direct, slot);
        for (int i = 0; i < layout->size; i++)
            *entry_of(x, layout->unknowns[i], slot) =
                condensed->blocks[slot].values[i] * direct->column_scale[layout->unknowns[i].block];
    }
    return true;
}

static void destroy(Preconditioner *preconditioner)
{
    Direct *direct = (Direct *)preconditioner;
    condensed_destroy(direct->condensed);
    free(direct->layouts[0].unknowns);
    free(direct->layouts[1].unknowns);
    free(direct);
}

bool steady_direct_affords(const Mesh *mesh, int ranks, double size, double outer)
{
    const double count = mesh->element_count;
    /* A shared entry is listed on every rank, packed, and filled in severalfold. */
    return count * (size * size + (8 + 2 * ranks) * outer * outer) * sizeof(double) <
               factor_bytes() &&
           (mesh->dim == 2 || count * (pow(size, 3) + count * pow(outer, 3) / 50) < OPERATIONS_3D);
}

bool steady_direct_is_affordable(const Equations *equations)
{
    const ElementUnknowns layout = make_layout(equations, false);
    const Domain *domain = equations->simulation->domain;
    const bool affordable = steady_direct_affords(domain->mesh, domain->comm.size, layout.size,
                                                  layout.size - layout.inner);
    free(layout.unknowns);
    return !comm_any(equations->layout.comm, !affordable);
}

Preconditioner *steady_direct_create(const Linearisation *linearisation)
{
    const Equations *equations = linearisation->equations;
    const Simulation *simulation = equations->simulation;
    Direct *direct = NEW(Direct);
    *direct = (Direct){.preconditioner = {update, apply, destroy, .kind = PRECONDITIONER_FACTORS},
                       .linearisation = linearisation,
                       .equations = equations,
                       .layouts = {make_layout(equations, false), make_layout(equations, true)}};
    direct->condensed = condensed_create(equations->layout.comm, simulation->domain->element_count);
    for (int slot = 0; slot < simulation->domain->element_count; slot++)
        condensed_shape(&direct->condensed->blocks[slot], layout_of(direct, slot)->size,
                        layout_of(direct, slot)->inner);
    for (int b = 0; b < equations->field_count; b++)
        tie_field(direct, b);
    if (equations->has_pressure)
        tie_pressure(direct);
    return &direct->preconditioner;
}
