/* Each face gives strands: a 2-D side is one, and in 3-D each cell of a lattice on the face that
 * the plane crosses gives one, whose ends are put on the plane exactly. Strands are then joined end
 * to start. */
#include "postnek/quantities/wall_path.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/quantities/grid.h"
#include "sem/basis/element.h"

enum { SIDE_STEPS = 24, FACE_CELLS = MAX_GRID_SIDE - 1 };

/* How far a wall may stray from a circle, as a part of the radius, and still be taken for one. */
static const double ROUNDNESS = 2e-3;

typedef struct {
    int first, count; /* its points */
    int next;         /* the strand that follows it, or -1 */
    bool entered, taken;
} Strand;

typedef struct {
    WallPiece all; /* the points of every strand */
    int count;
    Strand *strands; /* [count] */
} Strands;

static void add_point(WallPiece *piece, WallPoint point)
{
    piece->points = memory_grow(piece->points, (size_t)piece->count, sizeof point);
    piece->points[piece->count++] = point;
}

static void add_strand(Strands *strands, const WallPoint *points, int count)
{
    strands->strands = memory_grow(strands->strands, (size_t)strands->count, sizeof(Strand));
    strands->strands[strands->count++] = (Strand){strands->all.count, count, -1, false, false};
    for (int k = 0; k < count; k++)
        add_point(&strands->all, points[k]);
}

static bool on_one_face(const WallPoint *a, const WallPoint *b)
{
    return a->face.element == b->face.element && a->face.face == b->face.face;
}

/* Points --------------------------------------------------------------------------------------- */

static WallPoint point_on(const WallPath *path, FaceRef face, double a, double b)
{
    WallPoint point = {.face = face};
    point.r[face.face / 2] = face.face % 2 ? 1 : -1;
    point.r[other_direction(face.face / 2, 0)] = a;
    point.r[other_direction(face.face / 2, 1)] = b;
    point.x = snapshot_vector_at(path->snapshot, STORED_COORDINATES, face.element, point.r);
    return point;
}

static void find_tangents(const WallPath *path, const WallPoint *point, Vector tangents[3])
{
    const Snapshot *snapshot = path->snapshot;
    PointBasis basis;
    point_basis_set(&basis, 3, &snapshot->rule, point->r);
    for (int k = 0; k < 9; k++)
        tangents[k / 3].x[k % 3] = point_basis_apply(
            &basis, k / 3,
            snapshot_values(snapshot, STORED_COORDINATES, k % 3, point->face.element), 1);
}

static double height_of(const WallPath *path, Vector x)
{
    return vector_dot(path->normal, x) - path->level;
}

static WallPoint blend(const WallPath *path, const WallPoint *a, const WallPoint *b, double part)
{
    WallPoint point = *a;
    for (int d = 0; d < 3; d++)
        point.r[d] += part * (b->r[d] - a->r[d]);
    point.x = snapshot_vector_at(path->snapshot, STORED_COORDINATES, point.face.element, point.r);
    return point;
}

WallPoint wall_path_between(const WallPath *path, const WallPoint *points, double part)
{
    if (!on_one_face(points, points + 1))
        return points[0];
    WallPoint point = blend(path, points, points + 1, part);
    for (int step = 0; path->snapshot->dim == 3 && step < 2; step++) {
        Vector tangents[3], slope = {{0}};
        find_tangents(path, &point, tangents);
        for (int d = 0; d < 3; d++)
            slope.x[d] = d == point.face.face / 2 ? 0 : vector_dot(path->normal, tangents[d]);
        const double move = height_of(path, point.x) / vector_dot(slope, slope);
        if (!(fabs(move) * vector_length(slope) < 2.0 / FACE_CELLS))
            break;
        for (int d = 0; d < 3; d++)
            point.r[d] = fmax(-1, fmin(1, point.r[d] - move * slope.x[d]));
        point = blend(path, &point, &point, 0);
    }
    return point;
}

/* By Richardson's extrapolation from one chord and from two. */
double wall_path_step(const WallPath *path, const WallPoint *points)
{
    if (!on_one_face(points, points + 1))
        return 0;
    const Vector middle = wall_path_between(path, points, 0.5).x;
    return (4 * (vector_distance(points[0].x, middle) + vector_distance(middle, points[1].x)) -
            vector_distance(points[0].x, points[1].x)) /
           3;
}

/* Strands -------------------------------------------------------------------------------------- */

/* Going anticlockwise round an element, sides r+ and s- run with their coordinate. */
static void add_side(const WallPath *path, FaceRef side, Strands *strands)
{
    const int sense = side.face == 1 || side.face == 2 ? 1 : -1;
    WallPoint points[SIDE_STEPS + 1];
    for (int k = 0; k <= SIDE_STEPS; k++)
        points[k] = point_on(path, side, sense * (2.0 * k / SIDE_STEPS - 1), 0);
    add_strand(strands, points, COUNT_OF(points));
}

/* By false position, between points on either side of the plane. */
static WallPoint find_crossing(const WallPath *path, WallPoint a, WallPoint b)
{
    WallPoint point = a;
    for (int step = 0; step < 8; step++) {
        const double from = height_of(path, a.x), to = height_of(path, b.x);
        if ((from > 0) == (to > 0))
            return step > 0 ? point : fabs(from) < fabs(to) ? a : b;
        point = blend(path, &a, &b, from / (from - to));
        *((height_of(path, point.x) > 0) == (from > 0) ? &a : &b) = point;
    }
    return point;
}

/* Going anticlockwise round a cell as seen from outside the mesh, a strand starts where the edge
 * goes down through the plane, and ends where it comes up. */
static void add_cell(const WallPath *path, FaceRef face, const double *heights, int cell,
                     Strands *strands)
{
    static const int corners[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    const bool swapped = (face.face / 2 == 1) == (face.face % 2 == 1);
    int at[5][2], count = 0;
    bool above[5];
    for (int k = 0; k < 5; k++) {
        at[k][0] = cell % FACE_CELLS + corners[k % 4][swapped];
        at[k][1] = cell / FACE_CELLS + corners[k % 4][!swapped];
        above[k] = heights[at[k][1] * (FACE_CELLS + 1) + at[k][0]] > 0;
    }
    WallPoint crossings[4];
    for (int k = 0; k < 4; k++) {
        WallPoint ends[2];
        for (int j = 0; above[k] != above[k + 1] && j < 2; j++)
            ends[above[k + j]] = point_on(path, face, 2.0 * at[k + j][0] / FACE_CELLS - 1,
                                          2.0 * at[k + j][1] / FACE_CELLS - 1);
        if (above[k] != above[k + 1])
            crossings[count++] = find_crossing(path, ends[0], ends[1]);
    }
    for (int k = !above[0]; k < count; k += 2)
        add_strand(strands, (WallPoint[2]){crossings[k], crossings[(k + 1) % count]}, 2);
}

static void add_face(const WallPath *path, FaceRef face, Strands *strands)
{
    const Snapshot *snapshot = path->snapshot;
    double *nodal = NEW_ARRAY(double, snapshot->nodes), heights[MAX_GRID_POINTS];
    double low[3] = {-1, -1, -1}, high[3] = {1, 1, 1};
    int cells[3] = {FACE_CELLS, FACE_CELLS, FACE_CELLS};
    low[face.face / 2] = high[face.face / 2] = face.face % 2 ? 1 : -1;
    cells[face.face / 2] = 0;
    for (int p = 0; p < snapshot->nodes; p++)
        nodal[p] = height_of(path, snapshot_node(snapshot, face.element, p));
    Grid grid;
    grid_set(&grid, 3, &snapshot->rule, low, high, cells);
    grid_sample(&grid, nodal, heights);
    for (int cell = 0; cell < FACE_CELLS * FACE_CELLS; cell++)
        add_cell(path, face, heights, cell, strands);
    free(nodal);
}

/* Joining -------------------------------------------------------------------------------------- */

typedef struct {
    double key;
    int strand;
} Ranked;

static int by_key(const void *left, const void *right)
{
    const Ranked *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->strand - b->strand;
}

static const WallPoint *points_of(const Strands *strands, int strand)
{
    return strands->all.points + strands->strands[strand].first;
}

/* By their starts, along a direction. The caller frees it. */
static Ranked *rank_strands(const Strands *strands, Vector direction)
{
    Ranked *ranked = NEW_ARRAY(Ranked, strands->count + 1);
    for (int k = 0; k < strands->count; k++)
        ranked[k] = (Ranked){vector_dot(direction, points_of(strands, k)->x), k};
    qsort(ranked, (size_t)strands->count, sizeof *ranked, by_key);
    return ranked;
}

static int first_from(const Ranked *ranked, int count, double key)
{
    int low = 0;
    while (low < count) {
        const int middle = (low + count) / 2;
        if (ranked[middle].key < key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* Where several strands start at one point, as on the two sides of a baffle, the straightest goes
 * on. */
static void link_strands(Strands *strands, double tolerance)
{
    const Vector oblique = vector_unit((Vector){{0.71, 0.53, 0.41}});
    Ranked *ranked = rank_strands(strands, oblique);
    for (int k = 0; k < strands->count; k++) {
        Strand *strand = &strands->strands[k];
        const WallPoint *end = points_of(strands, k) + strand->count - 1;
        const Vector heading = vector_minus(end->x, end[-1].x);
        const double key = vector_dot(oblique, end->x);
        double best = INFINITY;
        for (int j = first_from(ranked, strands->count, key - tolerance);
             j < strands->count && ranked[j].key <= key + tolerance; j++) {
            const int other = ranked[j].strand;
            const WallPoint *start = points_of(strands, other);
            const double gap = vector_distance(end->x, start->x);
            const bool back = vector_dot(heading, vector_minus(start[1].x, start->x)) < 0;
            const double cost = gap + (back ? tolerance / 2 : 0);
            if (other != k && !strands->strands[other].entered && gap <= tolerance && cost < best) {
                best = cost;
                strand->next = other;
            }
        }
        if (strand->next >= 0)
            strands->strands[strand->next].entered = true;
    }
    free(ranked);
}

static void add_piece(WallPath *path, Strands *strands, int first)
{
    WallPiece piece = {.closed = strands->strands[first].entered};
    for (int k = first; k >= 0 && !strands->strands[k].taken; k = strands->strands[k].next) {
        const WallPoint *points = points_of(strands, k);
        const bool goes_on = piece.count > 0 && on_one_face(&piece.points[piece.count - 1], points);
        strands->strands[k].taken = true;
        for (int p = goes_on; p < strands->strands[k].count; p++)
            add_point(&piece, points[p]);
    }
    path->pieces = memory_grow(path->pieces, (size_t)path->count, sizeof piece);
    path->pieces[path->count++] = piece;
}

/* The plane is moved a little into the mesh, in case it lies along the edges of faces. */
static void nudge_plane(WallPath *path, double noise)
{
    const Snapshot *snapshot = path->snapshot;
    double highest = -INFINITY;
    for (int element = 0; element < snapshot->element_count; element++)
        for (int p = 0; p < snapshot->nodes; p++)
            highest = fmax(highest, vector_dot(path->normal, snapshot_node(snapshot, element, p)));
    path->level +=
        path->level + 2 * noise < highest || path->level > highest + noise ? noise : -noise;
}

/* Drops the strands that only cut a corner off a cell, where the plane passes by a lattice point.
 */
static void drop_crumbs(Strands *strands, double tolerance)
{
    int kept = 0;
    for (int k = 0; k < strands->count; k++)
        if (vector_distance(points_of(strands, k)[0].x, points_of(strands, k)[1].x) > tolerance)
            strands->strands[kept++] = strands->strands[k];
    strands->count = kept;
}

void wall_path_trace(WallPath *path, const FaceRef *faces, int count)
{
    const Snapshot *snapshot = path->snapshot;
    const Vector normal = path->normal,
                 first = {{fabs(normal.x[0]) < 0.9, fabs(normal.x[0]) >= 0.9}};
    path->across[0] = vector_unit(vector_step(first, -vector_dot(first, normal), normal));
    path->across[1] = vector_cross(normal, path->across[0]);
    double reach = 0, shortest = INFINITY;
    for (int k = 0; k < count; k++) {
        const Vector a = point_on(path, faces[k], -1, -1).x, b = point_on(path, faces[k], 1, 1).x;
        reach = fmax(reach, fmax(vector_length(a), vector_length(b)));
        shortest = fmin(shortest, vector_distance(a, b));
    }
    const double noise = reach * (snapshot->header.word_size == sizeof(double) ? 2e-9 : 3e-7);
    Strands strands = {0};
    if (snapshot->dim == 3)
        nudge_plane(path, noise);
    for (int k = 0; k < count; k++)
        (snapshot->dim == 3 ? add_face : add_side)(path, faces[k], &strands);
    const double tolerance = fmin(fmax(20 * noise, 1e-3 * shortest), 0.02 * shortest);
    if (snapshot->dim == 3)
        drop_crumbs(&strands, fmin(4 * noise, tolerance / 4));
    link_strands(&strands, tolerance);
    Ranked *ranked = rank_strands(&strands, vector_step(path->across[0], 1e-5, path->across[1]));
    for (int k = 0; k < 2 * strands.count; k++) {
        const int strand = ranked[k % strands.count].strand;
        if (!strands.strands[strand].taken &&
            (k >= strands.count || !strands.strands[strand].entered))
            add_piece(path, &strands, strand);
    }
    free(ranked);
    free(strands.all.points);
    free(strands.strands);
}

void wall_path_clear(WallPath *path)
{
    for (int k = 0; k < path->count; k++)
        free(path->pieces[k].points);
    free(path->pieces);
    *path = (WallPath){0};
}

/* Pieces --------------------------------------------------------------------------------------- */

void wall_piece_reverse(WallPiece *piece)
{
    for (int a = 0, b = piece->count - 1; a < b; a++, b--) {
        const WallPoint kept = piece->points[a];
        piece->points[a] = piece->points[b];
        piece->points[b] = kept;
    }
}

/* The least cost on one step, by golden section. */
static double search_step(const WallPath *path, const WallPoint *points, WallCost *cost,
                          const void *context, double *part)
{
    double low = 0, high = 1;
    while (high - low > 1e-9) {
        const double reach = 0.618 * (high - low), a = high - reach, b = low + reach;
        if (cost(context, wall_path_between(path, points, a).x) <=
            cost(context, wall_path_between(path, points, b).x))
            high = b;
        else
            low = a;
    }
    *part = low < 1e-3 ? 0 : low > 1 - 1e-3 ? 1 : low;
    return cost(context, wall_path_between(path, points, *part).x);
}

int wall_piece_mark(const WallPath *path, WallPiece *piece, WallCost *cost, const void *context)
{
    const WallPoint *points = piece->points;
    const int steps = piece->count - 1;
    int nearest = 0, step = 0;
    for (int k = 1; k <= steps; k++)
        nearest = cost(context, points[k].x) < cost(context, points[nearest].x) ? k : nearest;
    double best = INFINITY, part = 0;
    for (int j = nearest - 2; j < nearest + 2; j++) {
        const int k = piece->closed ? (j + 2 * steps) % steps : j;
        double trial = 0;
        if (k < 0 || k >= steps || !on_one_face(points + k, points + k + 1))
            continue;
        const double found = search_step(path, points + k, cost, context, &trial);
        if (found < best) {
            best = found;
            step = k;
            part = trial;
        }
    }
    WallPiece line = {.closed = piece->closed};
    for (int k = 0; k <= steps; k++) {
        add_point(&line, points[k]);
        if (k == step && part > 0 && part < 1)
            add_point(&line, wall_path_between(path, points + k, part));
    }
    free(piece->points);
    const int mark = step + (part > 0);
    *piece = line;
    if (!line.closed)
        return mark;
    *piece = (WallPiece){.closed = true};
    for (int k = mark; k <= mark + line.count; k++) {
        const WallPoint *point = &line.points[k % line.count];
        /* The old ends are one point, unless they are on two faces. */
        if (k != line.count || !on_one_face(point, &line.points[line.count - 1]))
            add_point(piece, *point);
    }
    free(line.points);
    /* At the end of a face, begin with the next and end with that one. */
    if (!on_one_face(piece->points, piece->points + 1))
        memmove(piece->points, piece->points + 1, (size_t)--piece->count * sizeof *points);
    if (!on_one_face(piece->points + piece->count - 2, piece->points + piece->count - 1))
        piece->count--;
    return 0;
}

double wall_path_turn(const WallPath *path, Vector centre, Vector from, Vector to)
{
    const Vector a = vector_minus(from, centre), b = vector_minus(to, centre), n = path->normal;
    return atan2(vector_dot(n, vector_cross(a, b)),
                 vector_dot(a, b) - vector_dot(a, n) * vector_dot(b, n));
}

/* By least squares in the square of the radius (Kasa, IEEE Trans. Instrum. Meas. 25, 8, 1976). */
static bool fit_circle(const WallPath *path, const WallPiece *piece, Vector *centre)
{
    Vector mean = {{0}};
    for (int k = 0; k < piece->count; k++)
        mean = vector_step(mean, 1.0 / piece->count, piece->points[k].x);
    double uu = 0, uv = 0, vv = 0, right[2] = {0};
    for (int k = 0; k < piece->count; k++) {
        const Vector x = vector_minus(piece->points[k].x, mean);
        const double u = vector_dot(x, path->across[0]), v = vector_dot(x, path->across[1]);
        uu += u * u;
        uv += u * v;
        vv += v * v;
        right[0] += u * (u * u + v * v) / 2;
        right[1] += v * (u * u + v * v) / 2;
    }
    const double determinant = uu * vv - uv * uv;
    if (determinant <= 1e-6 * (uu + vv) * (uu + vv))
        return false;
    *centre = vector_step(
        vector_step(mean, (vv * right[0] - uv * right[1]) / determinant, path->across[0]),
        (uu * right[1] - uv * right[0]) / determinant, path->across[1]);
    const double radius = vector_distance(*centre, piece->points[0].x);
    for (int k = 1; k < piece->count; k++)
        if (fabs(vector_distance(*centre, piece->points[k].x) - radius) > ROUNDNESS * radius)
            return false;
    return true;
}

Vector wall_piece_centre(const WallPath *path, const WallPiece *piece)
{
    const Vector start = piece->points[0].x, end = piece->points[piece->count - 1].x;
    Vector centre, moment = {{0}};
    double area = 0;
    for (int k = 1; piece->closed && k < piece->count; k++) {
        const Vector a = vector_minus(piece->points[k - 1].x, start),
                     b = vector_minus(piece->points[k].x, start);
        const double part = vector_dot(path->normal, vector_cross(a, b));
        moment = vector_step(moment, part / 3, vector_step(a, 1, b));
        area += part;
    }
    if (!fit_circle(path, piece, &centre))
        centre = area != 0 ? vector_step(start, 1 / area, moment)
                           : vector_scaled(0.5, vector_step(start, 1, end));
    const double size = vector_distance(centre, start);
    for (int c = 0; c < 3; c++)
        centre.x[c] = fabs(centre.x[c]) < 2e-5 * size ? 0 : centre.x[c];
    return centre;
}
