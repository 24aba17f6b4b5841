#include "prenek/window/status.h"

static const char *hint(const PreWindow *window)
{
    if (window->tool)
        return window->tool->prompts[window->clicks.count];
    if (window->step == STEP_EQUATIONS)
        return "Set the switches at the left, and click a parameter to change it";
    if (window_draft(window)->cells->count == 0)
        return "There is no mesh yet: add elements, take a block from the Mesh menu, or import one";
    if (window->step != STEP_BOUNDARIES)
        return "Drag to move, wheel to zoom";
    return window->selection.count > 0
               ? "Choose a condition for the marked sides, or right-click a side to copy its "
                 "condition"
               : "Click a side to change it; Shift-click or Shift-drag to take more";
}

void window_show_status(PreWindow *window)
{
    const Scene *scene = window->scene;
    Vector point = scene_unproject(scene, window->pointer.x, window->pointer.y);
    if (window->tool && window->tool->aims[window->clicks.count] == 'p')
        point = scene_latch(scene, point);
    const bool placed = window->step != STEP_EQUATIONS && scene_is_flat(scene);
    char *text = placed ? string_format("%s      x = %.5g, y = %.5g", hint(window),
                                        point.x[0] + 0.0, point.x[1] + 0.0)
                        : string_copy(hint(window));
    shell_set_status(window->shell, text);
    free(text);
}
