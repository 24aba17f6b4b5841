/* The menu bar, the tool bar, and the panel of each step. Switches and boundary kinds come from the
 * session's tables. */
#include <string.h>

#include "prenek/window/window.h"

#define ITEM(label, command)                                                                       \
    {                                                                                              \
        label, command, NULL, NULL                                                                 \
    }
#define KEYED(label, command, key)                                                                 \
    {                                                                                              \
        label, command, NULL, key                                                                  \
    }
#define HEADING(label) ITEM(label, NULL)
#define LINE HEADING("-")
#define WHICH " elements=<\"Elements=all>"
#define COPIES " copies=<Copies, or 0 to move=0>"

enum { BOUNDARIES_LISTED = 30, PANEL_COLUMNS = 46 };

static const MenuItem file_menu[] = {
    KEYED("New session...", "open <\"Session name>", "Ctrl+N"),
    KEYED("Open...", "open <open:*.rea>", "Ctrl+O"),
    KEYED("Save", "save", "Ctrl+S"),
    ITEM("Save as...", "save <save:*.rea>"),
    LINE,
    ITEM("Read previous parameters...", "parameters from <open:*.rea>"),
    ITEM("Build from file...", "import <open:*.rea>"),
    ITEM("Import mesh...", "import <open:*>"),
    ITEM("Merge mesh...", "merge <open:*>"),
    LINE,
    ITEM("Run script...", "include <open:*.pre>"),
    ITEM("Save picture...", "snapshot <save:*.png>"),
    LINE,
    ITEM("Exit, saving", "exit"),
    KEYED("Quit", "quit", "Ctrl+Q"),
    {0},
};

static const MenuItem edit_menu[] = {
    KEYED("Undo", "undo", "Ctrl+Z"),
    KEYED("Redo", "redo", "Ctrl+Y"),
    LINE,
    ITEM("Script variable...", "let <Name> = <Value>"),
    ITEM("Named constant...", "constant <Name> = <Value>"),
    LINE,
    ITEM("Begin again", "new"),
    {0},
};

static const MenuItem block_menu[] = {
    ITEM("Box...", "box <Breaks in x=0,1:4> <Breaks in y=0,1:4> <Breaks in z, if 3-D>"),
    ITEM("Annulus...", "annulus <Radii=1,2:2> <Angles=0,360:12> centre=<Centre=0,0>"),
    ITEM("O-grid round a circle...", "ogrid <Radius=0.5> <Half-width of the square=1.5> <Elements "
                                     "along a side=4> <Rings=3> centre=<Centre=0,0>"),
    ITEM("O-grid in a pipe...",
         "pipe <Radius=1> <Elements across the core=2> <Rings=2> centre=<Centre=0,0>"),
    ITEM("Element by coordinates...",
         "element add <Corner I=0,0> <Corner II=1,0> <Corner III=1,1> <Corner IV=0,1>"),
    LINE,
    ITEM("Refine all...", "refine <Parts each way=2>"),
    ITEM("Wall layers...",
         "wall layers <\"Boundary=all> <Layers=2> <Share of the thickness before=0.4>"),
    ITEM("Fit to a circle...", "curve round <\"Boundary> <Centre=0,0>"),
    ITEM("Fit to a sphere...", "curve sphere <\"Boundary> <Centre=0,0,0>"),
    ITEM("Delete elements...", "element delete <\"Elements>"),
    LINE,
    ITEM("Translate...", "translate <Shift=1,0>" COPIES WHICH),
    ITEM("Rotate...", "rotate <Degrees=90> centre=<Centre=0,0> axis=<Axis=z>" COPIES WHICH),
    ITEM("Mirror...", "mirror <Coordinate:x|y|z> <At=0> copies=<Copies, or 0 to move=1>" WHICH),
    ITEM("Scale...", "scale <Factor=2> centre=<Centre=0,0>" WHICH),
    ITEM("Deform...", "deform X=<New X=X>, Y=<New Y=Y>"),
    LINE,
    ITEM("Extrude...", "extrude <z=0,1:2>"),
    ITEM("Revolve about x...", "revolve <Angles=0,360:12>"),
    {0},
};

static const MenuItem grid_menu[] = {
    ITEM("Cartesian", "grid cartesian toggle"),
    ITEM("Polar", "grid polar toggle"),
    ITEM("Spacing...", "grid spacing <DX=0.1> <DY, if it differs>"),
    ITEM("Rings and spokes...", "grid rings <Spokes=16> <dR=0.1> <Origin=0,0>"),
    LINE,
    ITEM("Normalized scale", "scale factors normalized"),
    ITEM("Type the scale...", "scale factors <Lower left=0,0> <Upper right=10,10>"),
    ITEM("Scale by mouse", "tool ruler"),
    {0},
};

static const MenuItem view_menu[] = {
    ITEM("Mesh", "show mesh"),
    ITEM("Quality", "show quality"),
    ITEM("Materials", "show materials"),
    ITEM("Conditions", "show conditions"),
    LINE,
    ITEM("Plan of the level", "view plan"),
    ITEM("Isometric", "view isometric"),
    LINE,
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
    LINE,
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
        LINE,
        ITEM("Undo", "undo"),
        ITEM("Redo", "redo"),
        ITEM("Fit", "zoom out"),
        LINE,
        ITEM("Save", "save"),
        ITEM("Check", "check"),
        ITEM("Run", "run"),
        ITEM("Post", "post"),
        {0},
    };
    return tools;
}

/* Takes over both texts; the command may be NULL. */
static void add_new(ItemList *list, char *label, char *command)
{
    list->items = memory_resize(list->items, (size_t)list->count + 2, sizeof(MenuItem));
    list->items[list->count++] = (MenuItem){.label = label, .command = command};
    list->items[list->count] = (MenuItem){0};
}

static void add(ItemList *list, const char *label, const char *command)
{
    add_new(list, string_copy(label), command ? string_copy(command) : NULL);
}

static void add_all(ItemList *list, const MenuItem *items)
{
    for (; items->label; items++)
        add(list, items->label, items->command);
}

void item_list_clear(ItemList *list)
{
    for (int k = 0; k < list->count; k++) {
        free((char *)list->items[k].label);
        free((char *)list->items[k].command);
    }
    free(list->items);
}

ItemList menus_other_switches(void)
{
    ItemList list = {0};
    for (int k = 0; k < SWITCH_COUNT; k++) {
        const SwitchInfo *info = switch_info(k);
        bool offered = info->setting < 0 || strcmp(info->name, "IFAXIS") == 0;
        for (int i = 0; equation_info(i); i++)
            offered |= strcmp(equation_info(i)->name, info->name) == 0;
        if (!offered)
            add_new(&list, string_format("%s: %s", info->name, info->help),
                    string_format("toggle %s", info->name));
    }
    return list;
}

ItemList menus_bar(const ItemList *other_switches)
{
    const MenuItem menus[] = {{"File", NULL, file_menu, NULL},
                              {"Edit", NULL, edit_menu, NULL},
                              {"Switches", NULL, other_switches->items, NULL},
                              {"Mesh", NULL, block_menu, NULL},
                              {"Grid", NULL, grid_menu, NULL},
                              {"View", NULL, view_menu, NULL},
                              {"Solve", NULL, run_menu, NULL},
                              {"Help", NULL, help_menu, NULL}};
    ItemList list = {0};
    for (int k = 0; k < COUNT_OF(menus); k++) {
        add(&list, menus[k].label, NULL);
        list.items[k].items = menus[k].items;
    }
    return list;
}

static void fill_equations(ItemList *list, const Draft *draft)
{
    static const MenuItem dimensions[] = {HEADING("Dimension"),
                                          ITEM("2-D", "dimension 2"),
                                          ITEM("Axisymmetric", "dimension axisymmetric"),
                                          ITEM("3-D", "dimension 3"),
                                          HEADING("Equation type"),
                                          {0}};
    const Settings *settings = &draft->session->settings;
    add_all(list, dimensions);
    for (int k = 0; equation_info(k); k++) {
        const Equation *equation = equation_info(k);
        if (parameter_matters(&(ParameterInfo){.needs = equation->needs}, settings) ||
            equation_is_on(draft, equation))
            add_new(list, string_copy(equation->label),
                    string_format("equation %s toggle", equation->word));
    }
    add_new(list, string_copy("Passive scalars..."),
            string_format("scalars <How many=%d>", settings->scalar_count));
    for (int k = 1; k <= settings->scalar_count; k++) {
        const Record *record = draft->session->record;
        add_new(list, string_format("Scalar %d...", k),
                string_format("set CONDUCT%d=<CONDUCT=%.15g> RHOCP%d=<RHOCP=%.15g>; scalar %d "
                              "convection <With convection:%s>; scalar %d mesh <Mesh:%s>",
                              k, record->scalar_properties[PROPERTY_DIFFUSIVITY][k - 1].value, k,
                              record->scalar_properties[PROPERTY_CAPACITY][k - 1].value, k,
                              settings->scalar_advection >> (k - 1) & 1 ? "on|off" : "off|on", k,
                              session_covers_solids(draft->session, FIELD_TEMPERATURE + k)
                                  ? "temperature|fluid"
                                  : "fluid|temperature"));
    }
    add(list, "Earlier session", NULL);
    add(list, "Read parameters...", "parameters from <open:*.rea>");
}

static void fill_levels(ItemList *list, const Draft *draft, bool building)
{
    static const MenuItem moving[] = {HEADING("Levels"),
                                      ITEM("Plan", "view plan"),
                                      ITEM("Isometric", "view isometric"),
                                      ITEM("Up level", "level up"),
                                      ITEM("Down level", "level down"),
                                      ITEM("Ceiling", "ceiling toggle"),
                                      {0}};
    if (draft_dim(draft) == 2)
        return;
    add_all(list, moving);
    if (!building)
        return;
    int count = 0;
    free(draft_levels(draft, &count));
    add_new(list, string_copy("New level on top..."),
            string_format("level %d <Height=1>; view plan", count + 1));
    add(list, "Split floor...", "split floor <Share, from the floor=0.5>");
}

static void fill_mesh(ItemList *list, const Draft *draft)
{
    static const MenuItem items[] = {HEADING("Build"),
                                     ITEM("Add element", "tool add"),
                                     ITEM("Modify element", "tool modify"),
                                     ITEM("Delete element", "tool delete"),
                                     HEADING("Curve sides"),
                                     ITEM("Make circle", "tool circle"),
                                     ITEM("Make spline", "tool spline"),
                                     ITEM("Make sine wave", "tool sine"),
                                     ITEM("Straighten curve", "tool straighten"),
                                     HEADING("Global refine"),
                                     ITEM("Zipper", "tool zipper"),
                                     ITEM("Spider web", "tool web"),
                                     ITEM("Picture frame", "tool picture"),
                                     ITEM("Corner frame", "tool corner"),
                                     ITEM("Refine all", "refine"),
                                     {0}};
    fill_levels(list, draft, true);
    add_all(list, items);
    add(list, "Quality", "show quality");
}

static void fill_materials(ItemList *list, const Draft *draft)
{
    const Settings *settings = &draft->session->settings;
    add(list, "Elements", NULL);
    add(list, "Select by click...", "tool material <\"Material, a solid above 0=1>");
    add(list, "Select by rule...",
        "material assign <\"Material, a solid above 0=1> <\"Elements=all>");
    add(list, "Name a material...", "material name <Material=1> <\"Name>");
    add(list, "Properties", NULL);
    if (settings->flow)
        add_new(list, string_copy("Fluid..."),
                string_format(
                    "material set <\"Material=0> VISCOS=<VISCOS=%.15g>, DENSITY=<DENSITY=%.15g>",
                    settings->viscosity, settings->density));
    if (settings->heat || settings->scalar_count > 0)
        add_new(list, string_copy("Thermal..."),
                string_format("material set <\"Material=1> CONDUCT=<CONDUCT=%.15g>, "
                              "RHOCP=<RHOCP=%.15g>, QVOL=<QVOL=0>%s",
                              settings->conductivity, settings->heat_capacity,
                              settings->scalar_count ? " field=<Field=temperature>" : ""));
    add(list, "Back to the parameters...", "material clear <\"Material=1>");
    add(list, "Show", "materials");
    fill_levels(list, draft, false);
}

/* The manual offers these only with the stress formulation, a moving geometry or turbulence. */
static bool is_offered(BoundaryKind kind, int field, const Settings *settings)
{
    const BoundaryInfo *info = boundary_info(kind);
    if (!(field == FIELD_VELOCITY ? info->fluid : info->thermal))
        return false;
    switch (kind) {
    case BOUNDARY_AXIS:
        return settings->axisymmetric;
    case BOUNDARY_TRACTION:
    case BOUNDARY_TRACTION_LOCAL:
    case BOUNDARY_SHEAR:
    case BOUNDARY_SHEAR_LOCAL:
        return settings->stress_form;
    case BOUNDARY_MOVING_WALL:
    case BOUNDARY_FREE_SURFACE:
    case BOUNDARY_MELTING_WALL:
        return settings->moving_mesh;
    case BOUNDARY_TURBULENT_WALL:
        return settings->turbulence_model;
    case BOUNDARY_MELTING_LIQUID:
    case BOUNDARY_MELTING_SOLID:
        return false; /* between elements, like a fluid layer */
    default:
        return !info->paired || kind == BOUNDARY_PERIODIC;
    }
}

static void add_kind(ItemList *list, const Draft *draft, BoundaryKind kind, int field)
{
    const BoundaryInfo *info = boundary_info(kind);
    const Settings *settings = &draft->session->settings;
    const bool plain_outflow =
        (kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_OUTFLOW_NORMAL) && !settings->stress_form;
    const int values =
        plain_outflow ? 0 : boundary_values_used(kind, field, draft_dim(draft) + settings->swirl);
    char command[512], name[FIELD_NAME_SIZE];
    const char *word = kind == BOUNDARY_TURBULENT_WALL ? info->name : info->menu;
    char *end = command + sprintf(command, "with bc marked ");
    for (const char *at = word; *at; at++)
        if (!strchr("()", *at))
            *end++ = (char)(*at == ' ' ? '-' : text_upper(*at));
    for (int k = 0; k < values; k++)
        end += sprintf(end, "%s <%s=0>", k ? "," : "", info->variables[k]);
    sprintf(end, " field=%s", field_name(field, name));
    add_new(list,
            string_format("%c%s%s", text_upper(*info->name), info->name + 1, values ? "..." : ""),
            string_copy(command));
}

static void fill_boundaries(ItemList *list, const PreWindow *window)
{
    const Draft *draft = window_draft(window);
    const Settings *settings = &draft->session->settings;
    char name[FIELD_NAME_SIZE];
    add(list, "Field", NULL);
    for (int field = 0; field < draft_field_count(draft); field++)
        if (session_solves(draft->session, field))
            add_new(list, string_copy(field_name(field, name)),
                    string_format("show conditions %s", field_name(field, name)));
    add(list, "Condition", NULL);
    for (int kind = 0; kind < BOUNDARY_OTHER; kind++)
        if (is_offered((BoundaryKind)kind, window->scene->field, settings))
            add_kind(list, draft, (BoundaryKind)kind, window->scene->field);
    if (settings->moving_mesh) {
        add(list, "Internal: fluid layer", "tool layer");
        add(list, "Internal: melting front", "tool front");
        add(list, "Mesh motion...", "with bc motion marked <The mesh here:default|slide|fixed>");
    }
    add(list, "Mark", NULL);
    add(list, "Entire level", "select level");
    if (draft_dim(draft) == 3)
        add(list, "All that remain", "select rest");
    add(list, "By rule...", "select <\"Faces=X=0>");
    add(list, "Name the marked...", "with boundary name marked <\"Name>");
    StringList names = boundary_names(draft);
    for (int k = 0; k < names.count && k < BOUNDARIES_LISTED; k++) {
        char *word = command_quote(names.items[k]);
        if (k == 0)
            add(list, "Boundaries", NULL);
        if (!strchr(word, '<'))
            add_new(list, string_format("%.24s ", names.items[k]),
                    string_format("select %s", word));
        free(word);
    }
    string_list_clear(&names);
    fill_levels(list, draft, false);
}

/* Adds a row for one value, with what it is now as the default. Takes over `command`. */
static char *with_row(char *command, const char *name, const Value *value)
{
    const char *sign = value->statement ? strchr(value->statement, '=') : NULL;
    const bool fits = sign && text_starts_with(value->statement, name) && !strpbrk(sign, "<>!#");
    const char *separator = strchr(command, '<') ? ", " : " ";
    /* A form cannot show a comparison, so such a statement is left to the command line. */
    char *longer = value->statement && !fits
                       ? string_copy(command)
                       : string_format("%s%s%s=<%s=%s>", command, separator, name, name,
                                       fits ? text_skip_blanks(sign + 1) : "0");
    free(command);
    return longer;
}

static void add_statements(ItemList *list, const Draft *draft, bool initial)
{
    static const char *const names[2][4] = {{"FFX", "FFY", "FFZ", "QVOL"},
                                            {"UX", "UY", "UZ", "TEMP"}};
    const Session *session = draft->session;
    const Settings *settings = &session->settings;
    const bool moves = settings->flow || (initial && settings->heat_advection);
    char *command = string_copy(initial ? "initial" : "force");
    for (int k = 0; moves && k < draft_dim(draft) + settings->swirl && k < 3; k++)
        command = with_row(command, names[initial][k],
                           (initial ? session->fields->initial : session->fields->source) + k);
    const Field *heat = &session->fields[FIELD_TEMPERATURE];
    if (settings->heat)
        command = with_row(command, names[initial][3], initial ? heat->initial : heat->source);
    for (int k = 1; initial && k <= settings->scalar_count; k++) {
        char name[FIELD_NAME_SIZE];
        snprintf(name, sizeof name, "PS%d", k);
        command = with_row(command, name, heat[k].initial);
    }
    add_new(list, string_copy(initial ? "Function..." : "Drive force..."), command);
}

static void fill_options(ItemList *list, const Draft *draft)
{
    static const MenuItem start[] = {
        ITEM("Default = 0", "initial default"),
        ITEM("Presolve...", "presolve <Fields (U, T, PS1), all if none, or off>"),
        ITEM("Restart...", "restart <\"Field file or session> <Fields (X, U, P, T), all if none>"),
        ITEM("Initial time...", "restart time <Time=default>"),
        ITEM("Delete restart...", "restart delete <Number=all>"),
        HEADING("Force"),
        {0}};
    static const MenuItem records[] = {
        ITEM("No body force", "force none"),
        HEADING("History"),
        ITEM("Enter point", "tool history"),
        ITEM("Point with fields...",
             "tool history fields=<Of U, P, T, X and a scalar's number=UPT>"),
        ITEM("Delete point...", "history delete <Number=all>"),
        ITEM("Probe", "tool probe"),
        HEADING("Objects"),
        ITEM("Add faces...", "tool face <\"Object=body>"),
        ITEM("Delete faces...", "tool unface <\"Object=body>"),
        ITEM("From a boundary...", "object add <\"Object=body> <\"Faces>"),
        ITEM("Delete object...", "object delete <\"Object=body>"),
        ITEM("Integral quantity...", "integral <\"Object=body> <Record:on|off>"),
        HEADING("Output"),
        ITEM("coordinates", "output coordinates toggle"),
        {0}};
    char name[FIELD_NAME_SIZE];
    add(list, "Initial conditions", NULL);
    add_statements(list, draft, true);
    add_all(list, start);
    add_statements(list, draft, false);
    add_all(list, records);
    if (draft->session->settings.flow)
        add(list, "pressure", "output pressure toggle");
    for (int field = 0; field < draft_field_count(draft); field++)
        if (session_solves(draft->session, field))
            add_new(list, string_copy(field_name(field, name)),
                    string_format("output %s toggle", field_name(field, name)));
    fill_levels(list, draft, false);
}

ItemList menus_panel(const PreWindow *window)
{
    static void (*const fillers[])(ItemList *, const Draft *) = {
        fill_equations, fill_mesh, fill_materials, NULL, fill_options};
    ItemList list = {0};
    if (window->step == STEP_BOUNDARIES)
        fill_boundaries(&list, window);
    else
        fillers[window->step](&list, window_draft(window));
    /* A blank heading gives every panel one width, so that the picture does not shift. */
    add_new(&list, string_format("%*s", PANEL_COLUMNS, ""), NULL);
    return list;
}

/* Whether `command` is `verb`, a blank, and then `word` alone or before a blank. */
static bool says(const char *command, const char *verb, const char *word)
{
    const char *rest = command + strlen(verb) + 1;
    return text_starts_with(command, verb) && rest[-1] == ' ' &&
           text_span_equal(rest, strcspn(rest, " "), word);
}

static bool setting_is_chosen(const Draft *draft, const char *command)
{
    const Session *session = draft->session;
    const FieldChoice *output = &session->output;
    char name[FIELD_NAME_SIZE];
    for (int k = 0; equation_info(k); k++)
        if (says(command, "equation", equation_info(k)->word))
            return equation_is_on(draft, equation_info(k));
    for (int k = 0; k < SWITCH_COUNT; k++)
        if (says(command, "toggle", switch_info(k)->name))
            return session->record->switches[k].value;
    for (int field = FIELD_SCALAR; field < draft_field_count(draft); field++)
        if (says(command, "output", field_name(field, name)))
            return output->scalars >> (field - FIELD_SCALAR) & 1;
    return says(command, "dimension",
                draft_dim(draft) == 3            ? "3"
                : session->settings.axisymmetric ? "axisymmetric"
                                                 : "2") ||
           (output->coordinates && says(command, "output", "coordinates")) ||
           (output->velocity && says(command, "output", "velocity")) ||
           (output->pressure && says(command, "output", "pressure")) ||
           (output->temperature && says(command, "output", "temperature")) ||
           (draft->desk.cartesian && says(command, "grid", "cartesian")) ||
           (draft->desk.polar && says(command, "grid", "polar")) ||
           (draft->desk.on_ceiling && says(command, "ceiling", "toggle"));
}

bool menus_is_chosen(void *context, const char *command)
{
    static const char *const steps[] = {"equations", "mesh", "materials", "boundaries", "options"};
    static const char *const colourings[] = {"mesh", "quality", "materials", "conditions"};
    const PreWindow *window = context;
    const Scene *scene = window->scene;
    char name[FIELD_NAME_SIZE];
    if (text_starts_with(command, "show conditions "))
        return says(command, "show conditions", field_name(scene->field, name));
    return says(command, "step", steps[window->step]) ||
           says(command, "show", colourings[scene->colouring]) ||
           says(command, "view", scene->plan ? "plan" : "isometric") ||
           (window->tool && says(command, "tool", window->tool->word) &&
            (*window->argument != '\0') == (strchr(command, '<') != NULL)) ||
           (window->selection_word && says(command, "select", window->selection_word)) ||
           setting_is_chosen(window_draft(window), command);
}
