/* A triangle is split by one plane after another (Sutherland and Hodgman, Commun. ACM 17, 32,
 * 1974). What stays inside all of them is its part in the region, and the offcuts are the rest. */
#include "postnek/scenes/clip.h"

static void add_plane(Clip *clip, Plane plane, double sense, double shift)
{
    clip->normals[clip->count] = vector_scaled(sense, plane_normal(plane));
    clip->levels[clip->count++] = sense * (plane.position + shift);
}

Clip clip_of_scene(const Clipping *clipping, const Snapshot *snapshot)
{
    Clip clip = {.removed = clipping->corner && clipping->count > 0};
    for (int k = 0; k < clipping->count; k++)
        add_plane(&clip, clipping->planes[k], clip.removed ? -1 : 1,
                  1e-6 * snapshot_size(snapshot));
    return clip;
}

Clip clip_of_cut(const Clipping *clipping, int k)
{
    Clip clip = {0};
    for (int other = 0; other < clipping->count; other++)
        if (other != k)
            add_plane(&clip, clipping->planes[other], clipping->corner ? -1 : 1, 0);
    return clip;
}

static double height(const Clip *clip, int k, Vector x)
{
    return vector_dot(clip->normals[k], x) - clip->levels[k];
}

/* The set of the planes that the point is outside. */
static int outside(const Clip *clip, Vector x)
{
    int planes = 0;
    for (int k = 0; k < clip->count; k++)
        planes |= (height(clip, k, x) > 0) << k;
    return planes;
}

bool clip_keeps(const Clip *clip, Vector x)
{
    return (outside(clip, x) != 0) == clip->removed;
}

static Vector between(Vector a, Vector b, double t)
{
    return t == 1 ? b : vector_step(a, t, vector_minus(b, a));
}

int clip_line(const Clip *clip, Vector from, Vector to, Vector pieces[2][2])
{
    double enters = 0, leaves = 1;
    for (int k = 0; k < clip->count; k++) {
        const double a = height(clip, k, from), b = height(clip, k, to);
        if (a > 0)
            enters = fmax(enters, b > 0 ? 1 : a / (a - b));
        else if (b > 0)
            leaves = fmin(leaves, a / (a - b));
    }
    if (enters >= leaves)
        enters = leaves = 1;
    const double spans[3][2] = {{0, enters}, {enters, leaves}, {leaves, 1}};
    int count = 0;
    for (int k = !clip->removed; k < 3; k += 2)
        if (spans[k][0] < spans[k][1]) {
            pieces[count][0] = between(from, to, spans[k][0]);
            pieces[count++][1] = between(from, to, spans[k][1]);
        }
    return count;
}

/* Each plane adds one corner to a convex polygon; twice that allows for round-off. */
enum { MAX_POLYGON = 3 + 2 * MAX_CLIPS };

typedef struct {
    int count;
    Vertex corners[MAX_POLYGON];
    int planes[MAX_POLYGON]; /* the set of those that each lies in */
} Polygon;

static void add_corner(Polygon *polygon, const Vertex *corner, int planes)
{
    if (polygon->count == MAX_POLYGON)
        return;
    polygon->corners[polygon->count] = *corner;
    polygon->planes[polygon->count++] = planes;
}

static void split(const Clip *clip, int k, const Polygon *whole, Polygon *inside, Polygon *offcut)
{
    inside->count = offcut->count = 0;
    for (int p = 0; p < whole->count; p++) {
        const int next = (p + 1) % whole->count;
        const Vertex *a = &whole->corners[p], *b = &whole->corners[next];
        const double here = height(clip, k, a->x), there = height(clip, k, b->x);
        add_corner(here > 0 ? offcut : inside, a, whole->planes[p]);
        if ((here > 0) == (there > 0))
            continue;
        const double t = here / (here - there);
        const Vertex crossing = {between(a->x, b->x, t), between(a->r, b->r, t),
                                 between(a->normal, b->normal, t),
                                 a->value + t * (b->value - a->value)};
        const int planes = (whole->planes[p] & whole->planes[next]) | 1 << k;
        add_corner(inside, &crossing, planes);
        add_corner(offcut, &crossing, planes);
    }
}

static void emit(const Polygon *polygon, int element, const ClipOutput *output)
{
    const Vertex *corners = polygon->corners;
    for (int p = 2; p < polygon->count; p++)
        output->triangle(output->context, element,
                         (const Vertex *const[3]){corners, corners + p - 1, corners + p});
}

void clip_triangle(const Clip *clip, int element, const Vertex *const corners[3],
                   const ClipOutput *output)
{
    const int a = outside(clip, corners[0]->x), b = outside(clip, corners[1]->x),
              c = outside(clip, corners[2]->x);
    if ((a & b & c) || !(a | b | c)) {
        if ((a != 0) == clip->removed)
            output->triangle(output->context, element, corners);
        return;
    }
    Polygon turns[2], offcut;
    turns[0].count = 0;
    for (int p = 0; p < 3; p++)
        add_corner(&turns[0], corners[p], 0);
    for (int k = 0; k < clip->count; k++) {
        split(clip, k, &turns[k % 2], &turns[(k + 1) % 2], &offcut);
        if (clip->removed)
            emit(&offcut, element, output);
    }
    const Polygon *inside = &turns[clip->count % 2];
    if (!clip->removed)
        emit(inside, element, output);
    for (int p = 0; p < inside->count; p++)
        if (inside->planes[p] & inside->planes[(p + 1) % inside->count])
            output->rim(output->context, &inside->corners[p],
                        &inside->corners[(p + 1) % inside->count]);
}
