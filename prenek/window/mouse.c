#include "prenek/window/mouse.h"

#include "prenek/window/aim.h"
#include "prenek/window/parameter_table.h"
#include "prenek/window/status.h"
#include "prenek/window/tools.h"
#include "session/field_table.h"

/* Adds faces to those that the user has selected, as a list of numbers. */
static void select_more(PreWindow *window, const FaceList *more)
{
    const int had = window->selection_word ? window->selection.count : 0;
    char *word = NEW_ARRAY(char, 16 * (had + more->count) + 1), *end = word;
    for (int k = 0; k < had + more->count; k++) {
        const FaceRef face = k < had ? window->selection.items[k] : more->items[k - had];
        end += sprintf(end, "%s%d:%d", k ? "," : "", face.element + 1, mesh_face_number(face.face));
    }
    window_select(window, word);
}

static void select_band(PreWindow *window)
{
    const Draft *draft = window_draft(window);
    const Pointer *pointer = &window->pointer;
    FaceList faces = {0};
    for (int k = 0; k < draft->links->outer.count; k++) {
        const FaceRef face = links_numbered_face(draft->links->outer.items[k].number);
        const Vector at = scene_project(window->scene, draft->links->outer.items[k].point);
        if ((at.x[0] - pointer->x) * (at.x[0] - pointer->start_x) <= 0 &&
            (at.x[1] - pointer->y) * (at.x[1] - pointer->start_y) <= 0 &&
            scene_shows_face(window->scene, face))
            face_list_add(&faces, face);
    }
    if (faces.count > 0)
        select_more(window, &faces);
    free(faces.items);
}

static void click_boundary(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    FaceRef face;
    if (!scene_pick(window->scene, AIM_OUTER_FACE, pointer->x, pointer->y, &face)) {
        window_select(window, NULL);
        return;
    }
    char *word = aim_face_word(window, face), field[FIELD_NAME_SIZE];
    if (pointer->button == 3) {
        char *command = string_format("with bc copy %s marked field=%s", word,
                                      field_name(window->scene->field, field));
        shell_run_quietly(window->shell, command);
        free(command);
    } else if (pointer->shift) {
        select_more(window, &(FaceList){1, &face});
    } else {
        window_select(window, string_copy(word));
        char *command = string_format("bc show %s", word);
        shell_run(window->shell, command);
        free(command);
    }
    free(word);
}

static void click(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    const Vector point = scene_unproject(window->scene, pointer->x, pointer->y);
    if (window->step == STEP_EQUATIONS)
        parameter_table_click(window);
    else if (pointer->button == 2 && scene_is_flat(window->scene))
        interpreter_say(window->editor->interpreter, "x = %.7g, y = %.7g", point.x[0], point.x[1]);
    else if (window->tool)
        tool_use(window);
    else if (window->step == STEP_BOUNDARIES)
        click_boundary(window);
}

static void move_view(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    Scene *scene = window->scene;
    const double span = scene->view.span / vector_distance(scene->low, scene->high);
    if (pointer->action == POINTER_WHEEL) {
        if (pointer->dy > 0 ? span > 1e-9 : span < 1e4)
            view_zoom(&scene->view, pow(1.25, pointer->dy), pointer->x, pointer->y);
    } else if (scene_is_flat(scene) || pointer->button != 1) {
        view_pan(&scene->view, pointer->dx, pointer->dy);
    } else {
        scene->azimuth -= 0.4 * pointer->dx;
        scene->elevation = fmax(-90, fmin(90, scene->elevation + 0.4 * pointer->dy));
    }
    scene->zoomed = true;
    shell_redraw(window->shell);
}

void mouse_event(void *context, const Pointer *pointer)
{
    PreWindow *window = context;
    window->pointer = *pointer;
    if (pointer->action == POINTER_RELEASE && window->banding)
        select_band(window);
    window->banding = pointer->action == POINTER_DRAG && window->step == STEP_BOUNDARIES &&
                      (pointer->shift || window->banding);
    if (pointer->action == POINTER_CLICK)
        click(window);
    else if (window->step != STEP_EQUATIONS && !window->banding &&
             (pointer->action == POINTER_DRAG || pointer->action == POINTER_WHEEL))
        move_view(window);
    window_show_status(window);
    shell_redraw_overlay(window->shell);
}
