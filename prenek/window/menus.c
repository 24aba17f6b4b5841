#include "prenek/window/menus.h"

#include <string.h>

#include "session/check/unsupported.h"

#define WHICH " elements=<\"Elements=all>"
#define COPIES " copies=<Copies, or 0 to move=0>"

static const MenuItem file_menu[] = {
    KEYED("New session...", "open <\"Session name>", "Ctrl+N"),
    KEYED("Open...", "open <open:*.rea>", "Ctrl+O"),
    KEYED("Save", "save", "Ctrl+S"),
    ITEM("Save as...", "save <save:*.rea>"),
    SEPARATOR,
    ITEM("Read previous parameters...", "parameters from <open:*.rea>"),
    ITEM("Build from file...", "import <open:*.rea>"),
    ITEM("Import mesh...", "import <open:*>"),
    ITEM("Merge mesh...", "merge <open:*>"),
    SEPARATOR,
    ITEM("Run script...", "include <open:*.pre>"),
    ITEM("Save picture...", "snapshot <save:*.png>"),
    SEPARATOR,
    ITEM("Exit, saving", "exit"),
    KEYED("Quit", "quit", "Ctrl+Q"),
    {0},
};

static const MenuItem edit_menu[] = {
    KEYED("Undo", "undo", "Ctrl+Z"),
    KEYED("Redo", "redo", "Ctrl+Y"),
    SEPARATOR,
    ITEM("Script variable...", "let <Name> = <Value>"),
    ITEM("Named constant...", "constant <Name> = <Value>"),
    SEPARATOR,
    ITEM("Begin again", "new"),
    {0},
};

static const MenuItem block_menu[] = {
    ITEM("Box...", "box <,Breaks in x=0,1:4> <,Breaks in y=0,1:4> <,Breaks in z, if 3-D>"),
    ITEM("Annulus...", "annulus <,Radii=1,2:2> <,Angles=0,360:12> centre=<@Centre=0,0>"),
    ITEM("O-grid round a circle...", "ogrid <Radius=0.5> <Half-width of the square=1.5> <Elements "
                                     "along a side=4> <Rings=3> centre=<@Centre=0,0>"),
    ITEM("O-grid in a pipe...",
         "pipe <Radius=1> <Elements across the core=2> <Rings=2> centre=<@Centre=0,0>"),
    ITEM("Element by coordinates...",
         "element add <@Corner I=0,0> <@Corner II=1,0> <@Corner III=1,1> <@Corner IV=0,1>"),
    SEPARATOR,
    ITEM("Refine all...", "refine <Parts each way=2>"),
    ITEM("Wall layers...",
         "wall layers <\"Boundary=all> <Layers=2> <Share of the thickness before=0.4>"),
    ITEM("Fit to a circle...", "curve round <\"Boundary> <@Centre=0,0>"),
    ITEM("Fit to a sphere...", "curve sphere <\"Boundary> <@Centre=0,0,0>"),
    ITEM("Delete elements...", "element delete <\"Elements>"),
    SEPARATOR,
    ITEM("Translate...", "translate <@Shift=1,0>" COPIES WHICH),
    ITEM("Rotate...", "rotate <Degrees=90> centre=<@Centre=0,0> axis=<,Axis=z>" COPIES WHICH),
    ITEM("Mirror...", "mirror <Coordinate:x|y|z> <At=0> copies=<Copies, or 0 to move=1>" WHICH),
    ITEM("Scale...", "scale <+Factor=2> centre=<@Centre=0,0>" WHICH),
    ITEM("Deform...", "deform <*Formulas for X, Y or Z=X = X, Y = Y>"),
    SEPARATOR,
    ITEM("Extrude...", "extrude <,z=0,1:2>"),
    ITEM("Revolve about x...", "revolve <,Angles=0,360:12>"),
    {0},
};

static const MenuItem grid_menu[] = {
    ITEM("Cartesian", "grid cartesian toggle"),
    ITEM("Polar", "grid polar toggle"),
    ITEM("Spacing...", "grid spacing <DX=0.1> <DY, if it differs>"),
    ITEM("Rings and spokes...", "grid rings <Spokes=16> <dR=0.1> <@Origin=0,0>"),
    SEPARATOR,
    ITEM("Normalized scale", "scale factors normalized"),
    ITEM("Type the scale...", "scale factors <@Lower left=0,0> <@Upper right=10,10>"),
    ITEM("Scale by mouse", "tool ruler"),
    {0},
};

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
    ITEM("Transparency...", "transparency <Amount=0.75>" HINT("From 0, opaque, to 1")),
    ITEM("Clipping plane...", "clip" ABOUT("Cuts away the side of a plane that its normal points "
                                           "to.") " <,Normal=1,0,0>" HINT(
                                  "Three components, or x, y, z or view")
                                  EXAMPLE("1,1,0") " <,Through>" HINT(
                                      "A point; leave it empty for the middle of the mesh")
                                      EXAMPLE("0.5,0,0")),
    ITEM("No clipping", "clip off"),
    ITEM("Hide the selection", "hide"),
    ITEM("Show only the selection", "isolate"),
    ITEM("Show all", "unhide"),
    SEPARATOR,
    ITEM("Zoom out", "zoom out"),
    ITEM("Zoom x 2", "zoom 2"),
    ITEM("Zoom / 2", "zoom 0.5"),
    ITEM("Zoom by...", "zoom <Factor=4>"),
    ITEM("Define rectangle", "tool rectangle"),
    ITEM("Stretch y...", "stretch <Factor=1>"),
    {0},
};

static const MenuItem run_menu[] = {
    ITEM("Check", "check"), KEYED("Run", "run", "F5"), ITEM("Run in parallel...", "run <Ranks=2>"),
    ITEM("Stop", "stop"),   ITEM("Open post", "post"), {0},
};

static const MenuItem help_menu[] = {
    KEYED("Commands", "help", "F1"),
    SEPARATOR,
    ITEM("Summary", "info"),
    ITEM("Show parameters", "parameters"),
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
        MENU("File", file_menu),  MENU("Edit", edit_menu), MENU("Switches", other_switches->items),
        MENU("Mesh", block_menu), MENU("Grid", grid_menu), MENU("View", view_menu),
        MENU("Solve", run_menu),  MENU("Help", help_menu)};
    ItemList list = {0};
    for (int k = 0; k < COUNT_OF(menus); k++) {
        item_list_add(&list, menus[k].label, NULL);
        list.items[k].items = menus[k].items;
    }
    return list;
}
