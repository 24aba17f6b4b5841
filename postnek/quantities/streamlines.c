/* The classical Runge-Kutta method integrates dr/dt = (dr/dx) u in the reference coordinates r of
 * one element after another, so a point is searched for only where a line changes element. Even
 * spacing follows Jobard and Lefer (Visualization in Scientific Computing, 1997), on a grid. */
#include "postnek/quantities/streamlines.h"

#include <string.h>

#include "base/memory.h"
#include "sem/basis/element.h"

enum { USUAL_STEPS = 4000, LATTICE = 4, SHORTEST_LINE = 5 };

static const double STRIDE = 0.08;   /* the longest step in r */
static const double OVERSTEP = 2e-3; /* how far in r a step may leave its element */
static const double INSIDE = 1e-6;

/* Which cells of the page lines have passed through. */
typedef struct {
    const View *view;
    double cell;
    int columns, rows;
    int *owner; /* [row][column]: a line's number, or 0 */
    int line, claimed;
} Occupancy;

typedef struct {
    Snapshot *snapshot;
    const Sheet *sheet;
    Occupancy *occupancy; /* or NULL */
    const Seed *seed;
    double sense; /* 1 downstream, -1 upstream */
    PathPoint at;
} Tracing;

static Vector reference_velocity(const Tracing *tracing, Vector r)
{
    const Snapshot *snapshot = tracing->snapshot;
    const int element = tracing->at.element;
    PointBasis basis;
    point_basis_set(&basis, snapshot->dim, &snapshot->rule, r.x);
    Vector u = {{0}}, tangents[3] = {[2] = {{0, 0, 1}}}, gradients[3], rate = {{0}};
    for (int c = 0; c < snapshot->dim; c++) {
        u.x[c] = point_basis_apply(&basis, VALUE_ITSELF,
                                   snapshot_values(snapshot, STORED_VELOCITY, c, element), 1);
        for (int d = 0; d < snapshot->dim; d++)
            tangents[d].x[c] = point_basis_apply(
                &basis, d, snapshot_values(snapshot, STORED_COORDINATES, c, element), 1);
    }
    u = vector_step(u, -vector_dot(u, tracing->sheet->normal), tracing->sheet->normal);
    tangents_invert(tangents, gradients);
    for (int d = 0; d < 3; d++)
        rate.x[d] = tracing->sense * vector_dot(gradients[d], u);
    return rate;
}

static bool enter(Tracing *tracing, Vector x, double slack)
{
    const Location found = snapshot_locate(tracing->snapshot, x, slack);
    tracing->at.x = x;
    tracing->at.element = found.element;
    memcpy(tracing->at.r, found.r, sizeof found.r);
    return found.element >= 0;
}

/* Takes one step, of at most `limit` in time. Returns its length in time, or 0 where the line ends:
 * at the boundary, or where the flow stops or turns on itself within a step. */
static double advance(Tracing *tracing, double limit)
{
    const Vector r = vector_from(tracing->at.r), k1 = reference_velocity(tracing, r);
    double h = fmin(limit, STRIDE / tracing->seed->refinement / vector_length(k1));
    for (int d = 0; d < 3; d++)
        h = fmin(h, (1 + OVERSTEP - copysign(1, k1.x[d]) * r.x[d]) / fabs(k1.x[d]));
    if (!(h > 0 && h < 1e100))
        return 0;
    Vector k2 = reference_velocity(tracing, vector_step(r, h / 2, k1));
    /* A tight bend or a sudden change of speed needs shorter steps. */
    for (int halvings = 0; vector_distance(k1, k2) > 0.06 * vector_length(k1); halvings++) {
        if (halvings == 8)
            return 0;
        h /= 2;
        k2 = reference_velocity(tracing, vector_step(r, h / 2, k1));
    }
    const Vector k3 = reference_velocity(tracing, vector_step(r, h / 2, k2));
    const Vector k4 = reference_velocity(tracing, vector_step(r, h, k3));
    const Vector sum = vector_step(vector_step(k1, 1, k4), 2, vector_step(k2, 1, k3));
    const Vector next = vector_step(r, h / 6, sum);
    memcpy(tracing->at.r, next.x, sizeof next.x);
    tracing->at.x =
        snapshot_vector_at(tracing->snapshot, STORED_COORDINATES, tracing->at.element, next.x);
    const bool left = fmax(fabs(next.x[0]), fmax(fabs(next.x[1]), fabs(next.x[2]))) > 1;
    return !left || enter(tracing, tracing->at.x, INSIDE) ? h : 0;
}

/* The cell at a point, or -1 out of view. */
static int cell_at(const Occupancy *occupancy, Vector x)
{
    double page[3];
    view_project(occupancy->view, x.x, page);
    const double column = (page[0] - occupancy->view->box.x) / occupancy->cell + 1;
    const double row = (page[1] - occupancy->view->box.y) / occupancy->cell + 1;
    if (!(column >= 0 && column < occupancy->columns && row >= 0 && row < occupancy->rows))
        return -1;
    return (int)row * occupancy->columns + (int)column;
}

static bool claim(Occupancy *occupancy, Vector from, Vector to)
{
    const double length = vector_distance(from, to) * view_scale(occupancy->view);
    const int steps = 1 + (int)fmin(2 * length / occupancy->cell, 1000);
    int last = cell_at(occupancy, from);
    for (int k = 1; k <= steps; k++) {
        const int cell =
            cell_at(occupancy, vector_step(from, (double)k / steps, vector_minus(to, from)));
        if (cell < 0 || (cell != last && occupancy->owner[cell] > 0))
            return false;
        occupancy->claimed += cell != last;
        occupancy->owner[cell] = occupancy->line;
        last = cell;
    }
    return true;
}

static void add_point(Paths *paths, PathPoint point)
{
    paths->points = memory_grow(paths->points, paths->count, sizeof point);
    paths->points[paths->count++] = point;
}

static bool passes_through(Vector from, Vector to, Vector x)
{
    const Vector step = vector_minus(to, from);
    const double t = vector_dot(vector_minus(x, from), step) / vector_dot(step, step);
    return t >= 0 && t <= 1 &&
           vector_distance(vector_step(from, t, step), x) < 0.05 * vector_length(step);
}

/* Returns true if the line closes on itself. */
static bool trace_one_way(Paths *paths, Tracing tracing)
{
    const Seed *seed = tracing.seed;
    const double interval = fabs(seed->interval);
    const long steps = seed->steps != 0 ? labs(seed->steps) : USUAL_STEPS;
    const long wanted = interval > 0 ? steps : steps * seed->refinement;
    const Vector start = tracing.at.x;
    double left = interval;
    add_point(paths, tracing.at);
    tracing.at.joined = true;
    tracing.at.upstream = tracing.sense < 0;
    for (long done = 0, taken = 0; done < wanted && taken < MOST_STREAMLINE_STEPS; taken++) {
        const Vector from = tracing.at.x;
        const double h =
            advance(&tracing, interval > 0 ? fmin(left, interval / seed->refinement) : INFINITY);
        if (h == 0)
            break;
        left -= h;
        tracing.at.marked = interval > 0 && left < 1e-9 * interval;
        left = tracing.at.marked ? interval : left;
        done += interval == 0 || tracing.at.marked;
        add_point(paths, tracing.at);
        if (interval == 0 && taken > 2 && passes_through(from, tracing.at.x, start))
            return true;
        if (tracing.occupancy && !claim(tracing.occupancy, from, tracing.at.x))
            break;
    }
    return false;
}

static void trace_seed(Paths *paths, Tracing tracing)
{
    const Seed *seed = tracing.seed;
    const Sheet *sheet = tracing.sheet;
    const double off = vector_dot(vector_minus(seed->start, sheet->point), sheet->normal);
    tracing.at = (PathPoint){.colour = seed->colour, .marked = seed->interval != 0};
    if (!enter(&tracing, vector_step(seed->start, -off, sheet->normal), LOCATION_SLACK))
        return;
    tracing.sense = (seed->interval != 0 ? seed->interval : seed->steps) < 0 ? -1 : 1;
    const bool closed = trace_one_way(paths, tracing);
    tracing.sense = -1;
    if (!closed && seed->interval == 0 && seed->steps == 0)
        trace_one_way(paths, tracing);
}

void paths_trace(Paths *paths, Snapshot *snapshot, const Sheet *sheet, const Seed *seed)
{
    trace_seed(paths, (Tracing){.snapshot = snapshot, .sheet = sheet, .seed = seed});
}

static bool has_room(const Occupancy *occupancy, int cell)
{
    for (int k = 0; k < 9; k++)
        if (occupancy->owner[cell + (k / 3 - 1) * occupancy->columns + k % 3 - 1] > 0)
            return false;
    return true;
}

void paths_fill_view(Paths *paths, Snapshot *snapshot, const Sheet *sheet, const View *view,
                     double spacing)
{
    const double cell = spacing / 3;
    const int columns = (int)(view->box.width / cell) + 3,
              rows = (int)(view->box.height / cell) + 3;
    Occupancy occupancy = {view, cell, columns, rows, NEW_ARRAY(int, columns *rows), 0, 0};
    /* From the middle column outwards, so that the first and longest lines cross the whole view. */
    for (int k = 0; k < (columns - 2) * (rows - 2); k++) {
        const int turn = k / (rows - 2), row = 1 + k % (rows - 2);
        const int column = (columns - 1) / 2 + (turn % 2 ? (turn + 1) / 2 : -turn / 2);
        if (column < 1 || column > columns - 2 || !has_room(&occupancy, row * columns + column))
            continue;
        Seed seed = {.refinement = 1, .colour = COLOUR_BY_VALUE};
        view_unproject(
            view,
            (double[3]){view->box.x + (column - 0.5) * cell, view->box.y + (row - 0.5) * cell},
            seed.start.x);
        const size_t before = paths->count;
        occupancy.line++;
        occupancy.claimed = 0;
        trace_seed(paths, (Tracing){snapshot, sheet, &occupancy, &seed, .sense = 1});
        if (occupancy.claimed < SHORTEST_LINE)
            paths->count = before;
    }
    free(occupancy.owner);
}

void paths_fill_box(Paths *paths, Snapshot *snapshot, const double low[3], const double high[3])
{
    for (int k = 0; k < LATTICE * LATTICE * LATTICE; k++) {
        Seed seed = {.refinement = 1, .colour = COLOUR_BY_VALUE};
        for (int d = 0, rest = k; d < 3; d++, rest /= LATTICE)
            seed.start.x[d] = low[d] + (high[d] - low[d]) * (rest % LATTICE + 0.5) / LATTICE;
        paths_trace(paths, snapshot, &(Sheet){0}, &seed);
    }
}

void paths_clear(Paths *paths)
{
    free(paths->points);
    *paths = (Paths){0};
}
