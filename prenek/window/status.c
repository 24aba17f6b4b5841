#include "prenek/window/status.h"

static const char *hint(const PreWindow *window)
{
    if (window->tool)
        return window->tool->prompts[window->clicks.count];
    if (window->step == STEP_EQUATIONS)
        return "Click a parameter to change it. The SI units are examples: any consistent set will "
               "do";
    if (window->step == STEP_RUN)
        return "A run goes on while you work in the other steps, and after you leave";
    if (window_draft(window)->cells->count == 0)
        return "There is no mesh yet: add elements, take a block from the Mesh menu, or import one";
    const Scene *scene = window->scene;
    if (window->step != STEP_BOUNDARIES && scene_is_flat(scene))
        return "Drag to move, wheel to zoom";
    if (window->step != STEP_BOUNDARIES)
        return scene->clip.on
                   ? "Drag to turn, right-drag to move; Ctrl-drag moves the clipping plane"
                   : "Drag to turn, right-drag to move, wheel to zoom";
    if (scene->transparency > 0 && !scene_is_flat(scene) && !selection_is_chosen(scene->selection))
        return "A click goes through the transparent walls, to the surface that lights up";
    return scene->selection->word ? "Choose a condition for the selection. Shift-click adds or "
                                    "removes; Ctrl takes one face"
                                  : "Click a boundary to select it. Shift-click or Shift-drag "
                                    "adds; Ctrl takes one face";
}

void window_show_status(PreWindow *window)
{
    const Scene *scene = window->scene;
    Vector point = scene_unproject(scene, window->pointer.x, window->pointer.y);
    if (window->tool && window->tool->aims[window->clicks.count] == 'p')
        point = scene_latch(scene, point);
    const bool placed = window_shows_mesh(window) && scene_is_flat(scene);
    char *text = placed ? string_format("%s      x = %.5g, y = %.5g", hint(window),
                                        point.x[0] + 0.0, point.x[1] + 0.0)
                        : string_copy(hint(window));
    shell_set_status(window->shell, text);
    free(text);
}
