/* The commands that change the view, and save it. */
#include "prenek/commands/arguments.h"
#include "prenek/view/clipping.h"
#include "prenek/view/scene.h"
#include "prenek/view/selecting.h"

static bool run_zoom(const Call *call, Error *error)
{
    Scene *scene = scene_catch_up(call->context);
    View *view = &scene->view;
    double factor = 1;
    Vector low = {{0}}, high = {{0}};
    if (call->count == 1 && text_equal(call->words[0], "out")) {
        scene_go_to_mesh(scene);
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
    Scene *scene = scene_catch_up(call->context);
    int isometric = 0;
    if (!call_choice(call, 0, "plan|isometric", &isometric, error) ||
        !call_number(call, 1, &scene->azimuth, error) ||
        !call_number(call, 2, &scene->elevation, error))
        return false;
    const bool plan = !isometric && scene->has_levels;
    if (!isometric && !plan)
        interpreter_say(call->interpreter,
                        "Note: this mesh is not built in levels, so it is shown whole from above; "
                        "'clip z' cuts it open");
    if (!plan && !scene->plan && (call->count == 1 || !isometric)) {
        scene->azimuth = isometric ? USUAL_AZIMUTH : -90;
        scene->elevation = isometric ? USUAL_ELEVATION : 90;
        scene->zoomed = false;
    }
    scene->zoomed &= scene->plan == plan;
    scene->plan = plan;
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
    if (!call_choice(call, 0, COLOURING_WORDS, &choice, error) ||
        !read_field(&on_editor, call->count > 1 ? call->words[1] : NULL, &scene->field, error))
        return false;
    scene->colouring = (Colouring)choice;
    return true;
}

static bool run_snapshot(const Call *call, Error *error)
{
    Scene copy = *scene_catch_up(call->context);
    int width = 900, height = 640;
    return call_integer(call, 1, 200, 8000, &width, error) &&
           call_integer(call, 2, 200, 8000, &height, error) &&
           interpreter_may_replace(call->interpreter, call->words[0], error) &&
           canvas_save(call->words[0], width, height, 1, scene_paint, &copy, error);
}

Scene *scene_create(Editor *editor)
{
    static const Command commands[] = {
        {"show", COLOURING_WORDS " [FIELD]", "Choose what the colours mean", run_show, 0},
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
                     .azimuth = USUAL_AZIMUTH,
                     .elevation = USUAL_ELEVATION,
                     .stretch = 1,
                     .relief = relief_create(editor),
                     .hiding = hiding_create(editor),
                     .width = 900,
                     .height = 640,
                     .openings = -1};
    scene->selection = selection_create(editor, scene->relief, scene->hiding);
    interpreter_add(editor->interpreter, "View", commands, scene);
    interpreter_add(editor->interpreter, "Seeing inside", clipping_commands, scene);
    interpreter_add(editor->interpreter, "Selecting and hiding", selecting_commands, scene);
    return scene;
}

void scene_destroy(Scene *scene)
{
    if (!scene)
        return;
    selection_destroy(scene->selection);
    hiding_destroy(scene->hiding);
    relief_destroy(scene->relief);
    free(scene);
}
