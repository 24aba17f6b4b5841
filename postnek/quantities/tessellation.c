/* An element's reference box is halved until its grid fits a Grid, dropping the parts out of view
 * or away from the level. A level surface is then found in each cell as the polygons that join its
 * crossings of the cell's edges (marching cubes: Lorensen and Cline, Computer Graphics 21, 163,
 * 1987), so a plane cuts curved elements where they really are. */
#include "postnek/quantities/tessellation.h"

#include "base/memory.h"

enum { FACE_CELLS = MAX_GRID_SIDE - 1, SOLID_CELLS = 8, SURVEY_CELLS = 4, DEEPEST = 40 };

/* How far a polynomial may pass beyond the range of its samples, as a part of that range. */
static const double OVERSHOOT = 0.15;
static const double STRAYING = 0.25, LARGEST_CELL = 16; /* on the page */

typedef struct {
    double low[3], high[3]; /* equal in a direction that the part does not span */
} Part;

/* The polygons of a cell. An edge is 8 times its corner below the level, plus its corner above. */
typedef struct {
    int count; /* 0 until they are worked out */
    unsigned char edges[MAX_EDGES];
    bool ends_polygon[MAX_EDGES];
} Polygons;

typedef struct {
    const Tessellation *settings;
    FaceRef place;
    Quantity *function; /* NULL on a face */
    double level;
    Polygons *polygons; /* [256], by the set of corners that lie below the level */
    Grid grid;
    double x[3][MAX_GRID_POINTS], values[MAX_GRID_POINTS], heights[MAX_GRID_POINTS];
    Vertex vertices[MAX_GRID_POINTS];
    bool made[MAX_GRID_POINTS];
} Work;

static int stride_of(const Grid *grid, int direction)
{
    return direction == 0 ? 1 : direction == 1 ? grid->side[0] : grid->side[0] * grid->side[1];
}

static int index_along(const Grid *grid, int point, int direction)
{
    return point / stride_of(grid, direction) % grid->side[direction];
}

static Vector position_of(const Work *work, int point)
{
    return (Vector){{work->x[0][point], work->x[1][point], work->x[2][point]}};
}

static void sample_positions(Work *work)
{
    const Snapshot *snapshot = work->settings->snapshot;
    for (int c = 0; c < 3; c++) {
        if (c < snapshot->dim)
            grid_sample(&work->grid,
                        snapshot_values(snapshot, STORED_COORDINATES, c, work->place.element),
                        work->x[c]);
        for (int p = 0; c >= snapshot->dim && p < work->grid.count; p++)
            work->x[c][p] = 0;
    }
}

static bool may_reach(const double *values, int count, double level, double overshoot)
{
    double low = INFINITY, high = -INFINITY;
    for (int p = 0; p < count; p++) {
        low = values[p] < low ? values[p] : low;
        high = values[p] > high ? values[p] : high;
    }
    const double margin = overshoot * (high - low);
    return level > low - margin && level <= high + margin;
}

/* Per cell, to second order where there are points enough. */
static double difference(const Grid *grid, const double *values, int point, int direction)
{
    const int i = index_along(grid, point, direction), last = grid->side[direction] - 1;
    const int step = i == last ? -stride_of(grid, direction) : stride_of(grid, direction);
    const double *v = values + point, sign = i == last ? -1 : 1;
    if (last == 0)
        return 0;
    if (i > 0 && i < last)
        return (v[step] - v[-step]) / 2;
    return sign * (last == 1 ? v[step] - v[0] : (4 * v[step] - 3 * v[0] - v[2 * step]) / 2);
}

static Vector normal_at(const Work *work, int point)
{
    if (work->grid.dim == 2)
        return (Vector){{0, 0, 1}};
    Vector tangents[3], gradients[3], normal = {{0}};
    for (int k = 0; k < 9; k++)
        tangents[k / 3].x[k % 3] = difference(&work->grid, work->x[k % 3], point, k / 3);
    if (!work->function) {
        const int d = work->place.face / 2;
        normal = vector_unit(vector_cross(tangents[(d + 1) % 3], tangents[(d + 2) % 3]));
        return vector_scaled(work->place.face % 2 ? 1 : -1, normal);
    }
    tangents_invert(tangents, gradients);
    for (int d = 0; d < 3; d++)
        normal =
            vector_step(normal, difference(&work->grid, work->heights, point, d), gradients[d]);
    return normal;
}

static const Vertex *vertex_at(Work *work, int point)
{
    Vertex *vertex = &work->vertices[point];
    if (work->made[point])
        return vertex;
    work->made[point] = true;
    *vertex = (Vertex){.x = position_of(work, point),
                       .normal = work->settings->normals ? normal_at(work, point) : (Vector){{0}},
                       .value = work->settings->quantity ? work->values[point] : 0};
    for (int d = 0; d < 3; d++)
        vertex->r.x[d] = work->grid.r[d][index_along(&work->grid, point, d)];
    return vertex;
}

static void emit(const Work *work, const Vertex *a, const Vertex *b, const Vertex *c)
{
    work->settings->triangle(work->settings->context, work->place.element,
                             (const Vertex *const[3]){a, b, c});
}

static void cover_face(Work *work)
{
    const Grid *grid = &work->grid;
    const int across = work->place.face < 0 ? 2 : work->place.face / 2;
    const int columns = grid->side[other_direction(across, 0)];
    for (int p = 0; p + columns < grid->count; p++) {
        if (p % columns == columns - 1)
            continue;
        const Vertex *first = vertex_at(work, p), *opposite = vertex_at(work, p + columns + 1);
        emit(work, first, vertex_at(work, p + 1), opposite);
        emit(work, first, opposite, vertex_at(work, p + columns));
    }
}

static Vertex crossing(Work *work, int below, int above)
{
    const Vertex *a = vertex_at(work, below), *b = vertex_at(work, above);
    const double t =
        (work->level - work->heights[below]) / (work->heights[above] - work->heights[below]);
    const Vector normal = vector_step(a->normal, t, vector_minus(b->normal, a->normal));
    return (Vertex){vector_step(a->x, t, vector_minus(b->x, a->x)),
                    vector_step(a->r, t, vector_minus(b->r, a->r)),
                    work->settings->normals ? vector_unit(normal) : normal,
                    a->value + t * (b->value - a->value)};
}

/* Going anticlockwise round a face, each crossing upwards is joined to the next one downwards. That
 * depends on the face's own corners alone, so the cells on both sides of it agree. */
static void find_polygons(int below, Polygons *polygons)
{
    int next[64] = {0};
    for (int face = 0; face < MAX_FACES; face++) {
        const int d = face / 2, side = face % 2, first = side << d;
        const int u = 1 << (d + 2 - side) % 3, v = 1 << (d + 1 + side) % 3;
        const int ring[4] = {first, first | u, first | u | v, first | v};
        for (int k = 0; k < 4; k++) {
            int last = k + 1;
            if (!(below >> ring[k] & 1) || below >> ring[last % 4] & 1)
                continue;
            while (!(below >> ring[(last + 1) % 4] & 1))
                last++;
            next[8 * ring[k] + ring[(k + 1) % 4]] = 8 * ring[(last + 1) % 4] + ring[last % 4];
        }
    }
    for (int start = 0; start < COUNT_OF(next); start++)
        for (int edge = start; next[edge];) {
            const int following = next[edge];
            next[edge] = 0;
            polygons->ends_polygon[polygons->count] = following == start;
            polygons->edges[polygons->count++] = (unsigned char)edge;
            edge = following;
        }
}

static void cut_cell(Work *work, int first)
{
    const int row = work->grid.side[0], layer = row * work->grid.side[1];
    int points[8], below = 0;
    double sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        points[corner] = first + corner % 2 + corner / 2 % 2 * row + corner / 4 * layer;
        below |= (work->heights[points[corner]] < work->level) << corner;
        sum += work->heights[points[corner]];
    }
    if (below == 0 || below == 255 || isnan(sum))
        return;
    Polygons *polygons = &work->polygons[below];
    if (polygons->count == 0)
        find_polygons(below, polygons);
    Vertex cuts[MAX_EDGES];
    for (int k = 0, start = 0; k < polygons->count; k++) {
        cuts[k] = crossing(work, points[polygons->edges[k] / 8], points[polygons->edges[k] % 8]);
        if (k >= start + 2)
            emit(work, &cuts[start], &cuts[k - 1], &cuts[k]);
        start = polygons->ends_polygon[k] ? k + 1 : start;
    }
}

/* Shrinks the grid to the cells that the level crosses, and one more for the normals. Along each
 * direction, a layer of points that is all on one side, like its neighbour, bounds no such cell. */
static bool crop_to_level(Work *work)
{
    enum { BELOW = 1, ABOVE = 2 };
    Grid *grid = &work->grid;
    int sides[3][MAX_GRID_SIDE] = {0}, first[3] = {0}, last[3] = {0};
    const double *height = work->heights;
    for (int k = 0; k < grid->side[2]; k++)
        for (int j = 0; j < grid->side[1]; j++)
            for (int i = 0; i < grid->side[0]; i++) {
                const int side = *height++ < work->level ? BELOW : ABOVE;
                sides[0][i] |= side, sides[1][j] |= side, sides[2][k] |= side;
            }
    for (int d = 0; d < 3; d++) {
        for (int i = 1; i < grid->side[d]; i++)
            if ((sides[d][i - 1] | sides[d][i]) == (BELOW | ABOVE)) {
                first[d] = last[d] == 0 ? i - 1 : first[d];
                last[d] = i;
            }
        if (last[d] == 0)
            return false;
        first[d] -= work->settings->normals && first[d] > 0;
        last[d] += work->settings->normals && last[d] + 1 < grid->side[d];
    }
    grid_crop(grid, first, last, work->heights);
    return true;
}

static void cover_leaf(Work *work, const Part *part, const int cells[3])
{
    const Tessellation *settings = work->settings;
    Grid *grid = &work->grid;
    grid_set(grid, settings->snapshot->dim, &settings->snapshot->rule, part->low, part->high,
             cells);
    if (work->function) {
        quantity_on_grid(work->function, work->place, grid, work->heights);
        if (!crop_to_level(work))
            return;
    }
    sample_positions(work);
    if (settings->quantity)
        quantity_on_grid(settings->quantity, work->place, grid, work->values);
    for (int p = 0; p < grid->count; p++)
        work->made[p] = false;
    if (!work->function)
        cover_face(work);
    for (int k = 0; work->function && k + 1 < grid->side[2]; k++)
        for (int j = 0; j + 1 < grid->side[1]; j++)
            for (int i = 0; i + 1 < grid->side[0]; i++)
                cut_cell(work, i + grid->side[0] * (j + grid->side[1] * k));
}

static bool is_in_view(const Work *work)
{
    const View *view = work->settings->view;
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (int p = 0; p < work->grid.count; p++) {
        double page[3];
        view_project(view, position_of(work, p).x, page);
        for (int a = 0; a < 2; a++) {
            low[a] = page[a] < low[a] ? page[a] : low[a];
            high[a] = page[a] > high[a] ? page[a] : high[a];
        }
    }
    const double margin =
        work->settings->reach + OVERSHOOT * fmax(high[0] - low[0], high[1] - low[1]);
    return high[0] + margin >= view->box.x && low[0] - margin <= view->box.x + view->box.width &&
           high[1] + margin >= view->box.y && low[1] - margin <= view->box.y + view->box.height;
}

static double longest_step(const Work *work, int direction)
{
    const int stride = stride_of(&work->grid, direction), run = stride * work->grid.side[direction];
    double longest = 0;
    for (int block = 0; block < work->grid.count; block += run)
        for (int p = block; p + stride < block + run; p++) {
            const Vector step = vector_minus(position_of(work, p + stride), position_of(work, p));
            const double square = vector_dot(step, step);
            longest = square > longest ? square : longest;
        }
    return sqrt(longest);
}

/* Finds from a coarse grid how many cells the part needs. False if it needs none. */
static bool survey(Work *work, const Part *part, int depth, double wanted[3])
{
    const Tessellation *settings = work->settings;
    int cells[3];
    for (int d = 0; d < 3; d++) {
        cells[d] = part->high[d] > part->low[d] ? SURVEY_CELLS : 0;
        wanted[d] = settings->minimum * (part->high[d] - part->low[d]) / 2;
    }
    if (!settings->view)
        return true;
    grid_set(&work->grid, settings->snapshot->dim, &settings->snapshot->rule, part->low, part->high,
             cells);
    if (work->function && depth > 0) {
        quantity_on_grid(work->function, work->place, &work->grid, work->heights);
        if (!may_reach(work->heights, work->grid.count, work->level, OVERSHOOT))
            return false;
    }
    sample_positions(work);
    /* Across an element of length L, lines bend with a radius of about L / n. A chord of length h
     * then strays by h^2 n / 8 L. */
    for (int d = 0; d < 3; d++) {
        const double length = cells[d] * longest_step(work, d) * view_scale(settings->view);
        const double radius =
            2 * length / (part->high[d] - part->low[d]) / settings->snapshot->rule.n;
        const double chord = fmin(fmax(sqrt(8 * STRAYING * radius), settings->cell), LARGEST_CELL);
        wanted[d] = fmax(wanted[d], length / chord / fmax(settings->roughness, 1));
    }
    return is_in_view(work);
}

static void cover(Work *work, const Part *part, int depth)
{
    double wanted[3];
    if (!survey(work, part, depth, wanted))
        return;
    const int maximum = work->function ? SOLID_CELLS : FACE_CELLS;
    int cells[3], halved = 0;
    for (int d = 0; d < 3; d++) {
        cells[d] = (int)ceil(fmin(wanted[d], maximum));
        halved |= (wanted[d] > maximum && depth < DEEPEST) << d;
    }
    if (!halved)
        cover_leaf(work, part, cells);
    for (int child = 0; halved && child < 8; child++) {
        if (child & ~halved)
            continue;
        Part half = *part;
        for (int d = 0; d < 3; d++)
            if (halved >> d & 1)
                (child >> d & 1 ? half.low : half.high)[d] = (part->low[d] + part->high[d]) / 2;
        cover(work, &half, depth + 1);
    }
}

void tessellate_face(const Tessellation *tessellation, FaceRef face)
{
    Work work; /* large, and filled as it is used */
    work.settings = tessellation;
    work.place = face;
    work.function = NULL;
    work.level = 0;
    Part part = {{-1, -1, -1}, {1, 1, 1}};
    const int across = face.face < 0 ? 2 : face.face / 2;
    part.low[across] = part.high[across] = face.face < 0 ? 0 : face.face % 2 ? 1 : -1;
    cover(&work, &part, 0);
}

void tessellate_level(const Tessellation *tessellation, Quantity *function, double level)
{
    const Snapshot *snapshot = tessellation->snapshot;
    Work *work = NEW(Work);
    double *nodal = NEW_ARRAY(double, snapshot->nodes);
    work->settings = tessellation;
    work->function = function;
    work->level = level;
    work->polygons = NEW_ARRAY(Polygons, 256);
    for (int element = 0; element < snapshot->element_count; element++) {
        work->place = (FaceRef){element, -1};
        quantity_at_nodes(function, work->place, nodal);
        if (may_reach(nodal, snapshot->nodes, level, OVERSHOOT))
            cover(work, &(Part){{-1, -1, -1}, {1, 1, 1}}, 0);
    }
    free(nodal);
    free(work->polygons);
    free(work);
}
