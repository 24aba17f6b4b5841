#include "prenek/window/panels.h"

#include "gui/append.h"
#include "prenek/levels.h"
#include "prenek/window/panel_boundaries.h"
#include "prenek/window/panel_options.h"
#include "session/field_table.h"
#include "session/traits.h"

enum { PANEL_COLUMNS = 46 };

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
    for (int k = 0; equation_info(draft->session, k); k++) {
        const Equation *equation = equation_info(draft->session, k);
        if (parameter_matters(&(ParameterInfo){.needs = equation->needs}, settings) ||
            equation_is_on(draft, equation))
            item_list_ask(list, equation->label,
                          string_format("equation %s toggle", equation->word));
    }
    item_list_ask(list, "Passive scalars...",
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
    item_list_ask(list, "New level on top...",
                  string_format("level %d <Height=1>; view plan", count + 1));
    item_list_add(list, "Split floor...", "split floor <Share, from the floor=0.5>");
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
    string_append(&question, ">");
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

static void fill_materials(ItemList *list, const Draft *draft)
{
    const Settings *settings = &draft->session->settings;
    char *field = field_question(draft);
    item_list_add(list, "Elements", NULL);
    item_list_add(list, "Select by click...", "tool material <\"Material, a solid above 0=1>");
    item_list_add(list, "Select by rule...",
                  "material assign <\"Material, a solid above 0=1> <\"Elements=all>");
    item_list_add(list, "Name a material...", "material name <\"Material=1> <\"Name>");
    item_list_add(list, "Properties", NULL);
    if (settings->flow)
        item_list_ask(
            list, "Fluid...",
            string_format(
                "material set <\"Material=0> VISCOS=<VISCOS=%.15g>, DENSITY=<DENSITY=%.15g>",
                settings->viscosity, settings->density));
    if (settings->heat || settings->scalar_count > 0)
        item_list_ask(list, "Thermal...",
                      string_format("material set <\"Material=1> CONDUCT=<CONDUCT=%.15g>, "
                                    "RHOCP=<RHOCP=%.15g>, QVOL=<QVOL=0>%s",
                                    settings->conductivity, settings->heat_capacity, field));
    if (settings->elastic)
        item_list_add(list, "Elastic...",
                      "material set <\"Material=all> YOUNG=<YOUNG=1>, POISSON=<POISSON=0.3>");
    item_list_ask(
        list, "Fibres...",
        string_format(
            "material set <\"Material=all> ANISO=<Conductivity along them, over CONDUCT=2>, "
            "FIBREX=<Direction, x=1>, FIBREY=<Direction, y=0>%s%s",
            draft_dim(draft) == 3 ? ", FIBREZ=<Direction, z=0>" : "", field));
    char *traits = trait_choices(draft->session);
    item_list_ask(
        list, "Pores and others...",
        string_format("material set <\"Material=all> <Property:%s>=<Value=1>%s", traits, field));
    free(traits);
    free(field);
    item_list_add(list, "Back to the parameters...", "material clear <\"Material=1>");
    item_list_add(list, "Show", "materials");
}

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
    }
    if (window->step > STEP_MESH)
        fill_levels(&list, window->scene, false);
    /* A blank heading gives every panel one width, so that the picture does not shift. */
    item_list_take(&list, string_format("%*s", PANEL_COLUMNS, ""), NULL);
    return list;
}
