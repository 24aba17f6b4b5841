/* The point of view. */
#include "prenek/view/scene.h"

#include "prenek/levels.h"

static const double TOP_MARGIN = 62; /* for the heading and the legend */

static bool same_point(Vector a, Vector b, double tolerance)
{
    return vector_distance(a, b) <= tolerance;
}

static void go_to_frame(Scene *scene)
{
    const double *frame = scene_draft(scene)->session->record->screen;
    const double width = frame[0] > 0 ? frame[0] : 1, height = frame[1] > 0 ? frame[1] : 1;
    scene->low = (Vector){{frame[2], frame[3]}};
    scene->high = (Vector){{frame[2] + width, frame[3] + height}};
    scene->zoomed = false;
}

void scene_go_to_mesh(Scene *scene)
{
    scene->low = scene->mesh_low;
    scene->high = scene->mesh_high;
    scene->zoomed = false;
    if (scene->count == 0)
        go_to_frame(scene);
}

/* The view stays put while the user works on single elements, and follows larger changes. */
static void follow_draft(Scene *scene)
{
    const Draft *draft = scene_draft(scene);
    const Cells *cells = draft->cells;
    const double *frame = draft->session->record->screen;
    const bool opened = scene->openings != scene->editor->openings;
    bool framed = false;
    for (int k = 0; k < COUNT_OF(scene->frame); k++) {
        framed |= scene->frame[k] != frame[k];
        scene->frame[k] = frame[k];
    }
    if (opened || scene->shape_revision != cells->shape_revision) {
        const Vector was_low = scene->mesh_low, was_high = scene->mesh_high;
        if (cells->count > 0)
            cells_bounds(cells, &scene->mesh_low, &scene->mesh_high);
        const double noise = 0.1 * vector_distance(was_low, was_high);
        const bool same = scene->count > 0 && same_point(was_low, scene->mesh_low, noise) &&
                          same_point(was_high, scene->mesh_high, noise);
        bool inside = true;
        for (int axis = 0; axis < 2; axis++)
            inside = inside && scene->mesh_low.x[axis] >= scene->low.x[axis] - noise &&
                     scene->mesh_high.x[axis] <= scene->high.x[axis] + noise;
        const bool by_hand = abs(cells->count - scene->count) <= 1 && (inside || scene->zoomed);
        scene->count = cells->count;
        scene->has_levels = draft_has_levels(draft);
        scene->zoomed &= scene->has_levels || !scene->plan;
        scene->plan &= scene->has_levels;
        if (opened || !(same || by_hand)) {
            scene_go_to_mesh(scene);
            hiding_clear(scene->hiding);
        }
        scene->clip.on &= !opened && draft_dim(draft) == 3 && cells->count > 0;
        framed &= !opened && cells->count == 0;
    }
    if (framed)
        go_to_frame(scene);
    scene->openings = scene->editor->openings;
    scene->shape_revision = cells->shape_revision;
    if (scene->field >= draft_field_count(draft) || !session_solves(draft->session, scene->field))
        scene->field = draft->session->settings.flow ? FIELD_VELOCITY : FIELD_TEMPERATURE;
}

void scene_arrange(Scene *scene, double width, double height)
{
    follow_draft(scene);
    links_survey(scene_draft(scene)->links);
    const bool flat = scene_is_flat(scene);
    hiding_update(scene->hiding);
    selection_update(scene->selection, scene->field);
    scene->width = width;
    scene->height = height;
    const double left = flat ? 66 : 12, right = 16 + scene_inset(scene).width;
    scene->view.box = (Box){left, TOP_MARGIN, fmax(20, width - left - right),
                            fmax(20, height - TOP_MARGIN - (flat ? 40 : 12))};
    view_turn(&scene->view, flat ? -90 : scene->azimuth, flat ? 90 : scene->elevation);
    if (scene->zoomed)
        return;
    const bool solid = !flat && scene->count > 0;
    Vector low = solid ? scene->mesh_low : scene->low,
           high = solid ? scene->mesh_high : scene->high;
    low.x[1] *= flat ? scene->stretch : 1;
    high.x[1] *= flat ? scene->stretch : 1;
    view_fit(&scene->view, low.x, high.x);
    scene->view.span *= flat ? 1.18 : 1.08;
}

Scene *scene_catch_up(Scene *scene)
{
    scene_arrange(scene, scene->width, scene->height);
    return scene;
}

Box scene_inset(const Scene *scene)
{
    const bool shown = scene->plan && draft_dim(scene_draft(scene)) == 3;
    const double size = shown ? fmin(170, scene->width / 5) : 0;
    return (Box){scene->width - size - 8, TOP_MARGIN, size, size};
}

double scene_clip_travel(const Scene *scene)
{
    double travel = 0;
    for (int axis = 0; axis < 3; axis++)
        travel +=
            fabs(scene->clip.normal.x[axis]) * (scene->mesh_high.x[axis] - scene->mesh_low.x[axis]);
    return travel;
}

Vector scene_clip_point(const Scene *scene)
{
    return vector_step(point_between(scene->mesh_low, scene->mesh_high, 0.5),
                       (scene->clip.fraction - 0.5) * scene_clip_travel(scene), scene->clip.normal);
}

Phrase scene_clip_in_words(const Scene *scene)
{
    const Vector normal = scene->clip.normal;
    Vector point = scene_clip_point(scene);
    for (int axis = 0; axis < 3; axis++) {
        point.x[axis] *= fabs(point.x[axis]) > 1e-9 * scene_clip_travel(scene);
        point.x[axis] += 0.0;
        if (fabs(normal.x[axis]) > 1 - 1e-12)
            return phrase_format("%c = %.4g", "xyz"[axis], point.x[axis]);
    }
    return phrase_format("normal %.2f, %.2f, %.2f", normal.x[0], normal.x[1], normal.x[2]);
}

Vector scene_project(const Scene *scene, Vector point)
{
    Vector page;
    point.x[1] *= scene_is_flat(scene) ? scene->stretch : 1;
    view_project(&scene->view, point.x, page.x);
    return page;
}

Vector scene_unproject(const Scene *scene, double x, double y)
{
    const Draft *draft = scene_draft(scene);
    Vector point;
    view_unproject(&scene->view, (double[]){x, y, 0}, point.x);
    if (!scene_is_flat(scene)) {
        const Vector sight = vector_from(scene->view.axes[2]), normal = scene->clip.normal;
        const double slant = vector_dot(sight, normal);
        if (!scene->clip.on || fabs(slant) < 0.02)
            return point;
        return vector_step(
            point, vector_dot(vector_minus(scene_clip_point(scene), point), normal) / slant, sight);
    }
    point.x[1] /= scene->stretch;
    point.x[2] =
        draft_dim(draft) == 3 ? draft->desk.floor + draft->desk.on_ceiling * draft->desk.height : 0;
    return point;
}

double scene_grid_spacing(const Scene *scene, int axis)
{
    if (scene_draft(scene)->desk.spacing[axis] > 0)
        return scene_draft(scene)->desk.spacing[axis];
    const double wanted = scene->view.span / 20 / (axis ? scene->stretch : 1);
    const double decade = pow(10, floor(log10(wanted))), digit = wanted / decade;
    return decade * (digit < 1.5 ? 1 : digit < 3.5 ? 2 : 5);
}

Vector scene_latch(const Scene *scene, Vector point)
{
    const Desk *desk = &scene_draft(scene)->desk;
    Vector square = point;
    for (int axis = 0; axis < 2 && desk->cartesian; axis++) {
        const double spacing = scene_grid_spacing(scene, axis);
        square.x[axis] = spacing * round(point.x[axis] / spacing);
    }
    if (!desk->polar)
        return square;
    const Vector from = vector_minus(point, desk->pole);
    const double radius =
        desk->ring_spacing * round(hypot(from.x[0], from.x[1]) / desk->ring_spacing);
    const double spoke = round(atan2(from.x[1], from.x[0]) / (2 * M_PI) * desk->spokes);
    Vector round_one = vector_step(desk->pole, radius, direction_at(360 * spoke / desk->spokes));
    round_one.x[2] = point.x[2];
    return desk->cartesian && vector_distance(square, point) < vector_distance(round_one, point)
               ? square
               : round_one;
}

Vector scene_within_reach(Vector page)
{
    const double reach = fmax(fabs(page.x[0]), fabs(page.x[1]));
    return reach > 4e6 ? vector_scaled(4e6 / reach, page) : page;
}

double scene_shown_size(const Scene *scene, const Cell *cell)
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

int scene_plan_face(const Scene *scene, const Cell *cell)
{
    if (cell->dim == 2)
        return -1;
    const int upright = cell_upright_direction(cell);
    const bool rises =
        cell_face_centre(cell, 2 * upright + 1).x[2] > cell_face_centre(cell, 2 * upright).x[2];
    return 2 * upright + (rises == scene_draft(scene)->desk.on_ceiling);
}

static bool faces_viewer(const Scene *scene, FaceRef face)
{
    const Cell *cell = &scene_draft(scene)->cells->items[face.element];
    return vector_dot(cell_face_normal(cell, face.face), vector_from(scene->view.axes[2])) > 1e-9;
}

bool scene_shows_face(const Scene *scene, FaceRef face)
{
    const Draft *draft = scene_draft(scene);
    return !hiding_hides(scene->hiding, face) &&
           (scene_is_flat(scene) ? draft_on_level(draft, &draft->cells->items[face.element])
                                 : faces_viewer(scene, face));
}
