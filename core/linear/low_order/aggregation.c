/* Each level joins the nodes of the one before in pairs, twice over, along their strongest
 * couplings. Its matrix is P' A P for the piecewise constant P, and so is upwinded if A is. A
 * coarse problem is solved by two steps of a Krylov method, each with a cycle of its own: the
 * K-cycle (Notay, Electron. Trans. Numer. Anal. 37, 2010; SIAM J. Sci. Comput. 34, 2012).
 *
 * The smoother is the incomplete factorisation that changes only the diagonal,
 *
 *     M = (D + L) inv(D) (D + U),     d_i = a_ii - the sum over j < i of a_ij a_ji / d_j,
 *
 * with L and U those of A. In downstream order it is exact for convection alone. All components
 * share L and U, so one pass over the matrix serves them all. Each rank smooths its own nodes, and
 * those that are shared take the mean. */
#include "linear/low_order/aggregation.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/sort.h"

#define STRONG 0.25F     /* of a node's strongest coupling */
#define LEAST_PIVOT 0.05 /* of the diagonal */

enum { PAIRINGS = 2, COARSEST = 60, MAX_LEVELS = 30, WIDTH = sizeof(Quad) / sizeof(double) };

typedef struct {
    NodeMatrix matrix;
    Sharing *sharing;
    double total;         /* nodes on all ranks */
    Quad *inverses;       /* [node] of the pivots; 0 for what is not unknown */
    int *groups;          /* [node] on the next level */
    bool twice;           /* it is worth two steps */
    Quad *b, *x, *change; /* [node] */
    Quad *image, *second; /* [node], for those steps */
} Level;

struct Aggregation {
    const Comm *comm;
    int count;
    Level levels[MAX_LEVELS];
    Quad *unknown; /* [node] of the first */

    /* The last level, which every rank solves. */
    int size;
    int *numbers;  /* [node] */
    Quad *inverse; /* [size][size] */
    Quad *whole;   /* [size] */
};

typedef long long QuadBits __attribute__((vector_size(sizeof(Quad))));

static Quad quad_select(QuadBits condition, Quad yes, Quad no)
{
    return (Quad)((condition & (QuadBits)yes) | (~condition & (QuadBits)no));
}

/* 0 where the divisor is not positive. */
static Quad quad_ratio(Quad a, Quad b)
{
    return quad_select(b > 0, a / quad_select(b > 0, b, 1 - (Quad){0}), (Quad){0});
}

/* Set-up --------------------------------------------------------------------------------------- */

static Quad diagonal_of(const NodeMatrix *matrix, int node)
{
    double sum = 0;
    for (size_t k = matrix->first[node]; k < matrix->first[node + 1]; k++)
        sum += matrix->couplings[k].value;
    return matrix->excess[node] - sum;
}

static void factorise(Level *level, const Quad *unknown)
{
    const NodeMatrix *matrix = &level->matrix;
    Quad *inverses = level->inverses = NEW_ARRAY(Quad, matrix->count);
    for (int i = 0; i < matrix->count; i++)
        inverses[i] = diagonal_of(matrix, i);
    sharing_sum(level->sharing, inverses);
    for (int i = 0; i < matrix->count; i++) {
        const Quad least = LEAST_PIVOT * inverses[i];
        Quad pivot = inverses[i];
        for (size_t k = matrix->first[i]; k < matrix->first[i] + matrix->lower_count[i]; k++)
            pivot -= (double)matrix->couplings[k].value * matrix->mirrors[k] *
                     inverses[matrix->couplings[k].column];
        inverses[i] = quad_ratio(unknown ? unknown[i] : 1 - (Quad){0},
                                 quad_select(pivot > least, pivot, least));
    }
}

/* Sets groups[node], and returns their number. The nodes that are `apart` stay single. */
static int pair_nodes(const NodeMatrix *matrix, const bool *apart, int *groups)
{
    int count = 0;
    memset(groups, -1, (size_t)matrix->count * sizeof *groups);
    for (int i = 0; i < matrix->count; i++) {
        if (groups[i] >= 0)
            continue;
        float strongest = 0, best = 0;
        int partner = -1, nearest = -1;
        for (size_t k = matrix->first[i]; !apart[i] && k < matrix->first[i + 1]; k++) {
            const int j = matrix->couplings[k].column;
            const float strength = -(matrix->couplings[k].value + matrix->mirrors[k]);
            if (apart[j])
                continue;
            nearest = strength > strongest ? j : nearest;
            strongest = fmaxf(strongest, strength);
            if (groups[j] < 0 && strength > best) {
                best = strength;
                partner = j;
            }
        }
        if (best > STRONG * strongest)
            groups[i] = groups[partner] = count++;
        else /* left over, it joins a pair, or the number of nodes would hardly fall */
            groups[i] = nearest >= 0 && groups[nearest] >= 0 ? groups[nearest] : count++;
    }
    return count;
}

/* Merges the nodes that this rank owns, and leaves the others single. Sets the level's groups. */
static NodeMatrix merge_own(Level *level, const NodeMatrix *fine)
{
    const Sharing *sharing = level->sharing;
    const int count = fine->count;
    int *groups = level->groups = NEW_ARRAY(int, count), *pairs = NEW_ARRAY(int, count);
    bool *apart = NEW_ARRAY(bool, count);
    NodeMatrix merged = *fine;
    for (int i = 0; i < count; i++)
        groups[i] = i;
    for (int pass = 0; pass < PAIRINGS; pass++) {
        memset(apart, 0, (size_t)count * sizeof *apart);
        for (int k = 0; k < sharing->count; k++)
            apart[groups[sharing->nodes[k]]] = !sharing_owns(sharing, k);
        const int left = pair_nodes(&merged, apart, pairs);
        NodeMatrix next = node_matrix_merge(&merged, pairs, left);
        if (pass > 0)
            node_matrix_destroy(&merged);
        merged = next;
        for (int i = 0; i < count; i++)
            groups[i] = pairs[groups[i]];
    }
    free(apart);
    free(pairs);
    return merged;
}

/* A group takes the name of one of its shared nodes, and the ranks that do not own those follow the
 * owner in merging them. Returns names[node of the result], which the caller frees. */
static int *merge_shared(Level *level, NodeMatrix *merged)
{
    const Sharing *sharing = level->sharing;
    const int count = level->matrix.count;
    int *names = NEW_ARRAY(int, merged->count), *told = NEW_ARRAY(int, count);
    memset(names, -1, (size_t)merged->count * sizeof *names);
    for (int k = 0; k < sharing->count; k++)
        names[level->groups[sharing->nodes[k]]] = sharing->names[k];
    for (int k = 0; k < sharing->count; k++)
        told[sharing->nodes[k]] = names[level->groups[sharing->nodes[k]]];
    sharing_spread(sharing, told);
    KeyedList list = {0};
    for (int k = 0; k < sharing->count; k++)
        keyed_add(&list, told[sharing->nodes[k]], level->groups[sharing->nodes[k]]);
    keyed_sort(&list);
    int *leaders = told, *places = NEW_ARRAY(int, merged->count), left = 0;
    for (int group = 0; group < merged->count; group++)
        leaders[group] = group;
    for (size_t first = 0, end = 0; first < list.count; first = end) {
        int leader = merged->count;
        end = keyed_run_end(&list, first);
        for (size_t k = first; k < end; k++)
            leader = list.items[k].value < leader ? (int)list.items[k].value : leader;
        for (size_t k = first; k < end; k++)
            leaders[list.items[k].value] = leader;
        names[leader] = (int)list.items[first].key;
    }
    for (int group = 0; group < merged->count; group++) {
        if (leaders[group] == group)
            names[left] = names[group];
        places[group] = leaders[group] == group ? left++ : places[leaders[group]];
    }
    if (left < merged->count) {
        NodeMatrix fewer = node_matrix_merge(merged, places, left);
        node_matrix_destroy(merged);
        *merged = fewer;
        for (int i = 0; i < count; i++)
            level->groups[i] = places[level->groups[i]];
    }
    free(list.items);
    free(places);
    free(told);
    return names;
}

static void add_level(Aggregation *aggregation, NodeMatrix matrix, const int *names)
{
    Level *level = &aggregation->levels[aggregation->count++];
    const bool first = aggregation->count == 1;
    *level = (Level){matrix, .sharing = sharing_create(aggregation->comm, matrix.count, names)};
    double own = matrix.count;
    for (int k = 0; k < level->sharing->count; k++)
        own -= !sharing_owns(level->sharing, k);
    level->total = comm_sum_one(aggregation->comm, own);
    factorise(level, first ? aggregation->unknown : NULL);
    Quad **vectors[] = {&level->change, &level->b, &level->x, &level->image, &level->second};
    for (int k = 0; k < (first ? 1 : COUNT_OF(vectors)); k++)
        *vectors[k] = NEW_ARRAY(Quad, matrix.count);
}

/* The coarse levels know of a component that is 0 at some nodes only by what their neighbours lose
 * to them. The caller frees it. */
static Quad *excess_with_losses(const NodeMatrix *matrix, const Quad *unknown)
{
    Quad *excess = NEW_ARRAY(Quad, matrix->count);
    for (int i = 0; i < matrix->count; i++) {
        Quad lost = {0};
        for (size_t k = matrix->first[i]; k < matrix->first[i + 1]; k++)
            lost -= (double)matrix->couplings[k].value * (1 - unknown[matrix->couplings[k].column]);
        excess[i] = matrix->excess[i] + unknown[i] * quad_select(lost > 0, lost, (Quad){0});
    }
    return excess;
}

static void coarsen(Aggregation *aggregation)
{
    Level *level = &aggregation->levels[aggregation->count - 1];
    NodeMatrix fine = level->matrix;
    const bool first = aggregation->count == 1;
    Quad *excess = first ? excess_with_losses(&fine, aggregation->unknown) : NULL;
    fine.excess = excess ? excess : fine.excess;
    NodeMatrix merged = merge_own(level, &fine);
    int *names = merge_shared(level, &merged);
    add_level(aggregation, merged, names);
    free(level->matrix.mirrors);
    level->matrix.mirrors = NULL;
    free(names);
    free(excess);
}

/* By Gauss-Jordan elimination, which needs no pivoting for such a matrix. */
static void invert(int size, Quad *matrix)
{
    for (int k = 0; k < size; k++) {
        Quad *row = matrix + (size_t)k * size;
        const Quad factor = quad_ratio(1 - (Quad){0}, row[k]);
        row[k] = 1 - (Quad){0};
        for (int j = 0; j < size; j++)
            row[j] *= factor;
        for (int i = 0; i < size; i++) {
            Quad *other = matrix + (size_t)i * size;
            if (i == k)
                continue;
            const Quad multiple = other[k];
            other[k] = (Quad){0};
            for (int j = 0; j < size; j++)
                other[j] -= multiple * row[j];
        }
    }
}

static void invert_last(Aggregation *aggregation)
{
    const Level *level = &aggregation->levels[aggregation->count - 1];
    const NodeMatrix *matrix = &level->matrix;
    const int size = aggregation->size = (int)level->total;
    int *numbers = aggregation->numbers = NEW_ARRAY(int, matrix->count), own = 0;
    for (int k = 0; k < level->sharing->count; k++)
        numbers[level->sharing->nodes[k]] = -!sharing_owns(level->sharing, k);
    for (int i = 0; i < matrix->count; i++)
        own += numbers[i] == 0;
    for (int i = 0, next = comm_sum_below(aggregation->comm, own); i < matrix->count; i++)
        numbers[i] = numbers[i] == 0 ? next++ : 0;
    sharing_spread(level->sharing, numbers);
    Quad *dense = aggregation->inverse = NEW_ARRAY(Quad, (size_t)size * size);
    for (int i = 0; i < matrix->count; i++) {
        Quad *row = dense + (size_t)numbers[i] * size;
        row[numbers[i]] += diagonal_of(matrix, i);
        for (size_t k = matrix->first[i]; k < matrix->first[i + 1]; k++)
            row[numbers[matrix->couplings[k].column]] += (double)matrix->couplings[k].value;
    }
    comm_sum(aggregation->comm, (double *)dense, size * size * WIDTH);
    invert(size, dense);
    aggregation->whole = NEW_ARRAY(Quad, size);
}

Aggregation *aggregation_create(const Comm *comm, NodeMatrix *matrix, const int *names,
                                const Quad *unknown)
{
    Aggregation *aggregation = NEW(Aggregation);
    aggregation->comm = comm;
    aggregation->unknown =
        memcpy(NEW_ARRAY(Quad, matrix->count), unknown, (size_t)matrix->count * sizeof *unknown);
    add_level(aggregation, *matrix, names);
    *matrix = (NodeMatrix){0};
    /* Two steps at each level double the visits, which a fall by less than 3 does not pay for. */
    double visits = 1, pace = 1;
    Level *level = aggregation->levels;
    for (bool falls = true; falls && aggregation->count < MAX_LEVELS; level++) {
        coarsen(aggregation);
        pace *= 1.5;
        level[1].twice = 2 * visits * pace * level[1].total < aggregation->levels->total;
        visits *= level[1].twice ? 2 : 1;
        falls = level[1].total > COARSEST && level[1].total < 0.9 * level->total;
    }
    /* What will not merge is in separate pieces, for which the smoother is enough. */
    if (level->total <= 4 * COARSEST + comm->size)
        invert_last(aggregation);
    return aggregation;
}

void aggregation_destroy(Aggregation *aggregation)
{
    if (!aggregation)
        return;
    for (Level *level = aggregation->levels; level < aggregation->levels + aggregation->count;
         level++) {
        void *arrays[] = {level->inverses, level->groups, level->b,     level->x,
                          level->change,   level->image,  level->second};
        for (int k = 0; k < COUNT_OF(arrays); k++)
            free(arrays[k]);
        node_matrix_destroy(&level->matrix);
        sharing_destroy(level->sharing);
    }
    free(aggregation->unknown);
    free(aggregation->numbers);
    free(aggregation->inverse);
    free(aggregation->whole);
    free(aggregation);
}

/* The cycle ------------------------------------------------------------------------------------ */

static inline Quad row_sum(const Coupling *coupling, const Coupling *end, const Quad *x)
{
    Quad sum = {0}, other = {0};
    for (; coupling + 1 < end; coupling += 2) {
        sum += (double)coupling[0].value * x[coupling[0].column];
        other += (double)coupling[1].value * x[coupling[1].column];
    }
    return coupling < end ? sum + (other + (double)coupling->value * x[coupling->column])
                          : sum + other;
}

/* x = inv(M) x, from local to continuous. */
static void smooth(const Level *level, Quad *x)
{
    const NodeMatrix *matrix = &level->matrix;
    const Coupling *couplings = matrix->couplings;
    sharing_sum(level->sharing, x);
    for (int i = 0; i < matrix->count; i++) {
        const Coupling *row = couplings + matrix->first[i];
        x[i] = (x[i] - row_sum(row, row + matrix->lower_count[i], x)) * level->inverses[i];
    }
    for (int i = matrix->count - 1; i >= 0; i--)
        x[i] -= level->inverses[i] * row_sum(couplings + matrix->first[i] + matrix->lower_count[i],
                                             couplings + matrix->first[i + 1], x);
    sharing_average(level->sharing, x);
}

static void solve_last(const Aggregation *aggregation, const Level *level)
{
    const int size = aggregation->size;
    Quad *whole = memset(aggregation->whole, 0, (size_t)size * sizeof(Quad));
    for (int i = 0; i < level->matrix.count; i++)
        whole[aggregation->numbers[i]] = level->b[i];
    comm_sum(aggregation->comm, (double *)whole, size * WIDTH);
    for (int i = 0; i < level->matrix.count; i++) {
        const Quad *row = aggregation->inverse + (size_t)aggregation->numbers[i] * size;
        Quad sum = {0};
        for (int j = 0; j < size; j++)
            sum += row[j] * whole[j];
        level->x[i] = sum;
    }
}

static void solve_coarse(const Aggregation *aggregation, const Level *level);

/* NOLINTNEXTLINE(misc-no-recursion): to the depth of the levels */
static void cycle(const Aggregation *aggregation, const Level *level, const Quad *b, Quad *x)
{
    const int count = level->matrix.count;
    const Level *next = level + 1;
    const Quad *unknown = level == aggregation->levels ? aggregation->unknown : NULL;
    memcpy(x, b, (size_t)count * sizeof *x);
    smooth(level, x);
    if (!level->groups)
        return;
    node_matrix_residual(&level->matrix, b, x, level->change);
    memset(next->b, 0, (size_t)next->matrix.count * sizeof(Quad));
    for (int i = 0; i < count; i++)
        next->b[level->groups[i]] += unknown ? unknown[i] * level->change[i] : level->change[i];
    solve_coarse(aggregation, next);
    for (int i = 0; i < count; i++)
        x[i] += unknown ? unknown[i] * next->x[level->groups[i]] : next->x[level->groups[i]];
    node_matrix_residual(&level->matrix, b, x, level->change);
    smooth(level, level->change);
    for (int i = 0; i < count; i++)
        x[i] += level->change[i];
}

/* With the two cycles' results c and d, x is the combination whose residual is orthogonal to both.
 */
/* NOLINTNEXTLINE(misc-no-recursion): the same */
static void solve_coarse(const Aggregation *aggregation, const Level *level)
{
    if (!level->groups && aggregation->inverse) {
        solve_last(aggregation, level);
        return;
    }
    cycle(aggregation, level, level->b, level->x);
    if (!level->twice)
        return;
    const int count = level->matrix.count;
    Quad *b = level->b, *c = level->x, *d = level->second, *image = level->image;
    enum { C_B, C_AC, D_AC, D_B, C_AD, D_AD, PRODUCTS };
    Quad sums[PRODUCTS] = {{0}};
    node_matrix_residual(&level->matrix, b, c, image);
    for (int i = 0; i < count; i++) {
        image[i] = b[i] - image[i];
        sums[C_B] += c[i] * b[i];
        sums[C_AC] += c[i] * image[i];
    }
    comm_sum(aggregation->comm, (double *)sums, D_AC * WIDTH);
    const Quad first = quad_ratio(sums[C_B], sums[C_AC]);
    for (int i = 0; i < count; i++)
        b[i] -= first * image[i];
    cycle(aggregation, level, b, d);
    node_matrix_residual(&level->matrix, b, d, level->change);
    for (int i = 0; i < count; i++) {
        const Quad product = b[i] - level->change[i];
        sums[D_AC] += d[i] * image[i];
        sums[D_B] += d[i] * b[i];
        sums[C_AD] += c[i] * product;
        sums[D_AD] += d[i] * product;
    }
    comm_sum(aggregation->comm, (double *)(sums + D_AC), (PRODUCTS - D_AC) * WIDTH);
    const Quad overlap = quad_ratio(sums[C_AD], sums[C_AC]);
    const Quad second = quad_ratio(sums[D_B], sums[D_AD] - overlap * sums[D_AC]);
    for (int i = 0; i < count; i++)
        c[i] = (first - second * overlap) * c[i] + second * d[i];
}

void aggregation_cycle(const Aggregation *aggregation, const Quad *b, Quad *x)
{
    cycle(aggregation, aggregation->levels, b, x);
}

/* The square of a local residual's norm, with the pivots for its scale. It overwrites `scratch`. */
static double square_norm(const Aggregation *aggregation, const Quad *residual, Quad *scratch)
{
    const Level *level = aggregation->levels;
    Quad sum = {0};
    memcpy(scratch, residual, (size_t)level->matrix.count * sizeof *scratch);
    sharing_sum(level->sharing, scratch);
    for (int i = 0; i < level->matrix.count; i++)
        sum += scratch[i] * residual[i] * level->inverses[i];
    return comm_sum_one(aggregation->comm, sum[0] + sum[1] + sum[2] + sum[3]);
}

/* The first cycle takes out what is easy, so it is the second that is measured. */
double aggregation_contraction(const Aggregation *aggregation)
{
    const Level *level = aggregation->levels;
    const int count = level->matrix.count;
    Quad *residual = NEW_ARRAY(Quad, 2 * (size_t)count), *x = residual + count;
    double squares[2] = {0};
    for (int i = 0; i < count; i++)
        residual[i] =
            aggregation->unknown[i] * diagonal_of(&level->matrix, i) * fmod(M_SQRT2 * i, 1);
    for (int k = 0; k < 2; k++) {
        cycle(aggregation, level, residual, x);
        node_matrix_residual(&level->matrix, residual, x, residual);
        squares[k] = square_norm(aggregation, residual, x);
    }
    free(residual);
    return squares[1] == 0 ? 0 : sqrt(squares[1] / squares[0]);
}
