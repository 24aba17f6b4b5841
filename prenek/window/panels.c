/* The panel of each step. Switches and boundary kinds come from the session's tables. */
#include <string.h>

#include "prenek/window/window.h"

enum { BOUNDARIES_LISTED = 30, PANEL_COLUMNS = 46 };

static void fill_equations(ItemList *list, const Draft *draft)
{
    static const MenuItem dimensions[] = {HEADING("Dimension"),
                                          ITEM("2-D", "dimension 2"),
                                          ITEM("Axisymmetric", "dimension axisymmetric"),
                                          ITEM("3-D", "dimension 3"),
                                          HEADING("Equation type"),
                                          {0}};
    const Settings *settings = &draft->session->settings;
    item_list_add_all(list, dimensions);
    for (int k = 0; equation_info(k); k++) {
        const Equation *equation = equation_info(k);
        if (parameter_matters(&(ParameterInfo){.needs = equation->needs}, settings) ||
            equation_is_on(draft, equation))
            item_list_take(list, string_copy(equation->label),
                           string_format("equation %s toggle", equation->word));
    }
    item_list_take(list, string_copy("Passive scalars..."),
                   string_format("scalars <How many=%d>", settings->scalar_count));
    for (int k = 1; k <= settings->scalar_count; k++) {
        const Record *record = draft->session->record;
        item_list_take(
            list, string_format("Scalar %d...", k),
            string_format("set CONDUCT%d=<CONDUCT=%.15g> RHOCP%d=<RHOCP=%.15g>; scalar %d "
                          "convection <With convection:%s>; scalar %d mesh <Mesh:%s>",
                          k, record->scalar_properties[PROPERTY_DIFFUSIVITY][k - 1].value, k,
                          record->scalar_properties[PROPERTY_CAPACITY][k - 1].value, k,
                          settings->scalar_advection >> (k - 1) & 1 ? "on|off" : "off|on", k,
                          session_covers_solids(draft->session, FIELD_TEMPERATURE + k)
                              ? "temperature|fluid"
                              : "fluid|temperature"));
    }
    item_list_add(list, "Earlier session", NULL);
    item_list_add(list, "Read parameters...", "parameters from <open:*.rea>");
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
    item_list_add_all(list, moving);
    if (!building)
        return;
    int count = 0;
    free(draft_levels(draft, &count));
    item_list_take(list, string_copy("New level on top..."),
                   string_format("level %d <Height=1>; view plan", count + 1));
    item_list_add(list, "Split floor...", "split floor <Share, from the floor=0.5>");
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
    item_list_add_all(list, items);
    item_list_add(list, "Quality", "show quality");
}

static void fill_materials(ItemList *list, const Draft *draft)
{
    const Settings *settings = &draft->session->settings;
    item_list_add(list, "Elements", NULL);
    item_list_add(list, "Select by click...", "tool material <\"Material, a solid above 0=1>");
    item_list_add(list, "Select by rule...",
                  "material assign <\"Material, a solid above 0=1> <\"Elements=all>");
    item_list_add(list, "Name a material...", "material name <Material=1> <\"Name>");
    item_list_add(list, "Properties", NULL);
    if (settings->flow)
        item_list_take(
            list, string_copy("Fluid..."),
            string_format(
                "material set <\"Material=0> VISCOS=<VISCOS=%.15g>, DENSITY=<DENSITY=%.15g>",
                settings->viscosity, settings->density));
    if (settings->heat || settings->scalar_count > 0)
        item_list_take(list, string_copy("Thermal..."),
                       string_format("material set <\"Material=1> CONDUCT=<CONDUCT=%.15g>, "
                                     "RHOCP=<RHOCP=%.15g>, QVOL=<QVOL=0>%s",
                                     settings->conductivity, settings->heat_capacity,
                                     settings->scalar_count ? " field=<Field=temperature>" : ""));
    if (settings->elastic)
        item_list_add(list, "Elastic...",
                      "material set <\"Material=all> YOUNG=<YOUNG=1>, POISSON=<POISSON=0.3>");
    item_list_add(
        list, "Fibres and pores...",
        "material set <\"Material=all> <Properties=ANISO=2 FIBREX=1> field=<Field=temperature>");
    item_list_add(list, "Back to the parameters...", "material clear <\"Material=1>");
    item_list_add(list, "Show", "materials");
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
    item_list_take(
        list, string_format("%c%s%s", text_upper(*info->name), info->name + 1, values ? "..." : ""),
        string_copy(command));
}

static void fill_boundaries(ItemList *list, const PreWindow *window)
{
    const Draft *draft = window_draft(window);
    const Settings *settings = &draft->session->settings;
    char name[FIELD_NAME_SIZE];
    item_list_add(list, "Field", NULL);
    for (int field = 0; field < draft_field_count(draft); field++)
        if (session_solves(draft->session, field))
            item_list_take(list, string_copy(field_name(field, name)),
                           string_format("show conditions %s", field_name(field, name)));
    item_list_add(list, "Condition", NULL);
    for (int kind = 0; kind < BOUNDARY_OTHER; kind++)
        if (is_offered((BoundaryKind)kind, window->scene->field, settings))
            add_kind(list, draft, (BoundaryKind)kind, window->scene->field);
    if (settings->moving_mesh) {
        item_list_add(list, "Internal: fluid layer", "tool layer");
        item_list_add(list, "Internal: melting front", "tool front");
        item_list_add(list, "Mesh motion...",
                      "with bc motion marked <The mesh here:default|slide|fixed>");
    }
    item_list_add(list, "Mark", NULL);
    item_list_add(list, "Entire level", "select level");
    if (draft_dim(draft) == 3)
        item_list_add(list, "All that remain", "select rest");
    item_list_add(list, "By rule...", "select <\"Faces=X=0>");
    item_list_add(list, "Name the marked...", "with boundary name marked <\"Name>");
    StringList names = boundary_names(draft);
    for (int k = 0; k < names.count && k < BOUNDARIES_LISTED; k++) {
        char *word = command_quote(names.items[k]);
        if (k == 0)
            item_list_add(list, "Boundaries", NULL);
        if (!strchr(word, '<'))
            item_list_take(list, string_format("%.24s ", names.items[k]),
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
    item_list_take(list, string_copy(initial ? "Function..." : "Drive force..."), command);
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
        HEADING("Vessels"),
        ITEM("Table...", "table <Name=Q> <\"File> <Entries, such as FIT or MODES>"),
        ITEM("Inflow...", "inflow <\"Boundary=inlet> FLOW=<Flow rate=1> "
                          "PROFILE=<Profile:developed|flat|womersley>"),
        ITEM("Outlet...", "outlet <\"Boundary=outlet> RP=<Proximal resistance=0> C=<Capacitance=0> "
                          "RD=<Distal resistance=0> PD=<Distal pressure=0>"),
        HEADING("History"),
        ITEM("Enter point", "tool history"),
        ITEM("Point with fields...",
             "tool history fields=<Of U, P, T, X and a scalar's number=UPT>"),
        ITEM("Delete point...", "history delete <Number=all>"),
        ITEM("Probe", "tool probe"),
        ITEM("Particles...",
             "particles add <Name=dye> <From=0,0> to=<To=0,0> count=<Count=1> tau=<Inertia=0>"),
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
    item_list_add(list, "Initial conditions", NULL);
    add_statements(list, draft, true);
    item_list_add_all(list, start);
    add_statements(list, draft, false);
    item_list_add_all(list, records);
    if (draft->session->settings.flow)
        item_list_add(list, "pressure", "output pressure toggle");
    for (int field = 0; field < draft_field_count(draft); field++)
        if (session_solves(draft->session, field))
            item_list_take(list, string_copy(field_name(field, name)),
                           string_format("output %s toggle", field_name(field, name)));
    fill_levels(list, draft, false);
}

ItemList panel_items(const PreWindow *window)
{
    static void (*const fillers[])(ItemList *, const Draft *) = {
        fill_equations, fill_mesh, fill_materials, NULL, fill_options};
    ItemList list = {0};
    if (window->step == STEP_BOUNDARIES)
        fill_boundaries(&list, window);
    else
        fillers[window->step](&list, window_draft(window));
    /* A blank heading gives every panel one width, so that the picture does not shift. */
    item_list_take(&list, string_format("%*s", PANEL_COLUMNS, ""), NULL);
    return list;
}
