#include "prenek/window/panels.h"
#include "prenek/import/regions.h"
#include "prenek/material_names.h"

#include "gui/append.h"
#include "prenek/levels.h"
#include "prenek/window/form_words.h"
#include "prenek/window/panel_boundaries.h"
#include "prenek/window/panel_options.h"
#include "prenek/window/run_view.h"
#include "session/field_table.h"
#include "session/traits.h"

enum { PANEL_COLUMNS = 46 };

static void add_scalar(ItemList *list, const Session *session, int k)
{
    const Record *record = session->record;
    // clang-format off
    item_list_take(list, string_format("Scalar %d...", k), string_format(
        "set" ABOUT("The scalar c obeys RHOCP (dc/dt + u.grad c) = div(CONDUCT grad c) + QVOL.")
        " CONDUCT%d=<CONDUCT>" CURRENT("%.15g") UNIT("m²/s")
        SAYS("Its diffusivity, if RHOCP is 1.", "1.5e-9, for salt in water")
        " RHOCP%d=<RHOCP>" CURRENT("%.15g") SAYS("Usually 1.", "1")
        "; scalar %d convection <With convection:on|off>" CURRENT("%s")
        HINT("Whether the flow carries it.")
        "; scalar %d mesh <Mesh:fluid|temperature>" CURRENT("%s")
        HINT("The temperature's mesh includes the solids."),
        k, record->scalar_properties[PROPERTY_DIFFUSIVITY][k - 1].value,
        k, record->scalar_properties[PROPERTY_CAPACITY][k - 1].value,
        k, session->settings.scalar_advection >> (k - 1) & 1 ? "on" : "off",
        k, session_covers_solids(session, FIELD_TEMPERATURE + k) ? "temperature" : "fluid"));
    // clang-format on
}

/* A switch that does not apply is greyed, and the scalars come last, so that no button moves. */
static void fill_equations(ItemList *list, const Draft *draft)
{
    static const MenuItem dimensions[] = {HEADING("Dimension"),
                                          ITEM("2-D", "dimension 2"),
                                          ITEM("Axisymmetric", "dimension axisymmetric"),
                                          ITEM("3-D", "dimension 3"),
                                          HEADING("Equation type"),
                                          {0}};
    const Session *session = draft->session;
    item_list_add_all(list, dimensions);
    for (int k = 0; equation_info(session, k); k++)
        item_list_ask(list, equation_info(session, k)->label,
                      string_format("equation %s toggle", equation_info(session, k)->word));
    item_list_add(list, "Earlier session", NULL);
    item_list_add(list, "Read parameters...", "parameters from <open:*.rea>");
    item_list_add(list, "Scalars", NULL);
    item_list_ask(list, "Passive scalars...",
                  string_format("scalars <How many>" CURRENT("%d") EXAMPLE("2")
                                    ABOUT("Fields such as concentrations, which the flow carries."),
                                session->settings.scalar_count));
    for (int k = 1; k <= session->settings.scalar_count; k++)
        add_scalar(list, session, k);
}

static void fill_levels(ItemList *list, const Scene *scene, bool building)
{
    const Draft *draft = scene_draft(scene);
    static const MenuItem moving[] = {HEADING("Levels"),
                                      ITEM("Plan", "view plan"),
                                      ITEM("Isometric", "view isometric"),
                                      ITEM("Up level", "level up"),
                                      ITEM("Down level", "level down"),
                                      ITEM("Ceiling", "ceiling toggle"),
                                      {0}};
    if (draft_dim(draft) == 2 || !scene->has_levels)
        return;
    item_list_add_all(list, moving);
    if (!building)
        return;
    int count = 0;
    free(draft_levels(draft, &count));
    // clang-format off
    item_list_ask(list, "New level on top...", string_format(
        "level %d" ABOUT("Begins an empty layer above the mesh, on which to draw elements.")
        " <Height=1>" A_LENGTH SAYS("Of its elements.", "0.25") "; view plan", count + 1));
    item_list_add(list, "Split floor...",
        "split floor" ABOUT("Cuts the current level into two layers.")
        " <Fraction=0.5>" SAYS("Of its height, from the floor to the cut.", "0.3"));
    // clang-format on
}

static void fill_mesh(ItemList *list)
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
                                     HEADING("Show"),
                                     ITEM("Elements", "show mesh"),
                                     ITEM("Quality", "show quality"),
                                     {0}};
    item_list_add_all(list, items);
}

static char *field_question(const Draft *draft)
{
    char *question = string_copy(""), name[FIELD_NAME_SIZE];
    if (draft->session->settings.scalar_count == 0)
        return question;
    for (int field = FIELD_TEMPERATURE; field < draft_field_count(draft); field++)
        string_append(&question, "%s%s",
                      *question ? "|" : " field=<Field:", field_name(field, name));
    string_append(&question, ">" HINT("The field that has this property."));
    return question;
}

/* All that have no dialog of their own. */
static char *trait_choices(const Session *session)
{
    char *choices = NULL, name[FORMULA_NAME_SIZE];
    const TraitInfo *info = NULL;
    for (int which = PROPERTY_COUNT; (info = trait_info(session, which)); which++)
        if (!info->has_dialog &&
            (!info->paired || trait_partner(session, which) < session->settings.scalar_count))
            string_append(&choices, "%s%s", choices ? "|" : "", trait_name(session, which, name));
    return choices;
}

// clang-format off
#define PROPERTIES(whose) "material set" \
    ABOUT("Gives " whose " its own properties, in place of the parameters. Each is a number, or " \
          "a formula of X, Y, Z, TIME and TEMP. One that is left unchanged stays as it is.")
#define SET_IN(material) " <\"Material=" material ">" A_MATERIAL

static bool has_named_material(const Draft *draft)
{
    int index = 0, group = 0;
    return next_material_name(draft->session, &index, &group) != NULL;
}

/* That of the first solid element, or the first fluid one; or else of any. */
static int first_material(const Draft *draft, bool solid)
{
    const Cells *cells = draft->cells;
    for (int k = 0; k < cells->count; k++)
        if ((cells->items[k].element.group > 0) == solid)
            return cells->items[k].element.group;
    return cells->count > 0 ? cells->items->element.group : 0;
}

static void fill_properties(ItemList *list, const Draft *draft, const char *field)
{
    const Settings *settings = &draft->session->settings;
    if (settings->flow)
        item_list_ask(list, "Fluid...", string_format(
            PROPERTIES("a fluid") SET_IN("%d")
            " VISCOS=<VISCOS=unchanged>" UNIT("Pa s")
            SAYS("Dynamic viscosity.", "1e-3*EXP(-0.02*(TEMP - 293))")
            ", DENSITY=<DENSITY=unchanged>" UNIT("kg/m³") SAYS("Density.", "998"),
            first_material(draft, false)));
    if (settings->heat || settings->scalar_count > 0)
        item_list_ask(list, "Thermal...", string_format(
            PROPERTIES("a material") SET_IN("%d")
            " CONDUCT=<CONDUCT=unchanged>" UNIT("W/(m K)")
            SAYS("Thermal conductivity.", "237, for aluminium")
            ", RHOCP=<RHOCP=unchanged>" UNIT("J/(m³ K)")
            SAYS("Density times specific heat capacity.", "2700*900")
            ", QVOL=<QVOL=unchanged>" UNIT("W/m³") SAYS("Heat source per volume.", "2e6") "%s",
            first_material(draft, true), field));
    if (settings->elastic)
        item_list_add(list, "Elastic...",
            "material set" ABOUT("The stiffness of a linearly elastic material.") SET_IN("all")
            " YOUNG=<YOUNG=1>" UNIT("Pa") SAYS("Young's modulus.", "2e11, for steel")
            ", POISSON=<POISSON=0.3>" SAYS("Poisson's ratio, below 0.5.", "0.3"));
    item_list_ask(list, "Fibres...", string_format(
        "material set" ABOUT("Makes a material conduct differently along one direction.")
        SET_IN("all") " ANISO=<Ratio=2>"
        SAYS("The conductivity along the fibres, over CONDUCT.", "10")
        ", FIBREX=<Direction, x=1>" A_FORMULA("-Y") ", FIBREY=<Direction, y=0>" A_FORMULA("X")
        "%s%s", draft_dim(draft) == 3 ? ", FIBREZ=<Direction, z=0>" A_FORMULA("0.5") : "", field));
    char *traits = trait_choices(draft->session);
    item_list_ask(list, "Pores and others...", string_format(
        "material set" ABOUT("The properties of porous media and tissue.") SET_IN("all")
        " <Property:%s>" HINT("The manual's page on tissue defines them.")
        "=<Value=1>" A_FORMULA("0.4") "%s", traits, field));
    free(traits);
}

static void fill_materials(ItemList *list, const Draft *draft)
{
    static const MenuItem elements[] = {
        ITEM("Select by click...", "tool material"
             ABOUT("After OK, each element that you click becomes this material.") SET_IN("1")),
        ITEM("Select by rule...", "material assign" ABOUT("Makes elements of this material.")
             SET_IN("1") " <\"Elements=all>" SOME_ELEMENTS),
        ITEM("Name a material...", "material name"
             ABOUT("Forms and commands then take the name in place of the number.") SET_IN("1")
             " <\"Name>" EXAMPLE("copper")),
        HEADING("Properties"),
        {0}};
    item_list_add(list, "Elements", NULL);
    if (draft->session->settings.flow && has_named_material(draft))
        item_list_ask(list, "Make a region solid...", string_format("material assign"
            ABOUT("Takes a region out of the flow. Heat is still conducted through it.")
            " <Material=%d>" HINT("A number above 0, by which the solid will be known.")
            " <\"Region>" FROM("materials"), regions_free_solid(draft)));
    item_list_add_all(list, elements);
    char *field = field_question(draft);
    fill_properties(list, draft, field);
    free(field);
    item_list_add(list, "Back to the parameters...", "material clear"
        ABOUT("Drops a material's own properties, so that the parameters hold in it.") SET_IN("1"));
    item_list_add(list, "Show", "materials");
}
// clang-format on

ItemList panel_items(const PreWindow *window)
{
    const Draft *draft = window_draft(window);
    ItemList list = {0};
    switch (window->step) {
    case STEP_EQUATIONS:
        fill_equations(&list, draft);
        break;
    case STEP_MESH:
        fill_levels(&list, window->scene, true);
        fill_mesh(&list);
        break;
    case STEP_MATERIALS:
        fill_materials(&list, draft);
        break;
    case STEP_BOUNDARIES:
        panel_fill_boundaries(&list, window);
        break;
    case STEP_OPTIONS:
        panel_fill_options(&list, window);
        break;
    case STEP_RUN:
        run_view_fill_panel(&list, window);
        break;
    }
    if (window->step > STEP_MESH && window_shows_mesh(window))
        fill_levels(&list, window->scene, false);
    /* A blank heading gives every panel one width, so that the picture does not shift. */
    item_list_take(&list, string_format("%*s", PANEL_COLUMNS, ""), NULL);
    return list;
}
