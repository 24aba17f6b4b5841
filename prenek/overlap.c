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

static Bounds bounds_of(const Cell *cell)
{
    Bounds bounds = {cell_corner(cell, 0), cell_corner(cell, 0)};
    const int edges = cell_is_curved(cell) ? MAX_EDGES : 0, corners = 1 << cell->dim;
    for (int k = 1; k < corners + edges; k++) {
        if (k >= corners && !cell_has_edge(cell, k - corners))
            continue;
        const Vector point =
            k < corners ? cell_corner(cell, k) : cell_edge_point(cell, k - corners, 0.5);
        for (int d = 0; d < 3; d++) {
            bounds.low.x[d] = point.x[d] < bounds.low.x[d] ? point.x[d] : bounds.low.x[d];
            bounds.high.x[d] = point.x[d] > bounds.high.x[d] ? point.x[d] : bounds.high.x[d];
        }
    }
    return bounds;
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
    if (one == other || !intersect(a->dim, own, theirs, &common))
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
