#include "prenek/cell_tree.h"

#include <limits.h>

#include "base/memory.h"
#include "base/text.h"

enum { LEAF_CELLS = 4, NAME_WORDS = 8, NAME_BITS = 64 * NAME_WORDS };

typedef struct {
    Vector low, high;
    uint64_t names[NAME_WORDS];
    bool periodic, current;
} Node;

/* Node 1 is the root, node k has the children 2k and 2k + 1, and the leaves come last. */
struct CellTree {
    int leaf_count; /* a power of two, or 0 before the first search */
    Node *nodes;    /* [2 leaf_count] */
};

typedef struct {
    const CellTree *tree;
    const Cell *cells;
    int count, first;
    const Wanted *wanted;
    unsigned name_bit;
} Search;

Wanted wanted_near(Vector point, double reach)
{
    const Vector diagonal = {{1, 1, 1}};
    return (Wanted){.low = vector_step(point, -reach, diagonal),
                    .high = vector_step(point, reach, diagonal)};
}

CellTree *cell_tree_create(void)
{
    return NEW(CellTree);
}

void cell_tree_destroy(CellTree *tree)
{
    if (tree)
        free(tree->nodes);
    free(tree);
}

void cell_tree_touch(CellTree *tree, int index)
{
    if (index / LEAF_CELLS >= tree->leaf_count)
        return; /* the next search makes a larger tree */
    for (int k = tree->leaf_count + index / LEAF_CELLS; k > 0 && tree->nodes[k].current; k /= 2)
        tree->nodes[k].current = false;
}

static unsigned name_bit(const char *name)
{
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (; *name; name++)
        hash = (hash ^ (unsigned char)text_upper(*name)) * 16777619U;
    return (hash >> 16) % NAME_BITS;
}

/* The margin holds what counts as the same corner, and the bulge of a curved side. */
static void take_in(Node *node, const Cell *cell)
{
    Vector low = cell_corner(cell, 0), high = low;
    double edge = 0;
    for (int c = 0; c < 1 << cell->dim; c++) {
        edge = fmax(edge, cell_shortest_edge(cell, c));
        for (int axis = 0; axis < 3; axis++) {
            low.x[axis] = fmin(low.x[axis], cell->element.corner[c][axis]);
            high.x[axis] = fmax(high.x[axis], cell->element.corner[c][axis]);
        }
    }
    const double reach = cell_is_curved(cell) ? 2 * cell_size(cell) : 0.02 * edge;
    for (int axis = 0; axis < 3; axis++) {
        const double margin =
            axis < cell->dim ? reach + 0.02 * (high.x[axis] - low.x[axis]) : INFINITY;
        node->low.x[axis] = fmin(node->low.x[axis], low.x[axis] - margin);
        node->high.x[axis] = fmax(node->high.x[axis], high.x[axis] + margin);
    }
    for (int face = 0; face < MAX_FACES; face++) {
        const Patch *patch = cell->patch[face];
        node->periodic |= patch && patch->period;
        if (patch && patch->name) {
            const unsigned bit = name_bit(patch->name);
            node->names[bit / 64] |= (uint64_t)1 << bit % 64;
        }
    }
}

static void join(Node *node, const Node *child)
{
    for (int axis = 0; axis < 3; axis++) {
        node->low.x[axis] = fmin(node->low.x[axis], child->low.x[axis]);
        node->high.x[axis] = fmax(node->high.x[axis], child->high.x[axis]);
    }
    for (int k = 0; k < NAME_WORDS; k++)
        node->names[k] |= child->names[k];
    node->periodic |= child->periodic;
}

static const Node *refreshed(const Search *search, int index)
{
    Node *node = &search->tree->nodes[index];
    if (node->current)
        return node;
    *node = (Node){.low = {{INFINITY, INFINITY, INFINITY}},
                   .high = {{-INFINITY, -INFINITY, -INFINITY}},
                   .current = true};
    const int leaf = index - search->tree->leaf_count;
    for (int k = 0; leaf < 0 && k < 2; k++)
        join(node, refreshed(search, 2 * index + k));
    for (int k = 0; leaf >= 0 && k < LEAF_CELLS && leaf * LEAF_CELLS + k < search->count; k++)
        take_in(node, &search->cells[leaf * LEAF_CELLS + k]);
    return node;
}

static bool may_hold(const Search *search, const Node *node)
{
    const Wanted *wanted = search->wanted;
    if ((wanted->periodic && !node->periodic) ||
        (wanted->name && !(node->names[search->name_bit / 64] >> search->name_bit % 64 & 1)))
        return false;
    for (int axis = 0; axis < 3; axis++)
        if (node->low.x[axis] > wanted->high.x[axis] || node->high.x[axis] < wanted->low.x[axis])
            return false;
    return true;
}

/* The node has the cells from `start` to before `end`. */
static int descend(const Search *search, int index, int start, int end)
{
    if (end <= search->first || !may_hold(search, refreshed(search, index)))
        return INT_MAX;
    if (end - start == LEAF_CELLS)
        return start > search->first ? start : search->first;
    const int middle = start + (end - start) / 2, found = descend(search, 2 * index, start, middle);
    return found < INT_MAX ? found : descend(search, 2 * index + 1, middle, end);
}

int cell_tree_next(CellTree *tree, const Cell *cells, int count, const Wanted *wanted, int first)
{
    if (first >= count || first % LEAF_CELLS != 0)
        return first;
    if (tree->leaf_count * LEAF_CELLS < count) {
        for (tree->leaf_count = 1; tree->leaf_count * LEAF_CELLS < count;)
            tree->leaf_count *= 2;
        free(tree->nodes);
        tree->nodes = NEW_ARRAY(Node, 2 * tree->leaf_count);
    }
    const Search search = {tree,  cells,  count,
                           first, wanted, wanted->name ? name_bit(wanted->name) : 0};
    return descend(&search, 1, 0, tree->leaf_count * LEAF_CELLS);
}
