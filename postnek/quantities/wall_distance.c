/* The nearest point X(a, b) of a face to x makes |X - x|^2 least, which Newton's method finds from
 * the nearest node, within the face. Boxes round the faces rule most of them out.
 *
 * The distance has a kink midway between walls. So an element's nodal values are interpolated only
 * if that gives the true distance between the nodes too. */
#include "postnek/quantities/wall_distance.h"

#include "base/memory.h"
#include "postnek/data/sides.h"

enum { NEWTON_STEPS = 20, HALVINGS = 8 };

typedef struct {
    double low[3], high[3];
} Bounds;

typedef enum { ELEMENT_UNKNOWN, ELEMENT_SMOOTH, ELEMENT_KINKED } ElementState;

typedef struct {
    const Snapshot *snapshot;
    double barycentric[MAX_RULE_POINTS];
    int count, face_nodes;
    Vector *nodes;  /* [face][face node] */
    Bounds *bounds; /* [face] */

    int element, candidate_count; /* the faces that may be nearest to this element's points */
    int *candidates;              /* [face] */
    ElementState *states;         /* [element] */
    double *values;               /* [element][node] */
} WallDistance;

static void destroy(void *self)
{
    WallDistance *walls = self;
    free(walls->nodes);
    free(walls->bounds);
    free(walls->candidates);
    free(walls->states);
    free(walls->values);
    free(walls);
}

static void enclose(Bounds *bounds, Vector x, bool first)
{
    for (int c = 0; c < 3; c++) {
        bounds->low[c] = first || x.x[c] < bounds->low[c] ? x.x[c] : bounds->low[c];
        bounds->high[c] = first || x.x[c] > bounds->high[c] ? x.x[c] : bounds->high[c];
    }
}

static double gap_between(const Bounds *a, const Bounds *b)
{
    double square = 0;
    for (int c = 0; c < 3; c++) {
        const double above = a->low[c] - b->high[c], below = b->low[c] - a->high[c];
        const double gap = above > below ? above : below;
        square += gap > 0 ? gap * gap : 0;
    }
    return sqrt(square);
}

/* One face ------------------------------------------------------------------------------------- */

/* shape[i][j] is X differentiated i times by a and j times by b, for i + j up to 2. */
static void find_shape(const WallDistance *walls, int face, const double r[2], Vector shape[3][3])
{
    const Snapshot *snapshot = walls->snapshot;
    const int n = snapshot->rule.n, rows = walls->face_nodes / n;
    const Vector *nodes = walls->nodes + (size_t)face * (size_t)walls->face_nodes;
    double basis[2][3][MAX_RULE_POINTS];
    basis[1][0][0] = 1;
    basis[1][1][0] = basis[1][2][0] = 0;
    for (int d = 0; d < snapshot->dim - 1; d++) {
        gll_basis(&snapshot->rule, walls->barycentric, r[d], basis[d][0]);
        for (int order = 1; order < 3; order++)
            for (int j = 0; j < n; j++) {
                basis[d][order][j] = 0;
                for (int i = 0; i < n; i++)
                    basis[d][order][j] += basis[d][order - 1][i] * snapshot->derivative[i * n + j];
            }
    }
    for (int k = 0; k < 9; k++)
        shape[k / 3][k % 3] = (Vector){{0}};
    for (int b = 0; b < rows; b++)
        for (int i = 0; i < 3; i++) {
            Vector row = {{0}};
            for (int a = 0; a < n; a++)
                row = vector_step(row, basis[0][i][a], nodes[b * n + a]);
            for (int j = 0; i + j < 3; j++)
                shape[i][j] = vector_step(shape[i][j], basis[1][j][b], row);
        }
}

/* A coordinate that presses against its bound stays there. Beyond the centre of curvature the
 * Hessian is not positive, and the metric takes its place. */
static void newton_step(Vector shape[3][3], Vector x, const double r[2], double step[2])
{
    const Vector gap = vector_minus(shape[0][0], x), along[2] = {shape[1][0], shape[0][1]};
    double g[2], h[2], metric[2];
    bool loose[2];
    for (int d = 0; d < 2; d++) {
        g[d] = vector_dot(gap, along[d]);
        metric[d] = vector_dot(along[d], along[d]);
        loose[d] = metric[d] > 0 && !(fabs(r[d]) == 1 && g[d] * r[d] < 0);
        h[d] = metric[d] + vector_dot(gap, d ? shape[0][2] : shape[2][0]);
        h[d] = h[d] > 1e-2 * metric[d] ? h[d] : 1e-2 * metric[d];
    }
    const double mixed = vector_dot(along[0], along[1]) + vector_dot(gap, shape[1][1]);
    const double determinant = h[0] * h[1] - mixed * mixed;
    const bool coupled = loose[0] && loose[1] && determinant > 1e-3 * h[0] * h[1];
    for (int d = 0; d < 2; d++)
        step[d] = coupled    ? (mixed * g[1 - d] - h[1 - d] * g[d]) / determinant
                  : loose[d] ? -g[d] / h[d]
                             : 0;
}

static double distance_to_face(const WallDistance *walls, int face, Vector x)
{
    const Rule *rule = &walls->snapshot->rule;
    const Vector *nodes = walls->nodes + (size_t)face * (size_t)walls->face_nodes;
    double r[2] = {0}, distance = INFINITY;
    for (int p = 0; p < walls->face_nodes; p++) {
        const Vector gap = vector_minus(nodes[p], x);
        if (vector_dot(gap, gap) < distance) {
            distance = vector_dot(gap, gap);
            r[0] = rule->points[p % rule->n];
            r[1] = rule->points[p / rule->n];
        }
    }
    distance = sqrt(distance);
    Vector shape[3][3];
    find_shape(walls, face, r, shape);
    for (int k = 0; k < NEWTON_STEPS; k++) {
        double step[2], next[2] = {0}, trial = INFINITY;
        newton_step(shape, x, r, step);
        for (int halving = 0; trial >= distance; halving++) {
            for (int d = 0; d < 2; d++)
                next[d] = fmax(-1, fmin(1, r[d] + ldexp(step[d], -halving)));
            if (halving == HALVINGS || fabs(next[0] - r[0]) + fabs(next[1] - r[1]) < 1e-9)
                return distance;
            find_shape(walls, face, next, shape);
            trial = vector_distance(shape[0][0], x);
        }
        const double gain = distance - trial;
        distance = trial;
        r[0] = next[0];
        r[1] = next[1];
        if (gain < 1e-10 * distance)
            break;
    }
    return distance;
}

/* All faces ------------------------------------------------------------------------------------ */

/* No point of the element is further from the walls than its middle is, plus its own reach. */
static void find_candidates(WallDistance *walls, int element)
{
    const Snapshot *snapshot = walls->snapshot;
    Bounds bounds = {0};
    if (walls->element == element)
        return;
    walls->element = element;
    for (int p = 0; p < snapshot->nodes; p++)
        enclose(&bounds, snapshot_node(snapshot, element, p), p == 0);
    const Vector low = vector_from(bounds.low), high = vector_from(bounds.high);
    const Vector middle = vector_scaled(0.5, vector_step(low, 1, high));
    double furthest = INFINITY;
    for (int face = 0; face < walls->count; face++) {
        const Vector node = walls->nodes[(size_t)face * (size_t)walls->face_nodes];
        furthest = fmin(furthest, vector_distance(middle, node));
    }
    furthest += 0.7 * vector_distance(low, high);
    walls->candidate_count = 0;
    for (int face = 0; face < walls->count; face++)
        if (gap_between(&bounds, &walls->bounds[face]) <= furthest)
            walls->candidates[walls->candidate_count++] = face;
}

static double distance_at(WallDistance *walls, int element, Vector x)
{
    Bounds point = {0};
    enclose(&point, x, true);
    find_candidates(walls, element);
    int first = walls->candidates[0];
    double least = INFINITY;
    for (int k = 0; k < walls->candidate_count; k++) {
        const double gap = gap_between(&point, &walls->bounds[walls->candidates[k]]);
        first = gap < least ? walls->candidates[k] : first;
        least = fmin(least, gap);
    }
    double distance = distance_to_face(walls, first, x);
    for (int k = 0; k < walls->candidate_count; k++) {
        const int face = walls->candidates[k];
        if (face != first && gap_between(&point, &walls->bounds[face]) < distance * (1 - 1e-12))
            distance = fmin(distance, distance_to_face(walls, face, x));
    }
    /* On the wall it is 0 exactly, as a logarithmic axis needs. */
    const double rounding = walls->snapshot->header.word_size == sizeof(double) ? 1e-13 : 1e-7;
    return distance > rounding * vector_length(x) ? distance : 0;
}

static const double *nodal(void *self, FaceRef place)
{
    WallDistance *walls = self;
    const Snapshot *snapshot = walls->snapshot;
    const int element = place.element;
    double *values = walls->values + (size_t)element * (size_t)snapshot->nodes;
    if (walls->states[element] != ELEMENT_UNKNOWN)
        return walls->states[element] == ELEMENT_SMOOTH ? values : NULL;
    double largest = 0;
    for (int p = 0; p < snapshot->nodes; p++) {
        values[p] = distance_at(walls, element, snapshot_node(snapshot, element, p));
        largest = fmax(largest, values[p]);
    }
    const double tolerance = (snapshot->header.word_size == sizeof(double) ? 1e-7 : 1e-5) * largest;
    bool smooth = true;
    for (int k = 0; smooth && k < integer_power(3, snapshot->dim); k++) {
        static const double between[] = {-0.96, 0.13, 0.95};
        const double r[3] = {between[k % 3], between[k / 3 % 3], between[k / 9]};
        const Vector x = snapshot_vector_at(snapshot, STORED_COORDINATES, element, r);
        Grid grid;
        double value = 0;
        grid_set(&grid, snapshot->dim, &snapshot->rule, r, r, (int[3]){0});
        grid_sample(&grid, values, &value);
        smooth = fabs(value - distance_at(walls, element, x)) <= tolerance;
    }
    walls->states[element] = smooth ? ELEMENT_SMOOTH : ELEMENT_KINKED;
    return smooth ? values : NULL;
}

static void on_cloud(void *self, FaceRef place, const Cloud *cloud, double *values)
{
    WallDistance *walls = self;
    Vector x[CLOUD_POINTS];
    cloud_positions(cloud, walls->snapshot, place.element, x);
    for (int p = 0; p < cloud->count; p++)
        values[p] = distance_at(walls, place.element, x[p]);
}

/* Between nodes a face bulges by an eighth of its curvature times their spacing squared. */
static void take_face(WallDistance *walls, int k, FaceRef face)
{
    const Snapshot *snapshot = walls->snapshot;
    const Rule *rule = &snapshot->rule;
    const int n = rule->n;
    Vector *nodes = walls->nodes + (size_t)k * (size_t)walls->face_nodes, shape[3][3];
    Bounds *bounds = &walls->bounds[k];
    for (int p = 0; p < walls->face_nodes; p++) {
        nodes[p] = snapshot_node(snapshot, face.element, face_node(n, face.face, p));
        enclose(bounds, nodes[p], p == 0);
    }
    const double spacing = M_PI / (n - 1);
    double bulge[3] = {0};
    for (int p = 0; p < 9; p++) {
        find_shape(walls, k, (double[2]){p % 3 - 1, (int)(p / 3) - 1}, shape);
        for (int c = 0; c < 3; c++)
            bulge[c] = fmax(bulge[c], fabs(shape[2][0].x[c]) + fabs(shape[0][2].x[c]));
    }
    for (int c = 0; c < 3; c++) {
        bounds->low[c] -= bulge[c] * spacing * spacing / 8;
        bounds->high[c] += bulge[c] * spacing * spacing / 8;
    }
}

bool wall_distance_create(const SourceCall *call, Source *source, Error *error)
{
    Dataset *dataset = call->dataset;
    const Snapshot *snapshot = dataset->snapshot;
    const char *name = call->count > 0 ? call->arguments[0] : "";
    int count = 0;
    if (!dataset_find_sides(dataset, error))
        return false;
    FaceRef *faces = dataset_list_sides(dataset, SIDE_WALL, name, &count);
    if (!faces && *name)
        return error_input(error, dataset->name, 0,
                           "has no boundary named '%s'; 'info' lists the names", name);
    if (!faces)
        return error_input(error, dataset->name, 0,
                           "has no walls; name a boundary, as in walldistance(NAME)");
    WallDistance *walls = NEW(WallDistance);
    const size_t elements = (size_t)snapshot->element_count;
    const int face_nodes = snapshot->nodes / snapshot->rule.n;
    *walls = (WallDistance){.snapshot = snapshot,
                            .count = count,
                            .face_nodes = face_nodes,
                            .nodes = NEW_ARRAY(Vector, (size_t)count * (size_t)face_nodes),
                            .bounds = NEW_ARRAY(Bounds, count),
                            .element = -1,
                            .candidates = NEW_ARRAY(int, count),
                            .states = NEW_ARRAY(ElementState, elements),
                            .values = NEW_ARRAY(double, elements *(size_t)snapshot->nodes)};
    gll_barycentric(&snapshot->rule, walls->barycentric);
    for (int k = 0; k < count; k++)
        take_face(walls, k, faces[k]);
    free(faces);
    *source = (Source){walls, false, 0, nodal, on_cloud, .destroy = destroy};
    return true;
}
