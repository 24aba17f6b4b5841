/* Where elements that are not inverted overlap, either two pieces of the boundary cross, or a whole
 * part of the mesh lies within another. So only the cells at the boundary are compared, and one
 * cell of each part is looked for in the rest. */
#include "prenek/overlap.h"

#include "base/disjoint_sets.h"
#include "mesh/place.h"

/* In reference coordinates. A shallower overlap is one of sides that do not match. */
static const double DEPTH = 2e-3;

enum { FEW = 16, MOST_PARTS = 64 };

typedef struct {
    Vector low, high;
} Bounds;

/* Its corners, and if it is curved the middles of its edges. */
typedef struct {
    int count;
    Vector points[MAX_CORNERS + MAX_EDGES];
} Hull;

static Hull hull_of(const Cell *cell)
{
    const bool curved = cell_is_curved(cell);
    Hull hull;
    hull.count = 0;
    for (int c = 0; c < 1 << cell->dim; c++)
        hull.points[hull.count++] = cell_corner(cell, c);
    for (int edge = 0; edge < MAX_EDGES; edge++)
        if (curved && cell_has_edge(cell, edge))
            hull.points[hull.count++] = cell_edge_point(cell, edge, 0.5);
    return hull;
}

static void find_span(const Hull *hull, Vector axis, double *low, double *high)
{
    *low = *high = vector_dot(hull->points[0], axis);
    for (int k = 1; k < hull->count; k++) {
        const double along = vector_dot(hull->points[k], axis);
        *low = along < *low ? along : *low;
        *high = along > *high ? along : *high;
    }
}

static Bounds bounds_of(const Cell *cell)
{
    const Hull hull = hull_of(cell);
    Bounds bounds;
    for (int d = 0; d < 3; d++)
        find_span(&hull, (Vector){{d == 0, d == 1, d == 2}}, &bounds.low.x[d], &bounds.high.x[d]);
    return bounds;
}

/* By a plane across the line between their centres, or along a face of either. This settles most
 * pairs of an unstructured mesh, far more cheaply than locating points would. */
static bool are_separated(const Cell *a, const Cell *b)
{
    const Hull hulls[] = {hull_of(a), hull_of(b)};
    for (int k = -1; k < 4 * a->dim; k++) {
        const Vector axis = k < 0 ? vector_minus(cell_centre(a), cell_centre(b))
                                  : cell_face_normal(k % 2 ? a : b, k / 2);
        double low[2], high[2];
        for (int i = 0; i < 2; i++)
            find_span(&hulls[i], axis, &low[i], &high[i]);
        if (fmin(high[0], high[1]) - fmax(low[0], low[1]) <
            DEPTH * fmin(high[0] - low[0], high[1] - low[1]))
            return true;
    }
    return false;
}

/* False if they have no volume in common. */
static bool intersect(int dim, const Bounds *a, const Bounds *b, Bounds *common)
{
    *common = *a;
    for (int d = 0; d < dim; d++) {
        common->low.x[d] = fmax(a->low.x[d], b->low.x[d]);
        common->high.x[d] = fmin(a->high.x[d], b->high.x[d]);
        if (common->high.x[d] - common->low.x[d] <=
            DEPTH * fmin(a->high.x[d] - a->low.x[d], b->high.x[d] - b->low.x[d]))
            return false;
    }
    return true;
}

static bool holds(const Cell *cell, const Bounds *bounds, Vector point)
{
    Vector at;
    for (int d = 0; d < cell->dim; d++)
        if (point.x[d] <= bounds->low.x[d] || point.x[d] >= bounds->high.x[d])
            return false;
    bool inside = cell_locate(cell, point, &at);
    for (int d = 0; inside && d < cell->dim; d++)
        inside = fabs(at.x[d] - 0.5) < 0.5 - DEPTH / 4;
    return inside;
}

/* Tries its centre, and a point just within each corner. */
static bool reaches_into(const Cell *cell, const Cell *other, const Bounds *common, Vector *point)
{
    const Vector centre = reference_centre(cell->dim);
    for (int c = -1; c < 1 << cell->dim; c++) {
        *point = cell_point(cell, c < 0 ? centre : point_between(reference_corner(c), centre, 0.1));
        if (holds(other, common, *point))
            return true;
    }
    return false;
}

static bool overlaps(const Cells *cells, int one, const Bounds *own, int other,
                     const Bounds *theirs, Overlap *overlap)
{
    const Cell *a = &cells->items[one], *b = &cells->items[other];
    Bounds common;
    if (one == other || !intersect(a->dim, own, theirs, &common) || are_separated(a, b))
        return false;
    *overlap = (Overlap){{one < other ? one : other, one < other ? other : one},
                         point_between(common.low, common.high, 0.5)};
    return (holds(a, &common, overlap->point) && holds(b, &common, overlap->point)) ||
           reaches_into(a, b, &common, &overlap->point) ||
           reaches_into(b, a, &common, &overlap->point);
}

/* Among the cells before `end`, but for those of its own part if `parts` is given. */
static bool seek_overlap(const Cells *cells, int cell, int end, const int *parts, Overlap *overlap)
{
    const Bounds own = bounds_of(&cells->items[cell]);
    const Wanted near = {.low = own.low, .high = own.high};
    for (int k = 0; cells_seek(cells, &near, &k) && k < end; k++) {
        if (parts && parts[k] == parts[cell])
            continue;
        const Bounds theirs = bounds_of(&cells->items[k]);
        if (overlaps(cells, cell, &own, k, &theirs, overlap))
            return true;
    }
    return false;
}

/* A new array [cell]. Cells of one part hang together by faces; old and new ones are never one. */
static int *find_parts(const Links *links, int first, int *count)
{
    const int cells = links->cells->count;
    int *parts = sets_create(cells);
    for (int k = 0; k < cells * MAX_FACES; k++) {
        const Link *link = links_at(links, links_numbered_face(k));
        if (link->shared && (k / MAX_FACES < first) == (link->across.element < first))
            sets_join(parts, k / MAX_FACES, link->across.element);
    }
    *count = sets_number(parts, cells);
    return parts;
}

static bool share_vertex(const Links *links, int a, int b)
{
    const int dim = links->cells->items->dim;
    for (int k = 0; k < 1 << 2 * dim; k++)
        if (links->vertices[(a << dim) + (k >> dim)] ==
            links->vertices[(b << dim) + k % (1 << dim)])
            return true;
    return false;
}

static bool boundaries_cross(const Links *links, int first, const int *parts, Overlap *overlap)
{
    const Cells *cells = links->cells;
    Bounds *bounds = NEW_ARRAY(Bounds, cells->count);
    int *compared = NEW_ARRAY(int, cells->count); /* with which cell, from 1; 0 within the mesh */
    for (int k = 0; k < links->outer.count; k++) {
        const int cell = links->outer.items[k].number / MAX_FACES;
        bounds[cell] = compared[cell] ? bounds[cell] : bounds_of(&cells->items[cell]);
        compared[cell] = cell + 1;
    }
    bool found = false;
    for (int k = 0; k < cells->count && !found; k++) {
        if (!compared[k])
            continue;
        const Vector centre = cell_centre(&cells->items[k]);
        const double reach = cell_size(&cells->items[k]);
        for (const IndexedPoint *near = NULL;
             !found && (near = point_index_next(&links->outer, centre, reach, near));) {
            const int other = near->number / MAX_FACES;
            if (compared[other] == k + 1 || (first > 0 && (k < first) == (other < first)))
                continue;
            compared[other] = k + 1;
            found = !(parts[k] == parts[other] && share_vertex(links, k, other)) &&
                    overlaps(cells, k, &bounds[k], other, &bounds[other], overlap);
        }
    }
    free(compared);
    free(bounds);
    return found;
}

static bool part_is_enclosed(const Cells *cells, int first, const int *parts, Overlap *overlap)
{
    for (int k = 0, next = 0; k < cells->count && next < MOST_PARTS; k++) {
        if (parts[k] != next)
            continue;
        next++;
        if (seek_overlap(cells, k, first > 0 && k >= first ? first : cells->count, parts,
                         overlap) &&
            overlap->cells[1] >= first)
            return true;
    }
    return false;
}

bool overlap_find(Links *links, int first, Overlap *overlap)
{
    const Cells *cells = links->cells;
    if (first >= cells->count)
        return false;
    if (cells->count - first <= first / FEW + (first > 0 ? FEW : 0)) {
        for (int k = first; k < cells->count; k++)
            if (seek_overlap(cells, k, first, NULL, overlap))
                return true;
        return false;
    }
    int count = 0;
    int *parts = find_parts(links_update(links), first, &count);
    const bool found = boundaries_cross(links, first, parts, overlap) ||
                       (count > 1 && part_is_enclosed(cells, first, parts, overlap));
    free(parts);
    return found;
}

Phrase overlap_in_words(const Cells *cells, const Overlap *overlap)
{
    return phrase_format("elements that overlap, such as %d and %d at %s", overlap->cells[0] + 1,
                         overlap->cells[1] + 1,
                         place_of_point(cells->items->dim, overlap->point.x).text);
}
