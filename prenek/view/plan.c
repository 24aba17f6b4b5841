/* Drawing a 2-D mesh, or one level of a 3-D one, with its grids. */
#include "prenek/levels.h"
#include "prenek/view/painting.h"
#include "session/row.h"

enum { BATCH = 64 };

static void paint_grids(const Painting *painting)
{
    const Scene *scene = painting->scene;
    const Desk *desk = &painting->draft->desk;
    const Box box = scene->view.box;
    cairo_t *cairo = painting->cairo;
    const Vector low = scene_unproject(scene, box.x, box.y + box.height);
    const Vector high = scene_unproject(scene, box.x + box.width, box.y);
    for (int axis = 0; axis < 2 && desk->cartesian; axis++) {
        const double spacing = scene_grid_spacing(scene, axis), first = ceil(low.x[axis] / spacing);
        const double lines = high.x[axis] / spacing - first;
        for (int k = 0; k <= lines && lines < 300; k++) {
            Vector point = low;
            point.x[axis] = (first + k) * spacing;
            const double at = round(scene_project(scene, point).x[axis] - 0.5) + 0.5;
            cairo_move_to(cairo, axis ? box.x : at, axis ? at : box.y);
            cairo_rel_line_to(cairo, axis ? box.width : 0, axis ? 0 : box.height);
        }
    }
    const double reach =
        fmax(vector_distance(low, desk->pole), vector_distance(high, desk->pole)) * 1.5;
    if (desk->polar && reach / desk->ring_spacing < 500 && reach * view_scale(&scene->view) < 1e5) {
        const Vector pole = scene_project(scene, desk->pole);
        cairo_save(cairo);
        cairo_translate(cairo, pole.x[0], pole.x[1]);
        cairo_scale(cairo, view_scale(&scene->view), -view_scale(&scene->view) * scene->stretch);
        for (int ring = 1; ring * desk->ring_spacing < reach; ring++) {
            cairo_new_sub_path(cairo);
            cairo_arc(cairo, 0, 0, ring * desk->ring_spacing, 0, 2 * M_PI);
        }
        for (int spoke = 0; spoke < desk->spokes; spoke++) {
            const Vector end = vector_scaled(reach, direction_at(360.0 * spoke / desk->spokes));
            cairo_move_to(cairo, 0, 0);
            cairo_line_to(cairo, end.x[0], end.x[1]);
        }
        cairo_restore(cairo);
    }
    cairo_set_source_rgba(cairo, 0.35, 0.42, 0.5, 0.14);
    cairo_set_line_width(cairo, 1);
    cairo_stroke(cairo);
}

/* A floor or ceiling is paler than its condition's colour, so that the sides stand out. */
static Colour plan_colour(const Painting *painting, FaceRef face)
{
    const Scene *scene = painting->scene;
    if (face.face < 0 || scene->hiding->faces[links_face_number(face)])
        return painting_cell_colour(painting, face.element);
    if (scene->selection->flags[links_face_number(face)])
        return SELECTED;
    return colour_mixed(painting_face_colour(painting, face), COLOUR_PAPER,
                        scene->colouring == SHOW_CONDITIONS ? 0.4 : 0);
}

/* Cairo is quickest with paths of a few dozen pieces, and much quicker without smoothing. */
static void paint_cells(const Painting *painting, const float *sizes)
{
    const Cells *cells = painting->draft->cells;
    cairo_t *cairo = painting->cairo;
    Colour colour = FILL;
    cairo_set_antialias(cairo, CAIRO_ANTIALIAS_NONE);
    for (int k = 0, waiting = 0; k <= cells->count; k++) {
        if (k < cells->count && sizes[k] == 0)
            continue;
        const int face = k < cells->count ? scene_plan_face(painting->scene, &cells->items[k]) : 0;
        const Colour next = k == cells->count ? colour : plan_colour(painting, (FaceRef){k, face});
        if (k == cells->count || ++waiting % BATCH == 0 || !colour_equal(next, colour)) {
            canvas_colour(cairo, colour);
            cairo_fill(cairo);
        }
        colour = next;
        if (k < cells->count)
            scene_trace_face(painting->scene, cairo, &cells->items[k], face);
    }
    cairo_set_antialias(cairo, CAIRO_ANTIALIAS_DEFAULT);
}

/* The edge that stands for a face in a plan that shows the face `shown`; -1 for floor and ceiling.
 */
static int side_edge(int shown, int face)
{
    const int level = shown < 0 ? 4 : shown;
    const int corner = face % 2 << face / 2 | level % 2 << level / 2;
    return face / 2 == level / 2 ? -1
                                 : edge_between(corner, corner ^ 1 << (3 - face / 2 - level / 2));
}

/* Each shared side is drawn once, and not at all between cells of a few pixels. */
static void paint_inner_sides(const Painting *painting, const float *sizes)
{
    const Draft *draft = painting->draft;
    cairo_t *cairo = painting->cairo;
    canvas_colour(cairo, LINE);
    cairo_set_line_width(cairo, 0.7);
    for (int k = 0, waiting = 0; k < draft->cells->count; k++) {
        const Cell *cell = &draft->cells->items[k];
        const int shown = sizes[k] > 5 ? scene_plan_face(painting->scene, cell) : 0;
        for (int face = 0; face < 2 * cell->dim && sizes[k] > 5; face++) {
            const Link *link = &draft->links->faces[k][face];
            if (side_edge(shown, face) >= 0 && link->shared &&
                (link->across.element > k || sizes[link->across.element] <= 5))
                scene_trace_edge(painting->scene, cairo, cell, side_edge(shown, face));
        }
        if (sizes[k] > 5 && ++waiting % 8 == 0)
            cairo_stroke(cairo);
    }
    cairo_stroke(cairo);
}

static void write_letters(const Painting *painting, FaceRef face, int edge,
                          const Condition *condition)
{
    const Cell *cell = &painting->draft->cells->items[face.element];
    const Vector middle = scene_project(painting->scene, cell_edge_point(cell, edge, 0.5));
    Vector outward = cell_face_normal(cell, face.face);
    outward.x[1] /= -painting->scene->stretch;
    const Vector at = vector_step(middle, 13, vector_unit(outward));
    canvas_text(painting->cairo, at.x[0], at.x[1], 0.5, 0.5,
                row_from_condition(condition, face).letters);
}

static void paint_side(const Painting *painting, FaceRef face, int edge)
{
    const Draft *draft = painting->draft;
    const Scene *scene = painting->scene;
    const bool conditions = scene->colouring == SHOW_CONDITIONS;
    const Condition *condition = conditions ? boundary_condition(draft, scene->field, face) : NULL;
    const bool marked = conditions && (!condition || condition->kind != BOUNDARY_INTERIOR);
    const bool faulty = face_is_faulty(draft, face);
    const Link *link = links_at(draft->links, face);
    const bool inner = link->shared && !scene->hiding->cells[link->across.element];
    if ((!marked && !faulty && inner) || scene->hiding->faces[links_face_number(face)])
        return;
    canvas_colour(painting->cairo, faulty   ? COLOUR_ALARM
                                   : marked ? colour_of_condition(condition)
                                            : COLOUR_INK);
    cairo_set_line_width(painting->cairo, faulty || marked ? 3.5 : 1.3);
    scene_trace_edge(scene, painting->cairo, &draft->cells->items[face.element], edge);
    cairo_stroke(painting->cairo);
    if (marked && condition &&
        cell_face_size(&draft->cells->items[face.element], face.face) * view_scale(&scene->view) >
            32)
        write_letters(painting, face, edge, condition);
}

/* Under the lines of their conditions. */
static void paint_selected_sides(const Painting *painting)
{
    const Scene *scene = painting->scene;
    const FaceList *faces = &scene->selection->faces;
    cairo_save(painting->cairo);
    canvas_colour(painting->cairo, SELECTED_LINE);
    cairo_set_line_width(painting->cairo, 10);
    cairo_set_line_cap(painting->cairo, CAIRO_LINE_CAP_ROUND);
    for (int k = 0; k < faces->count; k++) {
        const FaceRef *face = &faces->items[k];
        const Cell *cell = &painting->draft->cells->items[face->element];
        const int edge = side_edge(scene_plan_face(scene, cell), face->face);
        if (edge >= 0 && draft_on_level(painting->draft, cell))
            scene_trace_edge(scene, painting->cairo, cell, edge);
        cairo_stroke(painting->cairo);
    }
    cairo_restore(painting->cairo);
}

void paint_plan(const Painting *painting)
{
    const Draft *draft = painting->draft;
    const Scene *scene = painting->scene;
    const Cells *cells = draft->cells;
    float *sizes = NEW_ARRAY(float, cells->count + 1);
    for (int k = 0; k < cells->count; k++)
        sizes[k] = draft_on_level(draft, &cells->items[k]) && !scene->hiding->cells[k]
                       ? (float)scene_shown_size(scene, &cells->items[k])
                       : 0;
    paint_cells(painting, sizes);
    if (scene->drawing)
        paint_grids(painting);
    paint_inner_sides(painting, sizes);
    paint_selected_sides(painting);
    cairo_set_font_size(painting->cairo, 11);
    for (int k = 0; k < cells->count; k++) {
        const Cell *cell = &cells->items[k];
        if (sizes[k] == 0)
            continue;
        const int shown = scene_plan_face(scene, cell);
        for (int face = 0; face < 2 * cell->dim; face++)
            if (side_edge(shown, face) >= 0)
                paint_side(painting, (FaceRef){k, face}, side_edge(shown, face));
        const double across =
            sizes[k] > 40
                ? fmin(vector_distance(cell_face_centre(cell, 0), cell_face_centre(cell, 1)),
                       vector_distance(cell_face_centre(cell, 2), cell_face_centre(cell, 3)))
                : 0;
        if (across * view_scale(&scene->view) < 30)
            continue;
        char number[16];
        const Vector at = scene_project(scene, cell_point(cell, reference_centre(cell->dim)));
        snprintf(number, sizeof number, "%d", k + 1);
        canvas_colour(painting->cairo, COLOUR_MUTED);
        canvas_text(painting->cairo, at.x[0], at.x[1], 0.5, 0.5, number);
    }
    free(sizes);
}
