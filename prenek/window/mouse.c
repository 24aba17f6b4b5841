#include "prenek/window/mouse.h"

#include <string.h>

#include "gui/append.h"
#include "prenek/view/face_words.h"
#include "prenek/window/aim.h"
#include "prenek/window/status.h"
#include "prenek/window/tools.h"
#include "session/field_table.h"

static const double DEGREES_PER_PIXEL = 0.4, CORNER_REACH = 14;

/* Takes over the word. */
static void run_on(PreWindow *window, const char *verb, char *word)
{
    char *command = string_copy(verb);
    string_append_word(&command, word);
    /* A long list of numbers would only fill the messages. */
    (strlen(command) < 200 ? shell_run : shell_run_quietly)(window->shell, command);
    free(command);
    free(word);
}

static void select_band(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    FaceList faces = {0};
    scene_pick_band(window->scene, (Vector){{pointer->start_x, pointer->start_y}},
                    (Vector){{pointer->x, pointer->y}}, &faces);
    if (faces.count > 0)
        run_on(window, pointer->control ? "select remove" : "select add", faces_by_number(&faces));
    free(faces.items);
}

static void copy_condition(PreWindow *window, FaceRef face)
{
    char *word = word_for_face(window->editor, face), field[FIELD_NAME_SIZE];
    char *command = string_format("with bc copy %s selected field=%s", word,
                                  field_name(window->scene->field, field));
    shell_run_quietly(window->shell, command);
    free(command);
    free(word);
}

static void click_boundary(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    const Selection *selection = window->scene->selection;
    FaceRef face;
    if (!scene_pick(window->scene, AIM_OUTER_FACE, pointer->x, pointer->y, &face)) {
        if (selection_is_chosen(selection) && pointer->button == 1 && !pointer->shift)
            shell_run(window->shell, "select none");
    } else if (pointer->button == 3) {
        copy_condition(window, face);
    } else {
        const bool has =
            selection_is_chosen(selection) && selection->flags[links_face_number(face)];
        run_on(window,
               !pointer->shift ? "select"
               : has           ? "select remove"
                               : "select add",
               aim_faces_word(window, face));
    }
}

static void click(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    const Vector point = scene_unproject(window->scene, pointer->x, pointer->y);
    if (pointer->button == 2 && scene_is_flat(window->scene))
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
        scene->azimuth -= DEGREES_PER_PIXEL * pointer->dx;
        scene->elevation = fmax(-90, fmin(90, scene->elevation + DEGREES_PER_PIXEL * pointer->dy));
    }
    scene->zoomed = true;
    shell_redraw(window->shell);
}

/* The left button pulls the plane along its normal, and the others tilt it. */
static void move_plane(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    Scene *scene = window->scene;
    Clip *clip = &scene->clip;
    const Vector right = vector_from(scene->view.axes[0]), up = vector_from(scene->view.axes[1]);
    const Vector way = vector_step(vector_scaled(pointer->dx, right), -pointer->dy, up);
    const Vector sight = vector_from(scene->view.axes[2]), pivot = scene_clip_point(scene);
    double shift = 0;
    if (pointer->button == 1) {
        const double shown = 1 - pow(vector_dot(clip->normal, sight), 2);
        shift = (shown > 0.1 ? vector_dot(way, clip->normal) / shown : pointer->dy) /
                view_scale(&scene->view);
    } else if (vector_length(way) > 0) {
        const Affine turn = affine_rotation((Vector){{0}}, vector_unit(vector_cross(sight, way)),
                                            DEGREES_PER_PIXEL * vector_length(way));
        clip->normal = vector_unit(affine_apply(&turn, clip->normal));
        shift = vector_dot(vector_minus(pivot, scene_clip_point(scene)), clip->normal);
    }
    clip->fraction = fmax(0, fmin(1, clip->fraction + shift / scene_clip_travel(scene)));
    shell_refresh(window->shell);
    shell_redraw(window->shell);
}

/* Shows the command that does what the drag did. */
static void echo_plane(const PreWindow *window)
{
    const Vector normal = window->scene->clip.normal, point = scene_clip_point(window->scene);
    char *direction = word_for_point("", normal, 3, 1e-3);
    char *place = word_for_point("", point, 3, 1e-3 * scene_clip_travel(window->scene));
    interpreter_say(window->editor->interpreter, "> clip %s %s", direction, place);
    free(place);
    free(direction);
}

/* A drag from a corner stands for the two clicks of the tool that moves one. */
static bool grab_corner(PreWindow *window)
{
    const Pointer now = window->pointer;
    FaceRef corner;
    if (!window->tool || strcmp(window->tool->aims, "cp") != 0 || now.button != 1 ||
        !scene_pick(window->scene, AIM_CORNER, now.start_x, now.start_y, &corner))
        return false;
    const Vector at = scene_project(
        window->scene,
        cell_corner(&window_draft(window)->cells->items[corner.element], corner.face));
    if (hypot(at.x[0] - now.start_x, at.x[1] - now.start_y) > CORNER_REACH)
        return false;
    string_list_clear(&window->clicks);
    window->pointer.x = now.start_x;
    window->pointer.y = now.start_y;
    tool_use(window);
    window->pointer = now;
    return true;
}

static Gesture begin_drag(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    if (pointer->shift && window->step == STEP_BOUNDARIES)
        return GESTURE_BAND;
    if (pointer->control && window->scene->clip.on && !scene_is_flat(window->scene))
        return GESTURE_PLANE;
    return grab_corner(window) ? GESTURE_CORNER : GESTURE_VIEW;
}

static void drag(PreWindow *window)
{
    const PointerAction action = window->pointer.action;
    if (action == POINTER_DRAG && window->gesture == GESTURE_NONE)
        window->gesture = begin_drag(window);
    const Gesture gesture = window->gesture;
    if (action == POINTER_RELEASE)
        window->gesture = GESTURE_NONE;
    if (action == POINTER_WHEEL || (action == POINTER_DRAG && gesture == GESTURE_VIEW))
        move_view(window);
    else if (action == POINTER_DRAG && gesture == GESTURE_PLANE)
        move_plane(window);
    else if (action == POINTER_RELEASE && gesture == GESTURE_PLANE)
        echo_plane(window);
    else if (action == POINTER_RELEASE && gesture == GESTURE_BAND)
        select_band(window);
    else if (action == POINTER_RELEASE && gesture == GESTURE_CORNER && window->clicks.count == 1)
        tool_use(window);
}

void mouse_event(void *context, const Pointer *pointer)
{
    PreWindow *window = context;
    window->pointer = *pointer;
    if (pointer->action == POINTER_PRESS)
        window->gesture = GESTURE_NONE;
    if (pointer->action == POINTER_CLICK)
        click(window);
    else
        drag(window);
    window_show_status(window);
    shell_redraw_overlay(window->shell);
}
