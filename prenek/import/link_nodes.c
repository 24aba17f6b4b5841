#include "prenek/import/link_nodes.h"

#include "prenek/point_index.h"

/* The corners of an entity's pieces, each once. */
typedef struct {
    PointIndex nodes;
    Vector centre;
} Cloud;

/* `pieces` are sorted by entity. marks[node] holds a `mark` that no earlier call had. */
static Cloud cloud_of(const Soup *soup, const KeyedList *pieces, int entity, int *marks, int mark)
{
    size_t low = 0;
    for (size_t high = pieces->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (pieces->items[middle].key < entity)
            low = middle + 1;
        else
            high = middle;
    }
    Cloud cloud = {0};
    for (; low < pieces->count && pieces->items[low].key == entity; low++) {
        int corners[MAX_CORNERS];
        const int count = piece_corners(soup, &soup->pieces[pieces->items[low].value], corners);
        for (const int *node = corners; node < corners + count; marks[*node++] = mark)
            if (marks[*node] != mark) {
                point_index_add(&cloud.nodes, soup->nodes[*node], *node);
                cloud.centre =
                    point_between(cloud.centre, soup->nodes[*node], 1.0 / cloud.nodes.count);
            }
    }
    point_index_sort(&cloud.nodes);
    return cloud;
}

/* The nearest, since thin layers may put several within the tolerance; or -1. */
static int nearest_node(const PointIndex *nodes, Vector point, double tolerance)
{
    const IndexedPoint *best = NULL;
    for (const IndexedPoint *near = NULL; (near = point_index_next(nodes, point, tolerance, near));)
        if (!best || vector_distance(near->point, point) < vector_distance(best->point, point))
            best = near;
    return best ? best->number : -1;
}

static void match(PeriodicLink *link, const Cloud *master, const Cloud *copy, double tolerance)
{
    Affine motion = link->has_motion ? link->motion : affine_translation((Vector){{0}});
    motion.shift = vector_step(motion.shift, 1,
                               vector_minus(copy->centre, affine_apply(&motion, master->centre)));
    const int count = master->nodes.count;
    int(*pairs)[2] = memory_zeroed((size_t)count, sizeof *pairs);
    bool matched = true;
    for (int k = 0; matched && k < count; k++) {
        const IndexedPoint *node = &master->nodes.items[k];
        pairs[k][0] = node->number;
        pairs[k][1] = nearest_node(&copy->nodes, affine_apply(&motion, node->point), tolerance);
        matched = pairs[k][1] >= 0;
    }
    free(matched ? link->pairs : pairs);
    if (matched) {
        link->pairs = pairs;
        link->count = count;
    }
}

void link_nodes_complete(Soup *soup, double tolerance)
{
    KeyedList pieces = {0};
    for (int k = 0; k < soup->piece_count; k++)
        if (piece_dim(&soup->pieces[k]) == soup->dim - 1 && soup->pieces[k].entity > 0)
            keyed_add(&pieces, soup->pieces[k].entity, k);
    keyed_sort(&pieces);
    int *marks = NEW_ARRAY(int, soup->node_count);
    for (int k = 0; k < soup->link_count; k++) {
        PeriodicLink *link = &soup->links[k];
        if (link->dim != soup->dim - 1)
            continue;
        const Cloud master = cloud_of(soup, &pieces, link->master, marks, 2 * k + 1);
        const Cloud copy = cloud_of(soup, &pieces, link->copy, marks, 2 * k + 2);
        if (link->count < master.nodes.count && master.nodes.count == copy.nodes.count)
            match(link, &master, &copy, tolerance);
        free(master.nodes.items);
        free(copy.nodes.items);
    }
    free(marks);
    free(pieces.items);
}
