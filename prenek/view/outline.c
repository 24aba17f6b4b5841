#include "prenek/view/outline.h"

static void outline_add_edge(Outline *outline, const Scene *scene, const Cell *cell, int from,
                             int to)
{
    const int edge = edge_between(from, to);
    const Vector start = scene_project(scene, cell_corner(cell, from));
    const Vector end = scene_project(scene, cell_corner(cell, to));
    bool curved = cell->edge[edge];
    for (int face = 0; face < MAX_FACES; face++)
        curved = curved || cell->face[face];
    const int pieces = curved ? (int)fmin(CURVE_PIECES, 1 + vector_distance(start, end) / 6) : 1;
    if (outline->count == 0)
        outline->points[outline->count++] = start;
    for (int k = 1; k < pieces; k++)
        outline->points[outline->count++] = scene_project(
            scene, cell_edge_point(cell, edge, (double)(from < to ? k : pieces - k) / pieces));
    outline->points[outline->count++] = end;
}

void outline_face(Outline *outline, const Scene *scene, const Cell *cell, int face)
{
    static const int round_it[] = {0, 1, 3, 2, 0};
    outline->count = 0;
    for (int k = 0; k < (cell->dim == 2 && face >= 0 ? 1 : 4); k++)
        outline_add_edge(outline, scene, cell, face_node(2, face < 0 ? 4 : face, round_it[k]),
                         face_node(2, face < 0 ? 4 : face, round_it[k + 1]));
}

void outline_edge(Outline *outline, const Scene *scene, const Cell *cell, int edge)
{
    outline->count = 0;
    outline_add_edge(outline, scene, cell, edge_node(2, edge, 0), edge_node(2, edge, 1));
}

static void trace(cairo_t *cairo, const Outline *outline)
{
    cairo_new_sub_path(cairo);
    for (int k = 0; k < outline->count; k++) {
        const Vector at = scene_within_reach(outline->points[k]);
        cairo_line_to(cairo, at.x[0], at.x[1]);
    }
}

void scene_trace_face(const Scene *scene, cairo_t *cairo, const Cell *cell, int face)
{
    Outline outline;
    outline_face(&outline, scene, cell, face);
    trace(cairo, &outline);
}

void scene_trace_edge(const Scene *scene, cairo_t *cairo, const Cell *cell, int edge)
{
    Outline outline;
    outline_edge(&outline, scene, cell, edge);
    trace(cairo, &outline);
}
