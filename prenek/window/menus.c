#include "prenek/window/menus.h"

#include <string.h>

#include "prenek/window/form_words.h"
#include "prenek/window/mesh_menu.h"
#include "session/check/unsupported.h"

static const MenuItem file_menu[] = {
    KEYED("New session...", OPEN_SESSION(""), "Ctrl+N"),
    KEYED("Open...", "open <open:*.rea>", "Ctrl+O"),
    KEYED("Save", "save", "Ctrl+S"),
    ITEM("Save as...", "save <save:*.rea>"),
    SEPARATOR,
    ITEM("Read previous parameters...", "parameters from <open:*.rea>"),
    ITEM("Build from file...", "import <open:*.rea>"),
    ITEM("Import mesh...", "import <open:*> bodies=apart"),
    ITEM("Merge mesh...", "merge <open:*> bodies=apart"),
    SEPARATOR,
    ITEM("Run script...", "include <open:*.pre>"),
    ITEM("Save picture...", "snapshot <save:*.png|*.pdf|*.svg>"),
    SEPARATOR,
    ITEM("Exit, saving", "exit"),
    KEYED("Quit", "quit", "Ctrl+Q"),
    {0},
};

// clang-format off
static const MenuItem edit_menu[] = {
    KEYED("Undo", "undo", "Ctrl+Z"),
    KEYED("Redo", "redo", "Ctrl+Y"),
    SEPARATOR,
    ITEM("Script variable...", "let"
         ABOUT("A name for a number, which later commands and forms may use. The session keeps "
               "only the numbers.")
         " <Name>" SAYS("Letters, digits and _.", "radius") " = <Value>" A_FORMULA("0.02/2")),
    ITEM("Named constant...", "constant"
         ABOUT("A number that the session keeps by name. Its formulas may use it, and nek --set "
               "and neksweep can change it.")
         " <Name>" SAYS("Letters, digits and _.", "UIN") " = <Value>" A_FORMULA("0.25")),
    ITEM("Reference scales...", "@form scales"),
    SEPARATOR,
    ITEM("Begin again", "new"),
    {0},
};

static const MenuItem grid_menu[] = {
    ITEM("Cartesian", "grid cartesian toggle"),
    ITEM("Polar", "grid polar toggle"),
    ITEM("Spacing...", "grid spacing" ABOUT("Clicks snap to this grid while you draw elements.")
         " <Spacing in x=0.1>" A_LENGTH EXAMPLE("0.005")
         " <Spacing in y>" A_LENGTH SAYS("Leave it empty for the same.", "0.001")),
    ITEM("Rings and spokes...", "grid rings"
         ABOUT("Clicks snap to this polar grid, and new sides along its rings are arcs.")
         " <Spokes=16>" SAYS("In the whole circle.", "24")
         " <Spacing of the rings=0.1>" A_LENGTH EXAMPLE("0.005")
         " <@Origin=0,0>" A_POINT("The centre of the rings.")),
    SEPARATOR,
    ITEM("Normalized scale", "scale factors normalized"),
    ITEM("Type the scale...", "scale factors"
         ABOUT("Frames the area in which you draw. The mesh does not change.")
         " <@Lower left=0,0>" A_LENGTH SAYS("As x,y.", "-0.1,0")
         " <@Upper right=10,10>" A_LENGTH SAYS("As x,y.", "0.5,0.2")),
    ITEM("Scale by mouse", "tool ruler"),
    {0},
};
// clang-format on

static const MenuItem view_menu[] = {
    ITEM("Mesh", "show mesh"),
    ITEM("Quality", "show quality"),
    ITEM("Materials", "show materials"),
    ITEM("Conditions", "show conditions"),
    SEPARATOR,
    ITEM("Plan of the level", "view plan"),
    ITEM("Isometric", "view isometric"),
    ITEM("From a direction...", "view isometric <Azimuth=0>" UNIT("degrees") HINT(
                                    "Round the z axis, from +x") " <Elevation=0>" UNIT("degrees")
                                    HINT("Above the x-y plane") "; zoom out"),
    SEPARATOR,
    ITEM("Transparency...", "transparency <Amount=0.85>" HINT("From 0, opaque, to 1")),
    ITEM("Clipping plane...",
         "clip" ABOUT("Cuts away the side of a plane that its normal points "
                      "to.") " <,Normal=1,0,0>" HINT("Three components, or x, y, z or view")
             EXAMPLE("1,1,0") " <,Through>" HINT(
                 "A point; leave it empty for the middle of the mesh") EXAMPLE("0.5,0,0")),
    ITEM("No clipping", "clip off"),
    ITEM("Hide the selection", "hide"),
    ITEM("Show only the selection", "isolate"),
    ITEM("Show all", "unhide"),
    SEPARATOR,
    ITEM("Zoom out", "zoom out"),
    ITEM("Zoom x 2", "zoom 2"),
    ITEM("Zoom / 2", "zoom 0.5"),
    ITEM("Zoom by...",
         "zoom <Factor=4>" ABOUT("Magnifies the picture.") SAYS("Below 1 it zooms out.", "10")),
    ITEM("Define rectangle", "tool rectangle"),
    ITEM("Stretch y...",
         "stretch <Factor=1>" ABOUT("Draws y larger than x, to show a slender mesh.")
             SAYS("1 is true to scale.", "20")),
    {0},
};

static const MenuItem run_menu[] = {
    ITEM("Check", "check"),
    ITEM("Dimensionless numbers", "numbers; scroll dimensionless"),
    KEYED("Run", "run", "F5"),
    ITEM("Run in parallel...", "run" ABOUT("Saves the session, and solves it from the start.")
                                   RANKS("=2") HINT("MPI processes; at most one for each core.")),
    ITEM("Stop", "stop"),
    ITEM("Continue", "continue"),
    ITEM("Run longer...", "@form longer"),
    ITEM("Plots and verdict", "monitor"),
    ITEM("Open post", "post"),
    {0},
};

const MenuItem *menus_running(void)
{
    return run_menu;
}

static const MenuItem help_menu[] = {
    KEYED("Commands", "help", "F1"),
    SEPARATOR,
    ITEM("Summary", "info"),
    ITEM("Show parameters", "parameters grouped"),
    ITEM("Show materials", "materials"),
    ITEM("Show boundaries", "boundaries"),
    ITEM("Show options", "options"),
    {0},
};

const MenuItem *menus_tools(void)
{
    static const MenuItem tools[] = {
        ITEM("1  Equations", "step equations"),
        ITEM("2  Mesh", "step mesh"),
        ITEM("Materials", "step materials"),
        ITEM("3  Boundaries", "step boundaries"),
        ITEM("4  Options", "step options"),
        SEPARATOR,
        ITEM("Undo", "undo"),
        ITEM("Redo", "redo"),
        ITEM("Fit", "zoom out"),
        SEPARATOR,
        ITEM("Save", "save"),
        ITEM("Check", "check"),
        ITEM("Run", "run"),
        ITEM("Post", "post"),
        {0},
    };
    return tools;
}

ItemList menus_other_switches(const Session *session)
{
    ItemList list = {0};
    SwitchInfo info;
    for (int k = 0; session_switch_info(session, k, &info); k++) {
        bool left_out =
            info.setting < 0 || !switch_is_supported(info.name) || strcmp(info.name, "IFAXIS") == 0;
        for (int i = 0; equation_info(session, i); i++)
            left_out |= strcmp(equation_info(session, i)->name, info.name) == 0;
        if (!left_out)
            item_list_take(&list, string_format("%s: %s", info.name, info.help),
                           string_format("toggle %s", info.name));
    }
    return list;
}

ItemList menus_bar(const ItemList *other_switches)
{
    const MenuItem menus[] = {
        MENU("File", file_menu), MENU("Edit", edit_menu), MENU("Switches", other_switches->items),
        MENU("Mesh", mesh_menu), MENU("Grid", grid_menu), MENU("View", view_menu),
        MENU("Solve", run_menu), MENU("Help", help_menu)};
    ItemList list = {0};
    for (int k = 0; k < COUNT_OF(menus); k++) {
        item_list_add(&list, menus[k].label, NULL);
        list.items[k].items = menus[k].items;
    }
    return list;
}
