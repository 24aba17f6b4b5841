/* METIS bisects the graph of shared faces recursively. Its balance is only approximate, and on
 * small or disconnected graphs it can leave a part empty, so the shares are then evened out. */
#include "mesh/partition.h"

#include <metis.h>

#include "base/memory.h"

/* With fewer elements per rank METIS runs out of vertices, and says so on standard output. */
enum { LEAST_SHARE_FOR_METIS = 4, SMALL_GRAPH = 20000 };

typedef struct {
    idx_t *first;     /* [element + 1] */
    idx_t *neighbour; /* [link] */
    idx_t *weight;    /* [link]: the number of faces shared */
} Graph;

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

static bool bisect_recursively(const Topology *topology, int rank_count, int *ranks)
{
    const Graph graph = graph_of(topology);
    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_UFACTOR] = 1;
    options[METIS_OPTION_NCUTS] = topology->element_count < SMALL_GRAPH ? 4 : 1;
    idx_t vertices = topology->element_count;
    idx_t constraints = 1;
    idx_t part_count = rank_count;
    idx_t cut = 0;
    idx_t *parts = NEW_ARRAY(idx_t, vertices);
    const int status =
        METIS_PartGraphRecursive(&vertices, &constraints, graph.first, graph.neighbour, NULL, NULL,
                                 graph.weight, &part_count, NULL, NULL, options, &cut, parts);
    for (int element = 0; element < topology->element_count; element++)
        ranks[element] = (int)parts[element];
    free(parts);
    free(graph.first);
    free(graph.neighbour);
    free(graph.weight);
    return status == METIS_OK;
}

static void move_element(int *rank, int new_rank, int *shares)
{
    shares[*rank]--;
    shares[new_rank]++;
    *rank = new_rank;
}

/* Hands elements across borders to ranks that have at least two fewer. True if any moved. */
static bool diffuse(const Topology *topology, int *ranks, int *shares)
{
    bool moved = false;
    for (int element = 0; element < topology->element_count; element++)
        for (int face = 0; face < 2 * topology->dim; face++) {
            const int other = topology->elements[element].neighbour[face].element;
            if (other >= 0 && shares[ranks[other]] + 1 < shares[ranks[element]]) {
                move_element(&ranks[element], ranks[other], shares);
                moved = true;
            }
        }
    return moved;
}

/* Moves elements, border or no border, from ranks with more than `level` to ranks with fewer,
 * until one of the two kinds is gone. */
static void level_shares(int element_count, int rank_count, int level, int *ranks, int *shares)
{
    int poor = 0;
    for (int element = 0; element < element_count; element++) {
        while (poor < rank_count && shares[poor] >= level)
            poor++;
        if (poor < rank_count && shares[ranks[element]] > level)
            move_element(&ranks[element], poor, shares);
    }
}

static void balance(const Topology *topology, int rank_count, int *ranks)
{
    const int count = topology->element_count;
    int *shares = NEW_ARRAY(int, rank_count);
    for (int element = 0; element < count; element++)
        shares[ranks[element]]++;
    while (diffuse(topology, ranks, shares))
        continue;
    /* A stray element costs messages, which half a per cent of imbalance does not repay. */
    const int fair_share = (count + rank_count - 1) / rank_count;
    level_shares(count, rank_count, fair_share + fair_share / 200, ranks, shares);
    level_shares(count, rank_count, 1, ranks, shares);
    free(shares);
}

int *partition_elements(const Topology *topology, int rank_count, Error *error)
{
    const int count = topology->element_count;
    int *ranks = NEW_ARRAY(int, count);
    if (rank_count == 1 || count / rank_count < LEAST_SHARE_FOR_METIS) {
        const int64_t used = rank_count < count ? rank_count : count;
        for (int element = 0; element < count; element++)
            ranks[element] = (int)(element * used / count);
        return ranks;
    }
    if (!bisect_recursively(topology, rank_count, ranks)) {
        error_failure(error,
                      "METIS could not share %d elements among %d ranks; it may have run out of "
                      "memory, so try fewer ranks on each machine",
                      count, rank_count);
        free(ranks);
        return NULL;
    }
    balance(topology, rank_count, ranks);
    return ranks;
}
