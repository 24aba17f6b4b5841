/* Corners with identical coordinates are merged by hashing, which leaves few points. Each of those
 * then looks for near misses in a box of its own, in a k-d tree. The box allows for rounding in
 * each coordinate and for a small fraction of the distance to the element's next corner, so neither
 * the scale nor the grading of a mesh matters. */
#include "mesh/vertices.h"

#include "base/disjoint_sets.h"
#include "base/memory.h"
#include "mesh/numbering.h"
#include "mesh/place.h"
#include "mesh/reference.h"

static const double GAP_SHARE = 1e-2;        /* of the distance to the next corner: always closed */
static const double SHIFT_LIMIT = 0.2;       /* of the way to another corner: never exceeded */
static const double COORDINATE_LIMIT = 1e50; /* so that products of lengths stay finite */
enum { LEAF_SIZE = 8 };

typedef struct {
    Vector position;
    int number;
    int element, corner; /* of the corners here, the one nearest to another of its element */
    int split_axis;      /* where the point is a node of the tree */
} Point;

/* The tree is implicit: the middle point of a range splits it into the two halves around it. */
typedef struct {
    int begin, end;
} Range;

enum { TREE_DEPTH = 64 };

static int middle_of(Range range)
{
    return range.begin + (range.end - range.begin) / 2;
}

bool vertices_shift_is_small(const Mesh *mesh, int element, int corner, Vector shift)
{
    const Vector here = corner_position(mesh, element, corner);
    for (int other = 0; other < 1 << mesh->dim; other++) {
        const Vector way = vector_minus(corner_position(mesh, element, other), here);
        if (fabs(vector_dot(shift, way)) > SHIFT_LIMIT * vector_dot(way, way))
            return false;
    }
    return true;
}

/* The squared distance to the nearest other corner of the element. */
static double clearance_squared(const Mesh *mesh, int element, int corner)
{
    const Vector here = corner_position(mesh, element, corner);
    double minimum = INFINITY;
    for (int other = 0; other < 1 << mesh->dim; other++) {
        const Vector way = vector_minus(corner_position(mesh, element, other), here);
        if (other != corner && vector_dot(way, way) < minimum)
            minimum = vector_dot(way, way);
    }
    return minimum;
}

/* The half-widths of the box in which a point looks for its copies. */
static Vector reach_of(const Mesh *mesh, const Point *point)
{
    const double gap = GAP_SHARE * sqrt(clearance_squared(mesh, point->element, point->corner));
    Vector reach = {{0}};
    for (int axis = 0; axis < mesh->dim; axis++) {
        const double here = point->position.x[axis];
        double extent = 0;
        for (int other = 0; other < 1 << mesh->dim; other++) {
            const double apart = fabs(mesh->elements[point->element].corner[other][axis] - here);
            extent = apart > extent ? apart : extent;
        }
        reach.x[axis] = fmin(gap + COORDINATE_NOISE * fabs(here), SHIFT_LIMIT * extent);
    }
    return reach;
}

static int widest_axis(const Point *points, Range range)
{
    Vector low = points[range.begin].position;
    Vector high = low;
    for (int k = range.begin; k < range.end; k++)
        for (int axis = 0; axis < 3; axis++) {
            const double x = points[k].position.x[axis];
            low.x[axis] = x < low.x[axis] ? x : low.x[axis];
            high.x[axis] = x > high.x[axis] ? x : high.x[axis];
        }
    const Vector width = vector_minus(high, low);
    const int wider = width.x[1] > width.x[0];
    return width.x[2] > width.x[wider] ? 2 : wider;
}

/* Hoare's selection: no point before the middle exceeds it along `axis`, and none after is less.
 * Pivots are scattered, as the regular order of a mesh's points defeats any fixed choice. */
static void select_middle(Point *points, Range range, int axis)
{
    const int middle = middle_of(range);
    int low = range.begin;
    int high = range.end - 1;
    for (unsigned round = 1; low < high; round++) {
        const unsigned scatter = (round + (unsigned)high) * 2654435761U;
        const double pivot = points[low + (int)(scatter % (unsigned)(high - low))].position.x[axis];
        int i = low;
        int j = high;
        while (i <= j) {
            while (points[i].position.x[axis] < pivot)
                i++;
            while (points[j].position.x[axis] > pivot)
                j--;
            if (i <= j) {
                const Point kept = points[i];
                points[i++] = points[j];
                points[j--] = kept;
            }
        }
        low = j < middle ? i : low;
        high = middle < i ? j : high;
    }
}

static void build_tree(Point *points, int count)
{
    Range pending[TREE_DEPTH] = {{0, count}};
    for (int depth = 1; depth > 0;) {
        const Range range = pending[--depth];
        if (range.end - range.begin <= LEAF_SIZE)
            continue;
        const int axis = widest_axis(points, range);
        const int middle = middle_of(range);
        select_middle(points, range, axis);
        points[middle].split_axis = axis;
        pending[depth++] = (Range){range.begin, middle};
        pending[depth++] = (Range){middle + 1, range.end};
    }
}

static bool is_copy(const Mesh *mesh, const Point *point, Vector reach, const Point *other)
{
    const Vector shift = vector_minus(other->position, point->position);
    for (int axis = 0; axis < 3; axis++)
        if (fabs(shift.x[axis]) > reach.x[axis])
            return false;
    return other != point && vertices_shift_is_small(mesh, point->element, point->corner, shift) &&
           vertices_shift_is_small(mesh, other->element, other->corner, shift);
}

static void join_copies(const Mesh *mesh, const Point *points, int count, const Point *point,
                        int *sets)
{
    const Vector reach = reach_of(mesh, point);
    Range pending[TREE_DEPTH];
    pending[0] = (Range){0, count};
    for (int depth = 1; depth > 0;) {
        Range range = pending[--depth];
        if (range.end - range.begin > LEAF_SIZE) {
            const int middle = middle_of(range);
            const int axis = points[middle].split_axis;
            const double beyond = point->position.x[axis] - points[middle].position.x[axis];
            if (beyond <= reach.x[axis])
                pending[depth++] = (Range){range.begin, middle};
            if (beyond >= -reach.x[axis])
                pending[depth++] = (Range){middle + 1, range.end};
            range = (Range){middle, middle + 1};
        }
        for (int k = range.begin; k < range.end; k++)
            if (is_copy(mesh, point, reach, &points[k]))
                sets_join(sets, point->number, points[k].number);
    }
}

/* Returns the distinct positions, and fills numbers[element][corner] with each corner's. */
static Point *distinct_points(const Mesh *mesh, int *numbers, int *count)
{
    const int corners = 1 << mesh->dim;
    const int total = mesh->element_count * corners;
    Vector *positions = NEW_ARRAY(Vector, total);
    for (int k = 0; k < total; k++)
        positions[k] = corner_position(mesh, k / corners, k % corners);
    *count = number_keys(positions, sizeof *positions, total, numbers);

    Point *points = NEW_ARRAY(Point, *count);
    double *minimum = NEW_ARRAY(double, *count);
    for (int k = 0, seen = 0; k < total; k++) {
        const int number = numbers[k];
        const double clearance = clearance_squared(mesh, k / corners, k % corners);
        if (number == seen || clearance < minimum[number]) {
            points[number] = (Point){positions[k], number, k / corners, k % corners, 0};
            minimum[number] = clearance;
        }
        seen += number == seen;
    }
    free(minimum);
    free(positions);
    return points;
}

static bool check_coordinates(const Mesh *mesh, Error *error)
{
    for (int element = 0; element < mesh->element_count; element++)
        for (int corner = 0; corner < 1 << mesh->dim; corner++)
            if (!(vector_length(corner_position(mesh, element, corner)) < COORDINATE_LIMIT))
                return error_input(error, mesh->path, mesh->elements[element].line,
                                   "%s is not a usable point; correct its coordinates",
                                   place_of_corner(mesh, element, corner).text);
    return true;
}

static bool check_corners_differ(const Mesh *mesh, const int *vertices, Error *error)
{
    const int corners = 1 << mesh->dim;
    for (int element = 0; element < mesh->element_count; element++, vertices += corners)
        for (int corner = 1; corner < corners; corner++)
            for (int other = 0; other < corner; other++)
                if (vertices[corner] == vertices[other])
                    return error_input(
                        error, mesh->path, mesh->elements[element].line,
                        "%s coincides with its corner %d; an element needs %d distinct corners: "
                        "move one, or write the coordinates with more digits",
                        place_of_corner(mesh, element, corner).text, mesh_corner_number(other),
                        corners);
    return true;
}

int *vertices_find(const Mesh *mesh, int *vertex_count, Error *error)
{
    if (!check_coordinates(mesh, error))
        return NULL;
    const int total = mesh->element_count << mesh->dim;
    int *vertices = NEW_ARRAY(int, total);
    int count = 0;
    Point *points = distinct_points(mesh, vertices, &count);
    build_tree(points, count);
    int *sets = sets_create(count);
    for (int k = 0; k < count; k++)
        join_copies(mesh, points, count, &points[k], sets);
    *vertex_count = sets_number(sets, count);
    for (int k = 0; k < total; k++)
        vertices[k] = sets[vertices[k]];
    free(sets);
    free(points);
    if (check_corners_differ(mesh, vertices, error))
        return vertices;
    free(vertices);
    return NULL;
}
