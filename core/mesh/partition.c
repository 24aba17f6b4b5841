/* METIS bisects the graph of shared faces recursively. Its balance is only approximate, and on
 * small or disconnected graphs it can leave a part empty, so the loads are then evened out. */
#include "mesh/partition.h"

#include <metis.h>

#include "base/memory.h"
#include "base/process_guard.h"

/* With fewer elements per rank METIS runs out of vertices, and says so on standard output. */
enum { LEAST_SHARE_FOR_METIS = 4, SMALL_GRAPH = 20000, LARGE_PART = 400 };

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
    int64_t *loads;   /* [rank] of the costs */
} Partition;

static int cost_of(const Partition *partition, int element)
{
    return partition->costs ? partition->costs[element] : 1;
}

static bool has_large_parts(const Partition *partition)
{
    return partition->element_count / partition->rank_count >= LARGE_PART;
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
 * the minimum are each balanced, if the parts are large enough to bear the longer borders. Returns
 * METIS's weights, [element][constraint]. */
static idx_t *constraints_of(const Partition *partition, idx_t *constraint_count)
{
    const int count = partition->element_count;
    int min_cost = cost_of(partition, 0), dearer = 0;
    for (int element = 0; element < count; element++)
        min_cost = cost_of(partition, element) < min_cost ? cost_of(partition, element) : min_cost;
    for (int element = 0; element < count; element++)
        dearer += cost_of(partition, element) > min_cost;
    const bool apart =
        has_large_parts(partition) && dearer > count / 10 && dearer < count - count / 10;
    *constraint_count = apart ? 2 : 1;
    idx_t *weights = NEW_ARRAY(idx_t, (size_t)count * 2), *next = weights;
    for (int element = 0; element < count; element++) {
        if (apart)
            *next++ = 1;
        *next++ = cost_of(partition, element) - (apart ? min_cost : 0);
    }
    return weights;
}

static bool bisect_recursively(const Topology *topology, const Partition *partition)
{
    const Graph graph = graph_of(topology);
    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    /* The best of several cuts pays only where borders are much of a part. */
    options[METIS_OPTION_NCUTS] =
        topology->element_count < SMALL_GRAPH && !has_large_parts(partition) ? 4 : 1;
    idx_t vertices = topology->element_count;
    idx_t constraints = 1;
    idx_t part_count = partition->rank_count;
    idx_t cut = 0;
    idx_t *parts = NEW_ARRAY(idx_t, vertices), *costs = constraints_of(partition, &constraints);
    options[METIS_OPTION_UFACTOR] = constraints > 1 ? 5 : 1;
    ProcessGuard *guard = process_guard_begin();
    const int status =
        METIS_PartGraphRecursive(&vertices, &constraints, graph.first, graph.neighbour, costs, NULL,
                                 graph.weight, &part_count, NULL, NULL, options, &cut, parts);
    process_guard_end(guard);
    for (int element = 0; element < topology->element_count; element++)
        partition->ranks[element] = (int)parts[element];
    free(parts);
    free(costs);
    free(graph.first);
    free(graph.neighbour);
    free(graph.weight);
    return status == METIS_OK;
}

static void move_element(Partition *partition, int element, int new_rank)
{
    partition->loads[partition->ranks[element]] -= cost_of(partition, element);
    partition->loads[new_rank] += cost_of(partition, element);
    partition->ranks[element] = new_rank;
}

/* The load of an element's rank without it. */
static int64_t load_without(const Partition *partition, int element)
{
    return partition->loads[partition->ranks[element]] - cost_of(partition, element);
}

/* Hands elements across borders wherever that makes two loads more even. True if any moved. */
static bool diffuse(const Topology *topology, Partition *partition)
{
    bool moved = false;
    for (int element = 0; element < topology->element_count; element++)
        for (int face = 0; face < 2 * topology->dim; face++) {
            const int other = topology->elements[element].neighbour[face].element;
            if (other >= 0 &&
                partition->loads[partition->ranks[other]] < load_without(partition, element)) {
                move_element(partition, element, partition->ranks[other]);
                moved = true;
            }
        }
    return moved;
}

/* Moves elements, border or no border, from ranks that keep `level` without them to ranks with
 * less, until one of the two kinds is gone. */
static void level_loads(Partition *partition, int64_t level)
{
    int poor = 0;
    for (int element = 0; element < partition->element_count; element++) {
        while (poor < partition->rank_count && partition->loads[poor] >= level)
            poor++;
        if (poor < partition->rank_count && load_without(partition, element) >= level)
            move_element(partition, element, poor);
    }
}

static void balance(const Topology *topology, Partition *partition)
{
    int64_t total = 0;
    partition->loads = NEW_ARRAY(int64_t, partition->rank_count);
    for (int element = 0; element < partition->element_count; element++) {
        partition->loads[partition->ranks[element]] += cost_of(partition, element);
        total += cost_of(partition, element);
    }
    while (diffuse(topology, partition))
        continue;
    /* A stray element costs messages, which half a per cent of imbalance does not repay. */
    const int64_t fair_load = (total + partition->rank_count - 1) / partition->rank_count;
    level_loads(partition, fair_load + fair_load / 200);
    level_loads(partition, 1);
    free(partition->loads);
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
    Partition partition = {count, rank_count, costs, ranks, NULL};
    if (!bisect_recursively(topology, &partition)) {
        error_failure(error,
                      "METIS could not share %d elements among %d ranks; it may have run out of "
                      "memory, so try fewer ranks on each machine",
                      count, rank_count);
        free(ranks);
        return NULL;
    }
    balance(topology, &partition);
    return ranks;
}
