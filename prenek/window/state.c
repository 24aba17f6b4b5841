#include "prenek/window/state.h"

#include "gui/words.h"
#include "prenek/commands/arguments.h"

void window_hold_tool(PreWindow *window, const Tool *tool, const char *argument)
{
    free(window->argument);
    window->argument = *argument ? command_quote(argument) : string_copy("");
    window->tool = tool;
    string_list_clear(&window->clicks);
}

static void enter_step(PreWindow *window, WindowStep step)
{
    static const Colouring colourings[] = {SHOW_MESH,       SHOW_MESH, SHOW_MATERIALS,
                                           SHOW_CONDITIONS, SHOW_MESH, SHOW_MESH};
    window->step = step;
    window->scene->colouring = colourings[step];
    window->scene->drawing = step == STEP_MESH;
    window->scene->selection->prompts = step == STEP_BOUNDARIES;
    window_hold_tool(window, NULL, "");
}

void window_go_to_step(PreWindow *window, WindowStep step)
{
    if (step == window->step)
        return;
    enter_step(window, step);
    selection_clear(scene_catch_up(window->scene)->selection);
}

void window_follow_selection(PreWindow *window)
{
    const Selection *selection = window->scene->selection;
    if (window->selections != selection->changes && selection_is_chosen(selection) &&
        window->step != STEP_BOUNDARIES &&
        (!window_shows_mesh(window) || !text_starts_with(selection->word, REGION_PREFIX)))
        enter_step(window, STEP_BOUNDARIES);
    window->selections = selection->changes;
    scene_catch_up(window->scene);
}
