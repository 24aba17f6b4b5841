#include "prenek/window/tools.h"

#include <string.h>

#include "gui/append.h"
#include "prenek/window/aim.h"
#include "prenek/window/form_words.h"

#define FRACTION(about, hint) ABOUT(about) " <Fraction=0.5>" SAYS(hint, "0.3")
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
     "curve circle %" ABOUT("Bends the side into an arc.") " <Radius=1>" A_LENGTH SAYS(
         "If positive, the arc bulges out of the element that you clicked.", "-0.5"),
     {A_SIDE}},
    {"spline",
     "Make spline",
     "spp",
     "curve spline % % %",
     {A_SIDE, "Click a point beyond one end", "Click a point beyond the other"}},
    {"sine",
     "Make sine wave",
     "s",
     "curve sine %" ABOUT(
         "Bends the side to y = Y0 + A sin(ALPHA x). Its corners must lie on "
         "that.") " <Offset Y0=0>" A_LENGTH EXAMPLE("1") " <Amplitude A=0.1>" A_LENGTH
         EXAMPLE("0.05") " <Wave number ALPHA=PI>" UNIT("1/length") EXAMPLE("2*PI/0.5"),
     {A_SIDE}},
    {"straighten", "Straighten curve", "s", "curve straight %", {A_SIDE}},
    {"zipper",
     "Zipper",
     "s",
     "zipper %" FRACTION("Splits the side, and goes on across the mesh.",
                         "Of the side, from its left or lower end."),
     {"Click the side to split"}},
    {"web",
     "Spider web",
     "e",
     "spider web %" FRACTION("Splits the element into five.",
                             "The size of the middle one, over the whole."),
     {"Click the element to split"}},
    {"picture",
     "Picture frame",
     "c",
     "picture frame %" FRACTION("Splits each element at the corner into three.",
                                "The size of the small one, over the whole."),
     {"Click the corner to refine"}},
    {"corner",
     "Corner frame",
     "ec",
     "corner frame % %" FRACTION("Splits the element into three.",
                                 "The size of the one at the corner, over the whole."),
     {"Click the element to split", "Click its inside corner"}},
    {"rectangle",
     "Zoom",
     "ww",
     "zoom % %; tool none",
     {"Click one corner of the rectangle", "Click the opposite corner"}},
    {"ruler",
     "Scale factors",
     "ww",
     // clang-format off
     "ruler % %" ABOUT("Frames the drawing area by the two points that you clicked.")
     " <@First point=0,0>" A_LENGTH SAYS("Its coordinates, as x,y.", "0.1,0")
     " <Distance to the second=1>" A_LENGTH EXAMPLE("0.5") "; tool none",
     // clang-format on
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
    {"probe",
     "Probe",
     "p",
     "probe" ABOUT("Records every field at this point, at each step.") " <\"Name=probe1>" SAYS(
         "One word, which begins its columns in the history.", "wake") " %",
     {"Click the point to record"}},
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
    if (tool && !window_shows_mesh(window))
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
