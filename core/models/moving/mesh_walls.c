/* A node slides along the tangent of the mesh as it lies, and so leaves a curved wall a little in
 * each step. Nothing resists that, and after a few waves the wall of a round tank is jagged. So
 * each step ends with the node on the nearest point of the wall as the session gives it: the
 * projection method of Hairer, Lubich and Wanner, Geometric Numerical Integration, IV.4, which
 * keeps the order.
 *
 * A liquid climbs above the mesh that it began in. There the wall goes on as the Taylor series of
 * its last face. */
#include "models/moving/mesh_walls.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "mesh/reference.h"
#include "sem/blending.h"

#define SMOOTH 0.9   /* the cosine between the normals of faces that are one wall */
#define SETTLED 1e-7 /* a change in a face's coordinates */
#define ASTRAY 0.05  /* of a face's size: a node so far off was put there by a restart */

enum { TAYLOR_TERMS = 4, MOST_MOVES = 200, SIDES = 4 };

/* A face of the session's mesh. Its side 2 which + end is where coordinate `which` ends. */
typedef struct {
    int element, face;
    int next[SIDES]; /* the panel beyond, or -1 */
} Panel;

/* A point of the wall. */
typedef struct {
    int panel;
    double at[2];
} Foot;

struct Walls {
    const Space *space;
    int nodes; /* of a face */
    int panel_count;
    Panel *panels; /* of all ranks */
    Vector *x;     /* [panel][node] */
    /* [end][power][node]: the Taylor coefficients of the Lagrange polynomials */
    double series[2][TAYLOR_TERMS][MAX_ORDER];

    int count;  /* of this rank's nodes, [face][node] */
    int *index; /* into a field's scalars */
    Foot *feet; /* where each was last found; only a guess, so no checkpoint needs it */
    double *shares;
    Mask *mask;
    Vec *back[MAX_COMPONENTS], *scratch;
};

static void find_series(Walls *walls)
{
    const Rule *rule = &walls->space->rule;
    const int n = rule->n;
    double values[MAX_ORDER * MAX_ORDER], slopes[MAX_ORDER * MAX_ORDER];
    rule_matrices(rule, rule, values, slopes);
    for (int end = 0; end < 2; end++) {
        walls->series[end][0][end * (n - 1)] = 1;
        for (int power = 1; power < TAYLOR_TERMS; power++)
            for (int k = 0; k < n * n; k++)
                walls->series[end][power][k % n] +=
                    walls->series[end][power - 1][k / n] * slopes[k] / power;
    }
}

static void find_basis(const Walls *walls, double r, double *values, double *slopes)
{
    const Rule *rule = &walls->space->rule;
    if (fabs(r) <= 1) {
        rule_basis(rule, r, values, slopes);
        return;
    }
    const double beyond = r - copysign(1, r);
    for (int k = 0; k < rule->n; k++) {
        values[k] = slopes[k] = 0;
        for (int power = TAYLOR_TERMS - 1; power >= 0; power--) {
            slopes[k] = slopes[k] * beyond + values[k];
            values[k] = values[k] * beyond + walls->series[r > 0][power][k];
        }
    }
}

/* The way from `origin` to a foot. In 2-D the second tangent is the unit vector along z. */
static Vector locate(const Walls *walls, Foot foot, Vector origin, Vector tangents[2])
{
    const int n = walls->space->n, lines = walls->nodes / n;
    const Vector *x = walls->x + (size_t)foot.panel * walls->nodes;
    double values[2][MAX_ORDER] = {{0}, {1}}, slopes[2][MAX_ORDER] = {{0}};
    for (int which = 0; which < (lines > 1 ? 2 : 1); which++)
        find_basis(walls, foot.at[which], values[which], slopes[which]);
    Vector way = vector_minus(x[0], origin);
    tangents[0] = (Vector){{0}};
    tangents[1] = (Vector){{0, 0, lines == 1}};
    for (int b = 0; b < lines; b++) {
        Vector value = {{0}}, slope = {{0}};
        for (int a = 0; a < n; a++) {
            const Vector node = vector_minus(x[b * n + a], x[0]);
            value = vector_step(value, values[0][a], node);
            slope = vector_step(slope, slopes[0][a], node);
        }
        way = vector_step(way, values[1][b], value);
        tangents[0] = vector_step(tangents[0], values[1][b], slope);
        tangents[1] = vector_step(tangents[1], slopes[1][b], value);
    }
    return way;
}

/* Whether two sides, each as panel * SIDES + side, lie together in one smooth wall. */
static bool join_smoothly(const Walls *walls, const int64_t sides[2])
{
    Vector middles[2], normals[2], tangents[2];
    for (int k = 0; k < 2; k++) {
        Foot foot = {(int)(sides[k] / SIDES), {0, 0}};
        foot.at[sides[k] % SIDES / 2] = sides[k] % 2 ? 1 : -1;
        middles[k] = locate(walls, foot, (Vector){{0}}, tangents);
        normals[k] = vector_unit(vector_cross(tangents[0], tangents[1]));
    }
    return fabs(vector_dot(normals[0], normals[1])) > SMOOTH &&
           vector_distance(middles[0], middles[1]) < ASTRAY * vector_length(tangents[0]);
}

static void link_panels(Walls *walls)
{
    const Topology *topology = walls->space->domain->topology;
    KeyedList list = {0};
    for (int panel = 0; panel < walls->panel_count; panel++) {
        const Panel *own = &walls->panels[panel];
        const ElementTopology *element = &topology->elements[own->element];
        for (int side = 0; side < 2 * (topology->dim - 1); side++) {
            const int first = side % 2 << side / 2, corner = face_node(2, own->face, first);
            const int other = face_node(2, own->face, first + (side < 2 ? 2 : 1));
            keyed_add(&list,
                      topology->dim == 2 ? element->vertex[corner]
                                         : element->edge[edge_between(corner, other)],
                      panel * SIDES + side);
        }
    }
    keyed_sort(&list);
    for (size_t first = 0, end = 0; first < list.count; first = end) {
        end = keyed_run_end(&list, first);
        if (end != first + 2)
            continue;
        const int64_t sides[2] = {list.items[first].value, list.items[first + 1].value};
        for (int k = 0; k < 2 && join_smoothly(walls, sides); k++)
            walls->panels[sides[k] / SIDES].next[sides[k] % SIDES] = (int)(sides[!k] / SIDES);
    }
    free(list.items);
}

/* Adds a panel, and its nodes if they are this rank's. x is [axis][point]. */
static void add_panel(Walls *walls, int element, int face, const double *x)
{
    const Space *space = walls->space;
    const int n = space->n, panel = walls->panel_count++, slot = space->domain->slot[element];
    walls->panels[panel] = (Panel){element, face, {-1, -1, -1, -1}};
    for (int k = 0; k < walls->nodes; k++) {
        const int point = face_node(n, face, k);
        walls->x[(size_t)panel * walls->nodes + k] =
            node_position(space->dim, space->points, x, point);
        if (slot < 0)
            continue;
        walls->index[walls->count] = space_index(space, slot, point);
        walls->feet[walls->count++] =
            (Foot){panel, {space->rule.points[k % n], space->rule.points[k / n]}};
    }
}

static void gather_panels(Walls *walls, const FaceSet *faces)
{
    const Space *space = walls->space;
    const Domain *domain = space->domain;
    const int elements = domain->mesh->element_count;
    double *sets = NEW_ARRAY(double, elements);
    size_t own = 0;
    for (int slot = 0; slot < domain->element_count; slot++) {
        sets[domain->element[slot]] = faces[slot];
        own += __builtin_popcount(faces[slot]);
    }
    comm_sum(&domain->comm, sets, elements);
    const size_t all = (size_t)comm_sum_one(&domain->comm, (double)own);
    walls->panels = NEW_ARRAY(Panel, all);
    walls->x = NEW_ARRAY(Vector, all * walls->nodes);
    walls->index = NEW_ARRAY(int, own * walls->nodes);
    walls->feet = NEW_ARRAY(Foot, own * walls->nodes);
    double *x = NEW_ARRAY(double, (size_t)space->dim * space->points);
    for (int element = 0; element < elements; element++) {
        if (sets[element] > 0)
            shapes_evaluate(domain->shapes, element, space->n, space->rule.points, x);
        for (int face = 0; face < 2 * space->dim; face++)
            if ((int)sets[element] >> face & 1)
                add_panel(walls, element, face, x);
    }
    free(x);
    free(sets);
}

/* The mean over the faces at a node. */
static void find_shares(Walls *walls)
{
    double *votes = (double *)walls->back[0];
    for (int k = 0; k < walls->count; k++)
        votes[walls->index[k]]++;
    restriction_sum_copies(walls->space->restriction, 1, walls->back);
    walls->shares = NEW_ARRAY(double, walls->count);
    for (int k = 0; k < walls->count; k++)
        walls->shares[k] = 1 / votes[walls->index[k]];
}

Walls *walls_create(const Space *space, const FaceSet *faces)
{
    Mask *mask = mask_create(space, faces);
    if (mask->empty) {
        mask_destroy(mask);
        return NULL;
    }
    Walls *walls = NEW(Walls);
    *walls = (Walls){.space = space,
                     .nodes = space->points / space->n,
                     .mask = mask,
                     .scratch = NEW_ARRAY(Vec, space->points)};
    for (int c = 0; c < space->dim; c++)
        walls->back[c] = space_field(space);
    find_series(walls);
    gather_panels(walls, faces);
    link_panels(walls);
    find_shares(walls);
    return walls;
}

void walls_destroy(Walls *walls)
{
    if (!walls)
        return;
    free(walls->panels);
    free(walls->x);
    free(walls->index);
    free(walls->feet);
    free(walls->shares);
    mask_destroy(walls->mask);
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(walls->back[c]);
    free(walls->scratch);
    free(walls);
}

/* The panel across the side that a foot has passed by most, other than `left`; or -1. */
static int panel_beyond(const Walls *walls, Foot foot, int left)
{
    int found = -1;
    double farthest = 1 + SETTLED;
    for (int which = 0; which < 2; which++) {
        const int next = walls->panels[foot.panel].next[2 * which + (foot.at[which] > 0)];
        if (next >= 0 && next != left && fabs(foot.at[which]) > farthest) {
            farthest = fabs(foot.at[which]);
            found = next;
        }
    }
    return found;
}

/* From x to the wall, by the Gauss-Newton method; nothing if x is not near it. */
static Vector way_back(const Walls *walls, Foot *foot, Vector x)
{
    Foot trial = *foot;
    for (int move = 0, left = -1; move < MOST_MOVES; move++) {
        Vector t[2];
        const Vector way = locate(walls, trial, x, t), across = vector_cross(t[0], t[1]);
        const double square = vector_dot(across, across);
        const double change[2] = {vector_dot(vector_cross(t[1], way), across) / square,
                                  vector_dot(vector_cross(way, t[0]), across) / square};
        trial.at[0] += change[0];
        trial.at[1] += change[1];
        const int next = panel_beyond(walls, trial, left);
        if (next >= 0) {
            left = trial.panel;
            trial = (Foot){next, {0, 0}};
        } else if (fabs(change[0]) + fabs(change[1]) < SETTLED) {
            const Vector back = vector_scaled(vector_dot(way, across) / square, across);
            const double size = vector_length(t[0]) + (walls->space->dim - 2) * vector_length(t[1]);
            *foot = trial;
            return vector_length(back) < ASTRAY * size ? back : (Vector){{0}};
        }
    }
    return (Vector){{0}};
}

static Vector shifted_position(const Space *space, Vec *const *shift, int index)
{
    const int lane = index % LANES, point = index / LANES % space->points,
              batch = index / LANES / space->points;
    Vector x = {{0}};
    for (int c = 0; c < (space->dim == 3 ? 3 : 2); c++)
        x.x[c] = space->geometry.origin[batch * space->dim + c][lane] +
                 space->geometry.shape[batch][c * space->points + point][lane] +
                 ((const double *)shift[c])[index];
    return x;
}

static bool touches(const Walls *walls, int batch)
{
    return walls->mask->first[batch + 1] > walls->mask->first[batch];
}

void walls_find_return(Walls *walls, const Constraints *guides, Mask *const *masks,
                       Vec *const *shift)
{
    const Space *space = walls->space;
    for (int c = 0; c < space->dim; c++)
        memset(walls->back[c], 0, space->size * sizeof(Vec));
    for (int k = 0; k < walls->count; k++) {
        const Vector back =
            way_back(walls, &walls->feet[k], shifted_position(space, shift, walls->index[k]));
        for (int c = 0; c < space->dim; c++)
            ((double *)walls->back[c])[walls->index[k]] += walls->shares[k] * back.x[c % 3];
    }
    constraints_assemble(guides, space, space->dim, walls->back, false, NULL);
    for (int batch = 0; batch < space->batch_count; batch++) {
        for (int c = 0; touches(walls, batch) && c < space->dim; c++) {
            mask_clear(masks[c], batch, walls->back[c]);
            blend_inward(space, walls->mask, batch, walls->back[c] + (size_t)batch * space->points,
                         walls->scratch);
        }
    }
}

void walls_add_return(const Walls *walls, Vec *const *shift)
{
    for (int c = 0; c < walls->space->dim; c++)
        for (size_t i = 0; i < walls->space->size; i++)
            shift[c][i] += walls->back[c][i];
}
