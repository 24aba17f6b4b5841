/* METIS bisects the graph of shared faces recursively. Its balance is only approximate, and on
 * small or disconnected graphs it can leave a part empty, so the shares are then evened out. */
#include "mesh/partition.h"

#include <metis.h>

#include "base/memory.h"
#include "base/process_guard.h"

/* With fewer elements per rank METIS runs out of vertices, and says so on standard output. */
enum { LEAST_SHARE_FOR_METIS = 4, SMALL_GRAPH = 20000, LARGE_SHARE = 400 };

typedef struct {
    idx_t *first;     /* [element + 1] */
    idx_t *neighbour; /* [link] */
    idx_t *weight;    /* [link]: the number of faces shared */
} Graph;

/* A partition in the making. */
typedef struct {
    int element_count, rank_count;
    const int *costs; /* [element], or NULL */
    int *ranks;       /* [element] */
    int64_t *shares;  /* [rank] of the costs */
} Shares;

static int cost_of(const Shares *dealt, int element)
{
    return dealt->costs ? dealt->costs[element] : 1;
}

static bool has_large_shares(const Shares *dealt)
{
    return dealt->element_count / dealt->rank_count >= LARGE_SHARE;
}

/* METIS allows neither loops nor repeated links, and short periods make both. */
static Graph graph_of(const Topology *topology)
{
    const size_t most_links = (size_t)topology->element_count * MAX_FACES;
    const Graph graph = {NEW_ARRAY(idx_t, topology->element_count + 1),
                         NEW_ARRAY(idx_t, most_links), NEW_ARRAY(idx_t, most_links)};
    idx_t links = 0;
    for (int element = 0; element < topology->element_count; element++) {
        for (int face = 0; face < 2 * topology->dim; face++) {
            const int other = topology->elements[element].neighbour[face].element;
            if (other < 0 || other == element)
                continue;
            idx_t link = graph.first[element];
            while (link < links && graph.neighbour[link] != other)
                link++;
            links += link == links;
            graph.neighbour[link] = other;
            graph.weight[link]++;
        }
        graph.first[element + 1] = links;
    }
    return graph;
}

/* A step alternates between work that is the same on every element and work that follows the
 * costs, and ranks wait for each other after either. So the number of elements and the costs above
 * the least are each balanced, if shares are large enough to bear the longer borders. Returns
 * METIS's weights, [element][constraint]. */
static idx_t *constraints_of(const Shares *dealt, idx_t *constraint_count)
{
    const int count = dealt->element_count;
    int least = cost_of(dealt, 0), dearer = 0;
    for (int element = 0; element < count; element++)
        least = cost_of(dealt, element) < least ? cost_of(dealt, element) : least;
    for (int element = 0; element < count; element++)
        dearer += cost_of(dealt, element) > least;
    const bool apart =
        has_large_shares(dealt) && dearer > count / 10 && dearer < count - count / 10;
    *constraint_count = apart ? 2 : 1;
    idx_t *weights = NEW_ARRAY(idx_t, (size_t)count * 2), *next = weights;
    for (int element = 0; element < count; element++) {
        if (apart)
            *next++ = 1;
        *next++ = cost_of(dealt, element) - (apart ? least : 0);
    }
    return weights;
}

static bool bisect_recursively(const Topology *topology, const Shares *dealt)
{
    const Graph graph = graph_of(topology);
    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    /* The best of several cuts pays only where borders are much of a share. */
    options[METIS_OPTION_NCUTS] =
        topology->element_count < SMALL_GRAPH && !has_large_shares(dealt) ? 4 : 1;
    idx_t vertices = topology->element_count;
    idx_t constraints = 1;
    idx_t part_count = dealt->rank_count;
    idx_t cut = 0;
    idx_t *parts = NEW_ARRAY(idx_t, vertices), *costs = constraints_of(dealt, &constraints);
    options[METIS_OPTION_UFACTOR] = constraints > 1 ? 5 : 1;
    ProcessGuard *guard = process_guard_begin();
    const int status =
        METIS_PartGraphRecursive(&vertices, &constraints, graph.first, graph.neighbour, costs, NULL,
                                 graph.weight, &part_count, NULL, NULL, options, &cut, parts);
    process_guard_end(guard);
    for (int element = 0; element < topology->element_count; element++)
        dealt->ranks[element] = (int)parts[element];
    free(parts);
    free(costs);
    free(graph.first);
    free(graph.neighbour);
    free(graph.weight);
    return status == METIS_OK;
}

static void move_element(Shares *dealt, int element, int new_rank)
{
    dealt->shares[dealt->ranks[element]] -= cost_of(dealt, element);
    dealt->shares[new_rank] += cost_of(dealt, element);
    dealt->ranks[element] = new_rank;
}

/* The share of an element's rank without it. */
static int64_t share_without(const Shares *dealt, int element)
{
    return dealt->shares[dealt->ranks[element]] - cost_of(dealt, element);
}

/* Hands elements across borders wherever that makes two shares more even. True if any moved. */
static bool diffuse(const Topology *topology, Shares *dealt)
{
    bool moved = false;
    for (int element = 0; element < topology->element_count; element++)
        for (int face = 0; face < 2 * topology->dim; face++) {
            const int other = topology->elements[element].neighbour[face].element;
            if (other >= 0 && dealt->shares[dealt->ranks[other]] < share_without(dealt, element)) {
                move_element(dealt, element, dealt->ranks[other]);
                moved = true;
            }
        }
    return moved;
}

/* Moves elements, border or no border, from ranks that keep `level` without them to ranks with
 * less, until one of the two kinds is gone. */
static void level_shares(Shares *dealt, int64_t level)
{
    int poor = 0;
    for (int element = 0; element < dealt->element_count; element++) {
        while (poor < dealt->rank_count && dealt->shares[poor] >= level)
            poor++;
        if (poor < dealt->rank_count && share_without(dealt, element) >= level)
            move_element(dealt, element, poor);
    }
}

static void balance(const Topology *topology, Shares *dealt)
{
    int64_t total = 0;
    dealt->shares = NEW_ARRAY(int64_t, dealt->rank_count);
    for (int element = 0; element < dealt->element_count; element++) {
        dealt->shares[dealt->ranks[element]] += cost_of(dealt, element);
        total += cost_of(dealt, element);
    }
    while (diffuse(topology, dealt))
        continue;
    /* A stray element costs messages, which half a per cent of imbalance does not repay. */
    const int64_t fair_share = (total + dealt->rank_count - 1) / dealt->rank_count;
    level_shares(dealt, fair_share + fair_share / 200);
    level_shares(dealt, 1);
    free(dealt->shares);
}

int *partition_elements(const Topology *topology, const int *costs, int rank_count, Error *error)
{
    const int count = topology->element_count;
    int *ranks = NEW_ARRAY(int, count);
    if (rank_count == 1 || count / rank_count < LEAST_SHARE_FOR_METIS) {
        const int64_t used = rank_count < count ? rank_count : count;
        for (int element = 0; element < count; element++)
            ranks[element] = (int)(element * used / count);
        return ranks;
    }
    Shares dealt = {count, rank_count, costs, ranks, NULL};
    if (!bisect_recursively(topology, &dealt)) {
        error_failure(error,
                      "METIS could not share %d elements among %d ranks; it may have run out of "
                      "memory, so try fewer ranks on each machine",
                      count, rank_count);
        free(ranks);
        return NULL;
    }
    balance(topology, &dealt);
    return ranks;
}
