#include "prenek/window/tools.h"

#include <string.h>

#include "gui/append.h"
#include "prenek/window/aim.h"

#define FRACTION(label) " <" label "=0.5>"
#define A_SIDE "Click a side"

static const Tool tools[] = {
    {"add",
     "Add element",
     "pppp",
     "element add % % % %",
     {"Corner I: click the grid, or right-click near a corner to join it", "Corner II",
      "Corner III", "Corner IV"}},
    {"modify",
     "Modify element",
     "cp",
     "corner move % %",
     {"Click the corner to move", "Click its new place"}},
    {"delete", "Delete element", "e", "element delete %", {"Click the element to delete"}},
    {"circle",
     "Make circle",
     "s",
     "curve circle % <Radius, positive to bulge out of the element clicked=1>",
     {A_SIDE}},
    {"spline",
     "Make spline",
     "spp",
     "curve spline % % %",
     {A_SIDE, "Click a point beyond one end", "Click a point beyond the other"}},
    {"sine",
     "Make sine wave",
     "s",
     "curve sine % <Offset Y0=0> <Amplitude A=0.1> <Wave number ALPHA=PI>",
     {A_SIDE}},
    {"straighten", "Straighten curve", "s", "curve straight %", {A_SIDE}},
    {"zipper",
     "Zipper",
     "s",
     "zipper %" FRACTION("Share of the side, from its left or lower end"),
     {"Click the side to split"}},
    {"web",
     "Spider web",
     "e",
     "spider web %" FRACTION("Size of the middle element"),
     {"Click the element to split"}},
    {"picture",
     "Picture frame",
     "c",
     "picture frame %" FRACTION("Shrink factor"),
     {"Click the corner to refine"}},
    {"corner",
     "Corner frame",
     "ec",
     "corner frame % %" FRACTION("Shrink factor"),
     {"Click the element to split", "Click its inside corner"}},
    {"rectangle",
     "Zoom",
     "ww",
     "zoom % %; tool none",
     {"Click one corner of the rectangle", "Click the opposite corner"}},
    {"ruler",
     "Scale factors",
     "ww",
     "ruler % % <@Coordinates of the first point=0,0> <Distance to the second=1>; tool none",
     {"Click a point whose coordinates you know", "Click a point at a known distance from it"}},
    {"material",
     "Select element",
     "e",
     "material assign $ %",
     {"Click the elements of this material"}},
    {"layer", "Fluid layer", "i", "bc % FLUID-LAYER $", {"Click the sides between the two fluids"}},
    {"front",
     "Melting front",
     "i",
     "bc % MELTING-FRONT $",
     {"Click the sides between liquid and solid"}},
    {"history", "History point", "w", "history % $", {"Click the point to record"}},
    {"probe", "Probe", "p", "probe <\"Name=probe1> %", {"Click the point to record"}},
    {"face", "Add face", "f", "object add $ %", {"Click the faces of the object"}},
    {"unface",
     "Delete face",
     "f",
     "object remove $ %",
     {"Click the faces to take out of the object"}},
};

/* A click gives a point of space only on a plane: the level's plan, or else the clipping plane. */
static void prepare_view(Scene *scene, const Tool *tool)
{
    if (!strpbrk(tool->aims, "pwi") || text_starts_with(tool->command, "zoom"))
        return;
    if (scene->has_levels && !scene->clip.on) {
        scene->zoomed &= scene_is_flat(scene);
        scene->plan = true;
    } else if (!scene->clip.on && strchr("pw", *tool->aims)) {
        scene->clip = (Clip){true, vector_from(scene->view.axes[2]), 0.5};
    }
}

bool tool_take(PreWindow *window, const char *word, const char *argument, Error *error)
{
    const Tool *tool = NULL;
    for (int k = 0; k < COUNT_OF(tools); k++)
        tool = text_equal(word, tools[k].word) ? &tools[k] : tool;
    if (!tool && !text_equal(word, "none")) {
        error_input(error, NULL, 0, "there is no tool '%s'; use none", word);
        for (int k = 0; k < COUNT_OF(tools); k++)
            error_append(error, ", %s", tools[k].word);
        return false;
    }
    if (tool && window->step == STEP_EQUATIONS)
        window_go_to_step(window, STEP_MESH);
    if (tool && draft_dim(window_draft(window)) == 3)
        prepare_view(scene_catch_up(window->scene), tool);
    if (!tool && !window->tool)
        selection_clear(scene_catch_up(window->scene)->selection);
    window_hold_tool(window, tool, argument);
    return true;
}

void tool_use(PreWindow *window)
{
    const Tool *tool = window->tool;
    char *word = aim_click_word(window, aim_next(window));
    if (word)
        string_list_add(&window->clicks, word);
    if (tool->aims[window->clicks.count])
        return;
    char *command = string_copy("");
    int next = 0;
    for (const char *at = tool->command; *at; at++) {
        const char *part = *at == '%'   ? window->clicks.items[next++]
                           : *at == '$' ? window->argument
                                        : NULL;
        string_append(&command, "%.*s", part ? (int)strlen(part) : 1, part ? part : at);
    }
    string_list_clear(&window->clicks);
    shell_ask(window->shell, tool->title, command);
    free(command);
}
