#include "prenek/numbers/surface.h"

#include "base/disjoint_sets.h"
#include "mesh/place.h"
#include "session/conditions.h"

enum { GAP_FACES = 24 }; /* from which the first search for a gap starts */

Gauge gauge_for(const Draft *draft)
{
    Gauge gauge = {.draft = draft, .rule = rule_gll(draft_dim(draft) == 3 ? 5 : FACE_SAMPLES)};
    double values[FACE_SAMPLES * FACE_SAMPLES];
    rule_matrices(&gauge.rule, &gauge.rule, values, gauge.derivative);
    return gauge;
}

static const Cell *cell_of(const Draft *draft, FaceRef face)
{
    return &draft->cells->items[face.element];
}

static void place_points(const Gauge *gauge, FaceRef face, Vector points[FACE_SAMPLES])
{
    const int n = gauge->rule.n;
    const double *r = gauge->rule.points;
    for (int k = 0; k < FACE_SAMPLES; k++)
        points[k] = cell_face_point(cell_of(gauge->draft, face), face.face, (1 + r[k % n]) / 2,
                                    (1 + r[k / n]) / 2);
}

/* At point i of a line of them that are `stride` apart. */
static Vector tangent(const Gauge *gauge, const Vector *line, int stride, int i)
{
    Vector sum = {{0}};
    for (int j = 0; j < gauge->rule.n; j++)
        sum = vector_step(sum, gauge->derivative[i * gauge->rule.n + j],
                          vector_minus(line[j * stride], line[0]));
    return sum;
}

static double depth_at(const Draft *draft, Vector point)
{
    return draft->session->settings.axisymmetric ? 2 * M_PI * fabs(point.x[1]) : 1;
}

Samples surface_sample(const Gauge *gauge, FaceRef face)
{
    const Draft *draft = gauge->draft;
    const int n = gauge->rule.n;
    const bool solid = draft_dim(draft) == 3;
    const Vector outward = cell_face_normal(cell_of(draft, face), face.face);
    Vector points[FACE_SAMPLES];
    place_points(gauge, face, points);
    Samples samples;
    for (int k = 0; k < FACE_SAMPLES; k++) {
        const int i = k % n, j = k / n;
        const Vector normal =
            vector_cross(tangent(gauge, points + j * n, 1, i),
                         solid ? tangent(gauge, points + i, n, j) : (Vector){{0, 0, 1}});
        const double size = vector_length(normal);
        for (int d = 0; d < 3; d++)
            samples.x[d][k] = points[k].x[d];
        samples.normal[k] =
            size > 0 ? vector_scaled(copysign(1 / size, vector_dot(normal, outward)), normal)
                     : outward;
        samples.area[k] = size * gauge->rule.weights[i] *
                          (solid ? gauge->rule.weights[j] : depth_at(draft, points[k]));
    }
    return samples;
}

FaceList surface_of_field(const Draft *draft, int field)
{
    FaceList faces = {0};
    for (int k = 0; k < draft->cells->count; k++)
        for (int face = 0; face < 2 * draft_dim(draft); face++)
            if (boundary_is_outer(draft, field, (FaceRef){k, face}))
                face_list_add(&faces, (FaceRef){k, face});
    return faces;
}

static int corner_count(const Draft *draft)
{
    return 1 << (draft_dim(draft) - 1);
}

static int vertex_of(const Draft *draft, FaceRef face, int k)
{
    return draft->links->vertices[(face.element << draft_dim(draft)) + face_node(2, face.face, k)];
}

FaceList *surface_split(const Draft *draft, const FaceList *faces, int *count)
{
    int *sets = sets_create(faces->count), *user = NEW_ARRAY(int, draft->links->vertex_count);
    for (int k = 0; k < faces->count; k++)
        for (int c = 0; c < corner_count(draft); c++) {
            int *before = &user[vertex_of(draft, faces->items[k], c)]; /* a face, from 1 */
            if (*before > 0)
                sets_join(sets, k, *before - 1);
            *before = k + 1;
        }
    *count = sets_number(sets, faces->count);
    FaceList *parts = NEW_ARRAY(FaceList, *count);
    for (int k = 0; k < faces->count; k++)
        face_list_add(&parts[sets[k]], faces->items[k]);
    free(user);
    free(sets);
    return parts;
}

void surface_free_parts(FaceList *parts, int count)
{
    for (int k = 0; k < count; k++)
        free(parts[k].items);
    free(parts);
}

void surface_mark(const Draft *draft, const FaceList *faces, bool *marked)
{
    for (int k = 0; k < faces->count; k++)
        for (int c = 0; c < corner_count(draft); c++)
            marked[vertex_of(draft, faces->items[k], c)] = true;
}

bool surface_touches(const Draft *draft, const FaceList *faces, const bool *marked)
{
    for (int k = 0; k < faces->count; k++)
        for (int c = 0; c < corner_count(draft); c++)
            if (marked[vertex_of(draft, faces->items[k], c)])
                return true;
    return false;
}

double surface_area(const Gauge *gauge, const FaceList *faces)
{
    double area = 0;
    for (int k = 0; k < faces->count; k++) {
        const Samples samples = surface_sample(gauge, faces->items[k]);
        for (int p = 0; p < FACE_SAMPLES; p++)
            area += samples.area[p];
    }
    return area;
}

void surface_bounds(const Gauge *gauge, const FaceList *faces, Vector *low, Vector *high)
{
    *low = (Vector){{INFINITY, INFINITY, INFINITY}};
    *high = vector_scaled(-1, *low);
    for (int k = 0; k < faces->count; k++) {
        Vector points[FACE_SAMPLES];
        place_points(gauge, faces->items[k], points);
        for (int p = 0; p < 3 * FACE_SAMPLES; p++) {
            low->x[p % 3] = fmin(low->x[p % 3], points[p / 3].x[p % 3]);
            high->x[p % 3] = fmax(high->x[p % 3], points[p / 3].x[p % 3]);
        }
    }
}

/* Edge k of a face runs between these of its corners; in a plane, each end stands for an edge. */
static uint64_t edge_key(const Draft *draft, FaceRef face, int k)
{
    static const int ends[4][2] = {{0, 1}, {2, 3}, {0, 2}, {1, 3}};
    const bool solid = draft_dim(draft) == 3;
    const uint64_t a = (uint64_t)vertex_of(draft, face, solid ? ends[k][0] : k);
    const uint64_t b = (uint64_t)vertex_of(draft, face, solid ? ends[k][1] : k);
    return a < b ? a << 32 | b : b << 32 | a;
}

static double edge_length(const Gauge *gauge, FaceRef face, int k)
{
    const int n = gauge->rule.n;
    Vector points[FACE_SAMPLES];
    place_points(gauge, face, points);
    if (draft_dim(gauge->draft) == 2)
        return depth_at(gauge->draft, points[k * (n - 1)]);
    const Vector *line = points + k % 2 * (n - 1) * (k < 2 ? n : 1);
    double length = 0;
    for (int i = 0; i < n; i++)
        length += gauge->rule.weights[i] * vector_length(tangent(gauge, line, k < 2 ? 1 : n, i));
    return length;
}

static int compare_keys(const void *first, const void *second)
{
    const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

double surface_rim(const Gauge *gauge, const FaceList *faces, const FaceList *others)
{
    const int edges = corner_count(gauge->draft);
    const size_t count = (size_t)others->count * edges;
    if (count == 0)
        return 0;
    uint64_t *keys = NEW_ARRAY(uint64_t, count);
    for (size_t k = 0; k < count; k++)
        keys[k] = edge_key(gauge->draft, others->items[k / edges], (int)(k % edges));
    qsort(keys, count, sizeof *keys, compare_keys);
    double length = 0;
    for (int k = 0; k < faces->count * edges; k++) {
        const uint64_t key = edge_key(gauge->draft, faces->items[k / edges], k % edges);
        if (bsearch(&key, keys, count, sizeof *keys, compare_keys))
            length += edge_length(gauge, faces->items[k / edges], k % edges);
    }
    free(keys);
    return length;
}

/* From one face to the nearest of the others, which `nearest` receives if that is under `gap`. */
static double gap_from(const Gauge *gauge, FaceRef face, const FaceList *others, double gap,
                       FaceRef *nearest)
{
    const Cell *cell = cell_of(gauge->draft, face);
    const Vector centre = cell_face_centre(cell, face.face);
    const double reach = cell_face_size(cell, face.face);
    Vector points[FACE_SAMPLES], far[FACE_SAMPLES];
    place_points(gauge, face, points);
    for (const FaceRef *other = others->items; other < others->items + others->count; other++) {
        const Cell *owner = cell_of(gauge->draft, *other);
        if (vector_distance(centre, cell_face_centre(owner, other->face)) >
            gap + reach + cell_face_size(owner, other->face))
            continue;
        place_points(gauge, *other, far);
        for (int k = 0; k < FACE_SAMPLES * FACE_SAMPLES; k++) {
            const double apart = vector_distance(points[k / FACE_SAMPLES], far[k % FACE_SAMPLES]);
            *nearest = apart < gap ? *other : *nearest;
            gap = fmin(gap, apart);
        }
    }
    return gap;
}

/* All pairs would be too many. So it starts from a few faces, and then looks to and fro from the
 * nearest that it has found, for as long as that narrows the gap. */
double surface_gap(const Gauge *gauge, const FaceList *faces, const FaceList *others)
{
    bool *marked = NEW_ARRAY(bool, gauge->draft->links->vertex_count);
    surface_mark(gauge->draft, faces, marked);
    const bool touch = surface_touches(gauge->draft, others, marked);
    free(marked);
    if (touch)
        return 0;
    double gap = INFINITY, before = INFINITY;
    FaceRef nearest = others->items[0];
    for (int k = 0; k < faces->count; k += 1 + faces->count / GAP_FACES)
        gap = gap_from(gauge, faces->items[k], others, gap, &nearest);
    for (bool back = true; gap < (1 - 1e-9) * before; back = !back) {
        before = gap;
        gap = gap_from(gauge, nearest, back ? faces : others, gap, &nearest);
    }
    return gap;
}

Phrase surface_name(const Draft *draft, const FaceList *faces)
{
    const FaceRef first = faces->items[0];
    const char *name = boundary_name(draft, first);
    if (!name)
        return phrase_format(
            "the boundary near %s",
            place_of_point(draft_dim(draft), cell_face_centre(cell_of(draft, first), first.face).x)
                .text);
    bool alone = true;
    for (int k = 1; k < faces->count; k++)
        alone = alone && same_text(name, boundary_name(draft, faces->items[k]));
    return phrase_format("'%.60s'%s", name, alone ? "" : " and others");
}
