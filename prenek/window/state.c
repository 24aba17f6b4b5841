#include "prenek/window/state.h"

#include "gui/words.h"
#include "prenek/commands/arguments.h"

bool window_choose_faces(const PreWindow *window, const char *word, FaceList *faces, Error *error)
{
    const Call call = {.interpreter = window->editor->interpreter, .context = window->editor};
    return select_faces(&call, word, window->scene->field, faces, error);
}

void window_update_selection(PreWindow *window)
{
    const Draft *draft = window_draft(window);
    free(window->selection.items);
    window->selection = (FaceList){0};
    Error gone;
    if (window->selection_word &&
        (window->selection_revision != draft->cells->shape_revision ||
         !window_choose_faces(window, window->selection_word, &window->selection, &gone))) {
        free(window->selection_word);
        window->selection_word = NULL;
    }
    FaceRef first = {0};
    if (!window->selection_word && window->step == STEP_BOUNDARIES &&
        boundary_count_missing(draft, window->scene->field, &first) > 0)
        face_list_add(&window->selection, first);
}

void window_select(PreWindow *window, char *word)
{
    free(window->selection_word);
    window->selection_word = word;
    window->selection_revision = window_draft(window)->cells->shape_revision;
    window_update_selection(window);
}

void window_hold_tool(PreWindow *window, const Tool *tool, const char *argument)
{
    free(window->argument);
    window->argument = *argument ? command_quote(argument) : string_copy("");
    window->tool = tool;
    string_list_clear(&window->clicks);
}

void window_go_to_step(PreWindow *window, WindowStep step)
{
    static const Colouring colourings[] = {SHOW_MESH, SHOW_MESH, SHOW_MATERIALS, SHOW_CONDITIONS,
                                           SHOW_MESH};
    if (step == window->step)
        return;
    window->step = step;
    window->scene->colouring = colourings[step];
    window->scene->drawing = step == STEP_MESH;
    window_hold_tool(window, NULL, "");
    window_select(window, NULL);
}
