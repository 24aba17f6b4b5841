/* The point of view, and the commands that change it. */
#include "prenek/view/scene.h"

#include <string.h>

#include "prenek/commands/arguments.h"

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

static void go_to_mesh(Scene *scene)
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
        if (opened || !(same || by_hand))
            go_to_mesh(scene);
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
    const double left = flat ? 66 : 12;
    scene->view.box = (Box){left, 34, fmax(20, width - left - 16), fmax(20, height - 34 - 40)};
    view_turn(&scene->view, flat ? -90 : scene->azimuth, flat ? 90 : scene->elevation);
    if (scene->zoomed)
        return;
    const bool solid = !flat && scene->count > 0;
    Vector low = solid ? scene->mesh_low : scene->low,
           high = solid ? scene->mesh_high : scene->high;
    low.x[1] *= flat ? scene->stretch : 1;
    high.x[1] *= flat ? scene->stretch : 1;
    view_fit(&scene->view, low.x, high.x);
    scene->view.span *= flat ? 1.18 : 1.06;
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

/* Commands may come before the first picture. */
static Scene *arranged(const Call *call)
{
    Scene *scene = call->context;
    const Box box = scene->view.box;
    scene_arrange(scene, box.x + box.width + 16, box.height + 74);
    return scene;
}

static bool run_zoom(const Call *call, Error *error)
{
    Scene *scene = arranged(call);
    View *view = &scene->view;
    double factor = 1;
    Vector low = {{0}}, high = {{0}};
    if (call->count == 1 && text_equal(call->words[0], "out")) {
        go_to_mesh(scene);
        return true;
    }
    if (call->count == 1 ? !call_number(call, 0, &factor, error)
                         : !read_point(call, call->words[0], &low, error) ||
                               !read_point(call, call->words[1], &high, error))
        return false;
    if (call->count == 2) {
        const Vector a = scene_project(scene, low), b = scene_project(scene, high);
        factor =
            fmin(view->box.width / fabs(a.x[0] - b.x[0]), view->box.height / fabs(a.x[1] - b.x[1]));
        if (isfinite(factor))
            view_pan(view, view->box.x + (view->box.width - a.x[0] - b.x[0]) / 2,
                     view->box.y + (view->box.height - a.x[1] - b.x[1]) / 2);
    }
    if (!(factor > 1e-9 && factor < 1e9 && view->span / factor > 1e-60 &&
          view->span / factor < 1e60))
        return error_input(error, NULL, 0, "give a positive factor, two different corners, or out");
    view->span /= factor;
    scene->zoomed = true;
    return true;
}

static bool run_view(const Call *call, Error *error)
{
    Scene *scene = call->context;
    int isometric = 0;
    if (!call_choice(call, 0, "plan|isometric", &isometric, error) ||
        !call_number(call, 1, &scene->azimuth, error) ||
        !call_number(call, 2, &scene->elevation, error))
        return false;
    scene->zoomed &= scene->plan == !isometric;
    scene->plan = !isometric;
    return true;
}

static bool run_stretch(const Call *call, Error *error)
{
    Scene *scene = call->context;
    double stretch = 1;
    if (!call_number(call, 0, &stretch, error))
        return false;
    if (!(stretch >= 1e-6 && stretch <= 1e6))
        return error_input(error, NULL, 0, "give a factor from 1e-6 to 1e6");
    scene->stretch = stretch;
    scene->zoomed = false;
    return true;
}

static bool run_show(const Call *call, Error *error)
{
    Scene *scene = call->context;
    int choice = SHOW_MESH;
    Call on_editor = *call;
    on_editor.context = scene->editor;
    if (!call_choice(call, 0, "mesh|quality|materials|conditions", &choice, error) ||
        !read_field(&on_editor, call->count > 1 ? call->words[1] : NULL, &scene->field, error))
        return false;
    scene->colouring = (Colouring)choice;
    return true;
}

static bool run_snapshot(const Call *call, Error *error)
{
    Scene copy = *arranged(call);
    int width = 900, height = 640;
    return call_integer(call, 1, 200, 8000, &width, error) &&
           call_integer(call, 2, 200, 8000, &height, error) &&
           canvas_save(call->words[0], width, height, 1, scene_paint, &copy, error);
}

Scene *scene_create(Editor *editor)
{
    static const Command commands[] = {
        {"show", "mesh|quality|materials|conditions [FIELD]", "Choose what the colours mean",
         run_show, 0},
        {"view", "plan|isometric [AZIMUTH [ELEVATION]]",
         "See one level of a 3-D mesh, or all of it", run_view, 0},
        {"zoom", "out|FACTOR|POINT [POINT]",
         "Fit the mesh, magnify, or fill the view with a rectangle", run_zoom, 0},
        {"stretch", "FACTOR", "Draw y so many times larger than x", run_stretch, 0},
        {"snapshot", "FILE [WIDTH HEIGHT]", "Save the picture as .png, .pdf, .svg or .ps",
         run_snapshot, 0},
        {0},
    };
    Scene *scene = NEW(Scene);
    *scene = (Scene){.editor = editor,
                     .azimuth = -55,
                     .elevation = 28,
                     .stretch = 1,
                     .view = view_flat((Box){66, 34, 818, 566}),
                     .openings = -1};
    interpreter_add(editor->interpreter, "View", commands, scene);
    return scene;
}
