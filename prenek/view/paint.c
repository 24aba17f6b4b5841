/* Drawing a draft: a plan with axes and grids, or the outer faces of a 3-D mesh from back to front.
 */
#include <string.h>

#include "gui/axes.h"
#include "prenek/view/scene.h"
#include "session/row.h"

#define FILL COLOUR(0xeaf1fb)
#define LEVEL_FILL COLOUR(0x9cc3f2)
#define LINE COLOUR(0x57708f)
#define BAD_FILL COLOUR(0xff9c9c)
#define MISSING COLOUR(0xb6bfc9)

enum { MAX_LEGEND = 12, QUALITY_STEPS = 10, BATCH = 64 };

static Colour palette(int index)
{
    static const unsigned colours[] = {0x0969da, 0xe16f24, 0x1a7f37, 0x8250df, 0xbf3989,
                                       0x1b9aaa, 0x9a6700, 0x5a8f00, 0x6639ba, 0xa40e26};
    return COLOUR(colours[index % COUNT_OF(colours)]);
}

static Colour mixed(Colour a, Colour b, double share)
{
    return (Colour){a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                    a.blue + share * (b.blue - a.blue)};
}

static bool same_colour(Colour a, Colour b)
{
    return a.red == b.red && a.green == b.green && a.blue == b.blue;
}

static Colour quality_colour(double quality)
{
    const double share = floor(quality * (QUALITY_STEPS - 1e-3)) / (QUALITY_STEPS - 1);
    return share < 0.5 ? mixed(COLOUR(0xf0883e), COLOUR(0xfae98c), 2 * share)
                       : mixed(COLOUR(0xfae98c), COLOUR(0x8ed1c4), 2 * share - 1);
}

static Colour group_colour(int group)
{
    return group == 0 ? FILL
                      : mixed(palette(group > 0 ? 2 * group - 1 : -2 * group), COLOUR_PAPER, 0.6);
}

typedef struct {
    const Scene *scene;
    const Draft *draft;
    cairo_t *cairo;
    int legend_count;
    const void *keys[MAX_LEGEND];
    char *labels[MAX_LEGEND];
    Colour colours[MAX_LEGEND];
} Painting;

/* Takes over the label. An entry with the same label keeps its colour, which is returned. */
static Colour add_to_legend(Painting *painting, const void *key, char *label, Colour colour)
{
    int k = 0;
    while (k < painting->legend_count && strcmp(painting->labels[k], label) != 0)
        k++;
    if (k == painting->legend_count && k < MAX_LEGEND) {
        painting->keys[k] = key;
        painting->labels[painting->legend_count++] = label;
        return painting->colours[k] = colour;
    }
    free(label);
    return k < MAX_LEGEND ? painting->colours[k] : colour;
}

static Colour condition_colour(Painting *painting, const Condition *condition)
{
    for (int k = 0; condition && k < painting->legend_count; k++)
        if (painting->keys[k] == condition)
            return painting->colours[k];
    int coloured = 0;
    for (int k = 0; k < painting->legend_count; k++)
        coloured += painting->keys[k] != NULL;
    return add_to_legend(
        painting, condition,
        boundary_describe(condition, painting->scene->field, draft_dim(painting->draft)),
        condition ? palette(coloured) : MISSING);
}

/* In the order of the elements, so that the colours do not change with the view. */
static void fill_legend(Painting *painting)
{
    const Draft *draft = painting->draft;
    const Scene *scene = painting->scene;
    for (int k = 0; k < draft->cells->count && painting->legend_count < MAX_LEGEND; k++) {
        const Cell *cell = &draft->cells->items[k];
        const int group = cell->element.group;
        if (scene->colouring == SHOW_MATERIALS && (k == 0 || group != cell[-1].element.group)) {
            const char *name = draft_material_name(draft, group);
            add_to_legend(painting, NULL,
                          string_format("%d: %s", group,
                                        name          ? name
                                        : cell->solid ? "solid"
                                        : group       ? "fluid"
                                                      : "default"),
                          group_colour(group));
        }
        for (int face = 0; face < 2 * cell->dim && scene->colouring == SHOW_CONDITIONS; face++) {
            if (links_at(draft->links, (FaceRef){k, face})->shared && !cell->patch[face] &&
                !draft->cells->items[draft->links->faces[k][face].across.element].solid)
                continue;
            const Condition *condition =
                boundary_condition(draft, scene->field, (FaceRef){k, face});
            if (condition && condition->kind != BOUNDARY_INTERIOR)
                condition_colour(painting, condition);
        }
    }
    for (int step = 0; step < QUALITY_STEPS && scene->colouring == SHOW_QUALITY; step += 3)
        add_to_legend(painting, NULL, string_format("%.1f to %.1f", 0.1 * step, 0.1 * step + 0.1),
                      quality_colour(0.1 * step + 0.05));
}

static Colour cell_colour(const Painting *painting, int index)
{
    const double quality = painting->draft->links->quality[index];
    if (quality_is_bad(quality))
        return BAD_FILL;
    if (painting->scene->colouring == SHOW_QUALITY)
        return quality_colour(quality);
    const int group = painting->draft->cells->items[index].element.group;
    return painting->scene->colouring == SHOW_MATERIALS ? group_colour(group)
                                                        : mixed(FILL, group_colour(group), 0.4);
}

static bool is_faulty(const Draft *draft, FaceRef face)
{
    const Link *link = links_at(draft->links, face);
    return link->unconnected || (link->across.element < 0 && links_period(draft->links, face));
}

/* Its size on the page, or 0 if it is out of sight. */
static double shown_size(const Scene *scene, const Cell *cell)
{
    const Box *box = &scene->view.box;
    const Vector at = scene_project(scene, cell_corner(cell, 0));
    const double size = cell_size(cell) * view_scale(&scene->view);
    const double reach = 1.5 * size * fmax(1, scene->stretch);
    return at.x[0] > box->x - reach && at.x[0] < box->x + box->width + reach &&
                   at.x[1] > box->y - reach && at.x[1] < box->y + box->height + reach
               ? size
               : 0;
}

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

static Colour face_colour(Painting *painting, FaceRef face)
{
    const Draft *draft = painting->draft;
    if (is_faulty(draft, face))
        return BAD_FILL;
    if (painting->scene->colouring != SHOW_CONDITIONS ||
        !boundary_is_outer(draft, painting->scene->field, face))
        return cell_colour(painting, face.element);
    return mixed(
        condition_colour(painting, boundary_condition(draft, painting->scene->field, face)),
        COLOUR_PAPER, 0.5);
}

/* Cairo is quickest with paths of a few dozen pieces, and much quicker without smoothing. */
static void paint_cells(Painting *painting, const float *sizes)
{
    const Cells *cells = painting->draft->cells;
    cairo_t *cairo = painting->cairo;
    Colour colour = FILL;
    cairo_set_antialias(cairo, CAIRO_ANTIALIAS_NONE);
    for (int k = 0, waiting = 0; k <= cells->count; k++) {
        if (k < cells->count && sizes[k] == 0)
            continue;
        const int face = k < cells->count ? scene_plan_face(painting->scene, &cells->items[k]) : 0;
        const Colour next = k == cells->count ? colour
                            : face < 0        ? cell_colour(painting, k)
                                              : face_colour(painting, (FaceRef){k, face});
        if (k == cells->count || ++waiting % BATCH == 0 || !same_colour(next, colour)) {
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

static void paint_side(Painting *painting, FaceRef face, int edge, double size)
{
    const Draft *draft = painting->draft;
    const Scene *scene = painting->scene;
    const bool conditions = scene->colouring == SHOW_CONDITIONS;
    const Condition *condition = conditions ? boundary_condition(draft, scene->field, face) : NULL;
    const bool marked = conditions && (!condition || condition->kind != BOUNDARY_INTERIOR);
    const bool faulty = is_faulty(draft, face);
    if (!marked && !faulty && links_at(draft->links, face)->shared)
        return;
    canvas_colour(painting->cairo, faulty   ? COLOUR_ALARM
                                   : marked ? condition_colour(painting, condition)
                                            : COLOUR_INK);
    cairo_set_line_width(painting->cairo, faulty || marked ? 3.5 : 1.3);
    scene_trace_edge(scene, painting->cairo, &draft->cells->items[face.element], edge);
    cairo_stroke(painting->cairo);
    if (marked && condition && size > 45)
        write_letters(painting, face, edge, condition);
}

static void paint_plan(Painting *painting)
{
    const Draft *draft = painting->draft;
    const Scene *scene = painting->scene;
    const Cells *cells = draft->cells;
    float *sizes = NEW_ARRAY(float, cells->count + 1);
    for (int k = 0; k < cells->count; k++)
        sizes[k] = draft_on_level(draft, &cells->items[k])
                       ? (float)shown_size(scene, &cells->items[k])
                       : 0;
    paint_cells(painting, sizes);
    if (scene->drawing)
        paint_grids(painting);
    paint_inner_sides(painting, sizes);
    cairo_set_font_size(painting->cairo, 11);
    for (int k = 0; k < cells->count; k++) {
        const Cell *cell = &cells->items[k];
        if (sizes[k] == 0)
            continue;
        const int shown = scene_plan_face(scene, cell);
        for (int face = 0; face < 2 * cell->dim; face++)
            if (side_edge(shown, face) >= 0)
                paint_side(painting, (FaceRef){k, face}, side_edge(shown, face), sizes[k]);
        const double across =
            sizes[k] > 40
                ? fmin(vector_distance(cell_face_centre(cell, 0), cell_face_centre(cell, 1)),
                       vector_distance(cell_face_centre(cell, 2), cell_face_centre(cell, 3)))
                : 0;
        if (across * view_scale(&scene->view) < 30)
            continue;
        char number[16];
        const Vector at =
            scene_project(scene, cell_point(cell, (Vector){{0.5, 0.5, cell->dim == 3 ? 0.5 : 0}}));
        snprintf(number, sizeof number, "%d", k + 1);
        canvas_colour(painting->cairo, COLOUR_MUTED);
        canvas_text(painting->cairo, at.x[0], at.x[1], 0.5, 0.5, number);
    }
    free(sizes);
}

static int compare_depths(const void *first, const void *second)
{
    const IndexedPoint *a = first, *b = second;
    return a->along != b->along ? (a->along > b->along) - (a->along < b->along)
                                : a->number - b->number;
}

/* With `level`, the level in hand stands out. */
static void paint_solid(Painting *painting, bool level)
{
    const Scene *scene = painting->scene;
    const Draft *draft = painting->draft;
    const PointIndex *outer = &draft->links->outer;
    cairo_t *cairo = painting->cairo;
    IndexedPoint *faces = NEW_ARRAY(IndexedPoint, outer->count);
    int count = 0;
    for (int k = 0; k < outer->count; k++)
        if (scene_faces_viewer(scene, links_numbered_face(outer->items[k].number))) {
            faces[count] = outer->items[k];
            faces[count++].along = scene_project(scene, outer->items[k].point).x[2];
        }
    qsort(faces, (size_t)count, sizeof *faces, compare_depths);
    const Vector light = vector_unit(vector_step(
        vector_step(vector_from(scene->view.axes[2]), 0.8, vector_from(scene->view.axes[1])), -0.4,
        vector_from(scene->view.axes[0])));
    for (int k = 0; k < count; k++) {
        const FaceRef face = links_numbered_face(faces[k].number);
        const Cell *cell = &draft->cells->items[face.element];
        const double size = shown_size(scene, cell);
        if (size == 0)
            continue;
        const Colour colour =
            level && draft_on_level(draft, cell) ? LEVEL_FILL : face_colour(painting, face);
        const double shade =
            0.24 * (1 - fmax(0, vector_dot(light, cell_face_normal(cell, face.face))));
        scene_trace_face(scene, cairo, cell, face.face);
        canvas_colour(cairo, mixed(colour, COLOUR(0x24364f), shade));
        cairo_set_antialias(cairo, CAIRO_ANTIALIAS_NONE);
        cairo_fill_preserve(cairo);
        cairo_set_antialias(cairo, CAIRO_ANTIALIAS_DEFAULT);
        canvas_colour(cairo, LINE);
        cairo_set_line_width(cairo, fmin(1, size / 30));
        if (size > 5)
            cairo_stroke(cairo);
        cairo_new_path(cairo);
    }
    free(faces);
}

/* Folded cells may be hidden inside a 3-D mesh, so they are drawn over it. */
static void paint_hidden_faults(const Painting *painting)
{
    const Draft *draft = painting->draft;
    canvas_colour(painting->cairo, COLOUR_ALARM);
    cairo_set_line_width(painting->cairo, 1.5);
    for (int k = 0, drawn = 0; k < draft->cells->count && drawn < 2000; k++)
        for (int face = 0; face < MAX_FACES; face++)
            if (quality_is_bad(draft->links->quality[k]) ||
                draft->links->faces[k][face].unconnected) {
                scene_trace_face(painting->scene, painting->cairo, &draft->cells->items[k], face);
                cairo_stroke(painting->cairo);
                drawn++;
            }
}

static void paint_card(cairo_t *cairo, Box box)
{
    cairo_rectangle(cairo, round(box.x) + 0.5, round(box.y) + 0.5, round(box.width),
                    round(box.height));
    cairo_set_source_rgba(cairo, 1, 1, 1, 0.92);
    cairo_fill_preserve(cairo);
    canvas_colour(cairo, COLOUR_FAINT);
    cairo_set_line_width(cairo, 1);
    cairo_stroke(cairo);
}

/* The manual's isometric view and elevator, in a corner of the plan. */
static void paint_inset(const Painting *painting)
{
    Scene small = *painting->scene;
    const Box box = small.view.box,
              card = {box.x + box.width - 168, box.y + box.height - 168, 160, 160};
    paint_card(painting->cairo, card);
    small.plan = false;
    small.view.box = (Box){card.x + 8, card.y + 8, card.width - 16, card.height - 16};
    small.colouring = SHOW_MESH;
    view_turn(&small.view, small.azimuth, small.elevation);
    view_fit(&small.view, small.mesh_low.x, small.mesh_high.x);
    paint_solid(&(Painting){.scene = &small, .draft = painting->draft, .cairo = painting->cairo},
                true);
}

static void paint_mark(const Painting *painting, Vector point, const char *label)
{
    const Vector at = scene_project(painting->scene, point);
    if (!(fabs(at.x[0]) + fabs(at.x[1]) < 1e5))
        return;
    canvas_colour(painting->cairo, COLOUR(0x8250df));
    cairo_set_line_width(painting->cairo, 1.6);
    canvas_line(painting->cairo, at.x[0] - 5, at.x[1], at.x[0] + 5, at.x[1]);
    canvas_line(painting->cairo, at.x[0], at.x[1] - 5, at.x[0], at.x[1] + 5);
    cairo_stroke(painting->cairo);
    canvas_text(painting->cairo, at.x[0] + 6, at.x[1] - 6, 0, 0, label);
}

static void paint_marks(const Painting *painting)
{
    const Session *session = painting->draft->session;
    cairo_set_font_size(painting->cairo, 11);
    for (int k = 0; k < session->history_count; k++) {
        char label[16];
        snprintf(label, sizeof label, "H%d", k + 1);
        paint_mark(painting, painting->draft->marks[k], label);
    }
    for (int k = 0; k < session->probe_count; k++)
        paint_mark(painting, vector_from(session->probes[k].position), session->probes[k].name);
}

static void paint_legend(const Painting *painting)
{
    cairo_t *cairo = painting->cairo;
    const Box box = painting->scene->view.box;
    double width = 0;
    cairo_set_font_size(cairo, 11.5);
    for (int k = 0; k < painting->legend_count; k++)
        width =
            fmin(box.width / 2, fmax(width, canvas_text_width(cairo, painting->labels[k]) + 38));
    const Box card = {box.x + box.width - width - 8, box.y + 8, width,
                      19 * painting->legend_count + 8};
    if (painting->legend_count > 0)
        paint_card(cairo, card);
    for (int k = 0; k < painting->legend_count; k++) {
        const double y = card.y + 14 + 19 * k;
        canvas_colour(cairo, painting->colours[k]);
        cairo_rectangle(cairo, card.x + 8, y - 5, 14, 10);
        cairo_fill(cairo);
        canvas_colour(cairo, COLOUR_INK);
        canvas_text(cairo, card.x + 29, y, 0, 0.5, painting->labels[k]);
        free(painting->labels[k]);
    }
}

static void paint_heading(const Painting *painting, double width)
{
    const Draft *draft = painting->draft;
    const Links *links = draft->links;
    const Scene *scene = painting->scene;
    char text[256], name[FIELD_NAME_SIZE];
    int length = snprintf(text, sizeof text, "%d element%s", draft->cells->count,
                          draft->cells->count == 1 ? "" : "s");
    double least = 1;
    for (int k = 0; k < draft->cells->count && scene->colouring == SHOW_QUALITY; k++)
        least = fmin(least, links->quality[k]);
    if (scene->colouring == SHOW_QUALITY)
        length += sprintf(text + length, "  ·  least quality %.3f", least);
    if (scene->colouring == SHOW_CONDITIONS)
        length += sprintf(text + length, "  ·  %s", field_name(scene->field, name));
    if (draft_dim(draft) == 3 && (scene->plan || scene->drawing))
        sprintf(text + length, "  ·  %s of the level z = %.6g to %.6g",
                draft->desk.on_ceiling ? "ceiling" : "floor", draft->desk.floor,
                draft->desk.floor + draft->desk.height);
    cairo_set_font_size(painting->cairo, 13);
    canvas_colour(painting->cairo, COLOUR_INK);
    canvas_text(painting->cairo, scene->view.box.x, 18, 0, 0.5, text);
    const int counts[] = {links->bad_count, links->unconnected_count, links->unpaired_count};
    static const char *const faults[] = {"folded", "unconnected", "unpaired"};
    length = 0;
    for (int k = 0; k < COUNT_OF(counts); k++)
        if (counts[k] > 0)
            length += sprintf(text + length, "%s%d %s", length ? ", " : "", counts[k], faults[k]);
    canvas_colour(painting->cairo, COLOUR_ALARM);
    canvas_text(painting->cairo, width - 16, 18, 1, 0.5, length ? text : "");
}

bool scene_paint(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    (void)error;
    Scene *scene = context;
    scene_arrange(scene, width, height);
    Painting painting = {.scene = scene, .draft = scene_draft(scene), .cairo = cairo};
    const Box box = scene->view.box;
    const bool flat = scene_is_flat(scene),
               solid = draft_dim(painting.draft) == 3 && scene->count > 0;
    fill_legend(&painting);
    paint_heading(&painting, width);
    cairo_save(cairo);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_clip(cairo);
    if (flat) {
        paint_plan(&painting);
    } else {
        paint_solid(&painting, scene->drawing && scene->colouring == SHOW_MESH);
        paint_hidden_faults(&painting);
    }
    paint_marks(&painting);
    if (flat && solid)
        paint_inset(&painting);
    paint_legend(&painting);
    cairo_restore(cairo);
    cairo_set_font_size(cairo, 11);
    const Vector low = scene_unproject(scene, box.x, box.y + box.height);
    const Vector high = scene_unproject(scene, box.x + box.width, box.y);
    if (flat)
        axes_draw(cairo, box, &(Axis){low.x[0], high.x[0], "x", false},
                  &(Axis){low.x[1], high.x[1], "y", false}, false);
    else
        view_draw_triad(&scene->view, cairo, 52, height - 46);
    return true;
}
