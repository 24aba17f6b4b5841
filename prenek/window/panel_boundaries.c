#include "prenek/window/panel_boundaries.h"

#include <string.h>

#include "gui/append.h"
#include "prenek/commands/arguments.h"
#include "prenek/window/form_words.h"
#include "session/field_table.h"

/* The manual offers these only with the stress formulation, a moving geometry or turbulence. */
static bool is_offered(const BoundaryInfo *info, int field, const Settings *settings)
{
    const BoundaryKind kind = condition_of_kind(info).kind;
    if (!(field == FIELD_VELOCITY ? info->fluid : info->thermal))
        return false;
    if (info->acts_as)
        return true;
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

// clang-format off
static const struct {
    const char *variable, *unit, *hint, *example;
} meanings[] = {
    {"UX", "m/s", "Velocity along x.", "1.5*(1 - Y**2)"},
    {"UY", "m/s", "Velocity along y, which about an axis is the radius.", "0"},
    {"UZ", "m/s", "Velocity along z, or the swirl about an axis.", "0"},
    {"UN", "m/s", "Velocity along the outward normal: negative for an inflow.", "-0.2"},
    {"U1", "m/s", "Velocity along the first tangent.", "0"},
    {"U2", "m/s", "Velocity along the second tangent.", "0"},
    {"PA", "Pa", "Ambient pressure.", "0"},
    {"TRX", "Pa", "Traction along x.", "0.1"},
    {"TRY", "Pa", "Traction along y.", "0"},
    {"TRZ", "Pa", "Traction along z.", "0"},
    {"TRN", "Pa", "Traction along the outward normal.", "-10"},
    {"TR1", "Pa", "Traction along the first tangent.", "0.1"},
    {"TR2", "Pa", "Traction along the second tangent.", "0"},
    {"SIGMA", "N/m", "Surface tension.", "0.072"},
    {"ANGLE", "degrees", "Contact angle.", "60"},
    {"TEMP", "K", "Temperature, or the value of a scalar.", "300 + 20*X"},
    {"FLUX", "W/m²", "Heat flux, which is positive into the domain.", "5000"},
    {"TINF", "K", "Ambient temperature; absolute, for radiation.", "293.15"},
    {"HC", "W/(m² K)", "Heat transfer coefficient.", "25"},
    {"HRAD", "W/(m² K⁴)", "Emissivity times Stefan and Boltzmann's constant.",
     "0.9*5.67E-8"}};

static const MenuItem by_rule = ITEM("By rule...",
    "select" ABOUT("Selects the faces that have a name, or whose position meets a condition.")
    " <\"Faces=X=0>" SOME_FACES);

static const MenuItem naming = ITEM("Name the selection...",
    "@with boundary name selected"
    ABOUT("Names the selected faces, so that commands and the plots of post can refer to them.")
    " <\"Name>" EXAMPLE("inlet"));

#define FEATURE_ANGLE \
    "feature angle" ABOUT("A click takes a surface as far as the edges that are sharper than this.") \
    " <,Angle=auto>" CURRENT("%s") UNIT("degrees") \
    SAYS("auto is 40, and more between the facets of a coarse curve.", "20")

static const MenuItem moving_items[] = {
    ITEM("Internal: fluid layer...",
         "tool layer" ABOUT("After OK, click the interface between two fluids.")
         " <Surface tension SIGMA=0>" UNIT("N/m") EXAMPLE("0.03")),
    ITEM("Internal: melting front...",
         "tool front" ABOUT("After OK, click the interface between the liquid and the solid.")
         " <Melting temperature TMELT=0>" UNIT("K") EXAMPLE("273.15")
         ", <Latent heat per volume RHOL=1>" UNIT("J/m³") EXAMPLE("3.3E8")),
    ITEM("Mesh motion...",
         "@with bc motion selected" ABOUT("Says how a moving mesh behaves on the selected faces.")
         " <The mesh here:default|slide|fixed>" HINT("It may slide along them, or stay fixed.")),
    {0}};
// clang-format on

static void add_questions(char **command, const BoundaryInfo *info, int values)
{
    string_append(command,
                  ABOUT("Gives the selected faces this condition: %s. A value is a number, or a "
                        "formula of X, Y, Z and TIME."),
                  info->help);
    for (int k = 0; k < values; k++) {
        string_append(command, "%s <%s=0>", k ? "," : "", info->variables[k]);
        for (int row = 0; row < COUNT_OF(meanings); row++)
            if (text_equal(info->variables[k], meanings[row].variable))
                string_append(command, UNIT("%s") SAYS("%s", "%s"), meanings[row].unit,
                              meanings[row].hint, meanings[row].example);
    }
}

static void add_kind(ItemList *list, const Draft *draft, const BoundaryInfo *info, int field)
{
    const BoundaryKind kind = info->acts_as ? BOUNDARY_OTHER : condition_of_kind(info).kind;
    const Settings *settings = &draft->session->settings;
    const bool plain_outflow =
        (kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_OUTFLOW_NORMAL) && !settings->stress_form;
    const int values =
        plain_outflow ? 0 : boundary_values_used(info, field, draft_dim(draft) + settings->swirl);
    char *command = string_copy("@with bc selected "), name[FIELD_NAME_SIZE];
    const char *word = kind == BOUNDARY_TURBULENT_WALL ? info->name : info->menu;
    for (const char *at = word; *at; at++)
        if (!strchr("()", *at))
            string_append(&command, "%c", *at == ' ' ? '-' : text_upper(*at));
    if (values > 0)
        add_questions(&command, info, values);
    /* Unless it is told a field, `bc` gives an outflow or a symmetry plane to all of them. */
    if (field != condition_usual_field(draft, info))
        string_append(&command, " field=%s", field_name(field, name));
    item_list_take(
        list, string_format("%c%s%s", text_upper(*info->name), info->name + 1, values ? "..." : ""),
        command);
}

void panel_fill_boundaries(ItemList *list, const PreWindow *window)
{
    const Draft *draft = window_draft(window);
    const Settings *settings = &draft->session->settings;
    char name[FIELD_NAME_SIZE];
    item_list_add(list, "Field", NULL);
    for (int field = 0; field < draft_field_count(draft); field++)
        if (session_solves(draft->session, field))
            item_list_ask(list, field_name(field, name),
                          string_format("show conditions %s", field_name(field, name)));
    item_list_add(list, "Select", NULL);
    item_list_add(list, "Single faces", "pick toggle");
    if (window->scene->has_levels)
        item_list_add(list, "Entire level", "select level");
    item_list_add(list, "All that remain", "select rest");
    item_list_add(list, by_rule.label, by_rule.command);
    const double angle = draft->desk.feature_angle;
    item_list_ask(
        list, "Feature angle...",
        string_format(FEATURE_ANGLE, angle > 0 ? phrase_format("%g", angle).text : "auto"));
    item_list_add(list, naming.label, naming.command);
    item_list_add(list, "Condition", NULL);
    const BoundaryInfo *info = NULL;
    for (int k = 0; (info = boundary_kind_at(draft->session->models, k)); k++)
        if (is_offered(info, window->scene->field, settings))
            add_kind(list, draft, info, window->scene->field);
    if (settings->moving_mesh)
        item_list_add_all(list, moving_items);
    item_list_ask(
        list, "No condition",
        string_format("@with bc selected NONE field=%s", field_name(window->scene->field, name)));
}
