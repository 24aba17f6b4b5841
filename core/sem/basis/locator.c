/* A tree of bounding boxes names the candidates; Newton's method, kept within the reference
 * element, inverts each one's map from its nearest node. */
#include "sem/basis/locator.h"

#include <math.h>

#include "base/memory.h"
#include "sem/basis/element.h"

#define MARGIN 0.1 /* of a box, for what bulges between the nodes */
#define INSIDE 1e-12

enum { NEWTON_LIMIT = 30, TREE_DEPTH = 64 };

typedef struct {
    double low[3], high[3], key;
    int element;
} Box;

struct Locator {
    int dim, count, points;
    Rule rule;
    ElementPositions positions;
    void *context;
    /* The tree is implicit: a range of leaves splits at its middle, and keeps its box there. */
    Box *leaves, *branches;
    double *widths; /* [element], of its box */
};

static void enclose(Box *box, const Box *other)
{
    for (int c = 0; c < 3; c++) {
        box->low[c] = other->low[c] < box->low[c] ? other->low[c] : box->low[c];
        box->high[c] = other->high[c] > box->high[c] ? other->high[c] : box->high[c];
    }
}

static int widest_axis(const Box *box)
{
    int widest = 0;
    for (int c = 1; c < 3; c++)
        if (box->high[c] - box->low[c] > box->high[widest] - box->low[widest])
            widest = c;
    return widest;
}

static double width_of(const Box *box)
{
    return box->high[widest_axis(box)] - box->low[widest_axis(box)];
}

static Box element_box(const Locator *locator, int element)
{
    const double *x = locator->positions(locator->context, element);
    Box box = {.element = element};
    for (int c = 0; c < locator->dim; c++, x += locator->points) {
        box.low[c] = box.high[c] = x[0];
        for (int p = 1; p < locator->points; p++) {
            box.low[c] = x[p] < box.low[c] ? x[p] : box.low[c];
            box.high[c] = x[p] > box.high[c] ? x[p] : box.high[c];
        }
    }
    const double slack = LOCATION_SLACK * width_of(&box);
    for (int c = 0; c < locator->dim; c++) {
        const double margin = MARGIN * (box.high[c] - box.low[c]) + slack;
        box.low[c] -= margin;
        box.high[c] += margin;
    }
    return box;
}

static int by_key(const void *left, const void *right)
{
    const Box *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->element - b->element;
}

static void build(Locator *locator, int first, int end)
{
    if (end - first < 2)
        return;
    const int middle = (first + end) / 2;
    Box *leaves = locator->leaves, all = leaves[first];
    for (int k = first + 1; k < end; k++)
        enclose(&all, &leaves[k]);
    const int axis = widest_axis(&all);
    for (int k = first; k < end; k++)
        leaves[k].key = leaves[k].low[axis] + leaves[k].high[axis];
    qsort(leaves + first, (size_t)(end - first), sizeof *leaves, by_key);
    locator->branches[middle] = all;
    build(locator, first, middle);
    build(locator, middle, end);
}

Locator *locator_create(int dim, const Rule *rule, int count, ElementPositions positions,
                        void *context)
{
    Locator *locator = NEW(Locator);
    *locator = (Locator){dim,
                         count,
                         integer_power(rule->n, dim),
                         *rule,
                         positions,
                         context,
                         NEW_ARRAY(Box, count),
                         NEW_ARRAY(Box, count),
                         NEW_ARRAY(double, count)};
    for (int element = 0; element < count; element++) {
        locator->leaves[element] = element_box(locator, element);
        locator->widths[element] = width_of(&locator->leaves[element]);
    }
    build(locator, 0, count);
    return locator;
}

void locator_destroy(Locator *locator)
{
    if (!locator)
        return;
    free(locator->leaves);
    free(locator->branches);
    free(locator->widths);
    free(locator);
}

static void start_at_nearest_node(const Locator *locator, const double *nodes, const double x[3],
                                  double r[3])
{
    int nearest = 0;
    double shortest = INFINITY;
    for (int p = 0; p < locator->points; p++) {
        double square = 0;
        for (int c = 0; c < locator->dim; c++) {
            const double gap = nodes[c * locator->points + p] - x[c];
            square += gap * gap;
        }
        if (square < shortest) {
            shortest = square;
            nearest = p;
        }
    }
    for (int d = 0; d < locator->dim; d++, nearest /= locator->rule.n)
        r[d] = locator->rule.points[nearest % locator->rule.n];
}

static double determinant(double m[3][3])
{
    double sum = 0;
    for (int k = 0; k < 3; k++)
        sum += m[0][k] *
               (m[1][(k + 1) % 3] * m[2][(k + 2) % 3] - m[1][(k + 2) % 3] * m[2][(k + 1) % 3]);
    return sum;
}

/* Moves r by one step, found by Cramer's rule. Returns the length of the move, and sets the
 * distance from x before it. */
static double newton_step(const Locator *locator, const double *nodes, const double x[3],
                          double r[3], double *distance)
{
    const int dim = locator->dim;
    double tangent[3][3] = {[2][2] = 1}, gap[3] = {0}, moved = 0;
    PointBasis basis;
    point_basis_set(&basis, dim, &locator->rule, r);
    for (int c = 0; c < dim; c++) {
        gap[c] = x[c] - point_basis_apply(&basis, VALUE_ITSELF, nodes + c * locator->points, 1);
        for (int d = 0; d < dim; d++)
            tangent[d][c] = point_basis_apply(&basis, d, nodes + c * locator->points, 1);
    }
    *distance = sqrt(gap[0] * gap[0] + gap[1] * gap[1] + gap[2] * gap[2]);
    for (int d = 0; d < dim; d++) {
        double replaced[3][3];
        for (int k = 0; k < 9; k++)
            replaced[k / 3][k % 3] = k / 3 == d ? gap[k % 3] : tangent[k / 3][k % 3];
        const double next = fmax(-1, fmin(1, r[d] + determinant(replaced) / determinant(tangent)));
        moved += fabs(next - r[d]);
        r[d] = next;
    }
    return moved;
}

Location locator_follow(const Locator *locator, Location location, const double x[3])
{
    const double *nodes = locator->positions(locator->context, location.element);
    for (int step = 0; step < NEWTON_LIMIT; step++)
        if (newton_step(locator, nodes, x, location.r, &location.miss) < INSIDE)
            break;
    location.miss /= locator->widths[location.element];
    return location;
}

static Location invert(const Locator *locator, const Box *leaf, const double x[3])
{
    Location location = {.element = leaf->element};
    start_at_nearest_node(locator, locator->positions(locator->context, leaf->element), x,
                          location.r);
    return locator_follow(locator, location, x);
}

static bool holds(const Box *box, int dim, const double x[3])
{
    for (int c = 0; c < dim; c++)
        if (!(x[c] >= box->low[c] && x[c] <= box->high[c]))
            return false;
    return true;
}

Location locator_find(const Locator *locator, const double x[3])
{
    Location best = {.element = -1, .miss = INFINITY};
    int ranges[TREE_DEPTH][2] = {{0, locator->count}}, depth = locator->count > 0;
    while (depth > 0 && best.miss > INSIDE) {
        depth--;
        const int first = ranges[depth][0], end = ranges[depth][1], middle = (first + end) / 2;
        const bool leaf = end - first == 1;
        if (!holds(leaf ? &locator->leaves[first] : &locator->branches[middle], locator->dim, x))
            continue;
        if (leaf) {
            const Location found = invert(locator, &locator->leaves[first], x);
            best = found.miss < best.miss ? found : best;
            continue;
        }
        ranges[depth++][0] = middle;
        ranges[depth][0] = first;
        ranges[depth++][1] = middle;
    }
    return best;
}
