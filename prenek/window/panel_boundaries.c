#include "prenek/window/panel_boundaries.h"

#include <string.h>

#include "gui/append.h"
#include "prenek/commands/arguments.h"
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

/* What a value of a condition is. */
static const char *hint_for(const char *variable)
{
    static const char *const hints[][2] = {
        {"UX", "Velocity along x"},
        {"UY", "Velocity along y, or along the radius about an axis"},
        {"UZ", "Velocity along z, or the swirl about an axis"},
        {"UN", "Velocity along the outward normal: negative for an inflow"},
        {"U1", "Velocity along the first tangent"},
        {"U2", "Velocity along the second tangent"},
        {"PA", "Ambient pressure"},
        {"TRX", "Force per area along x"},
        {"TRY", "Force per area along y"},
        {"TRZ", "Force per area along z"},
        {"TRN", "Force per area along the outward normal"},
        {"TR1", "Force per area along the first tangent"},
        {"TR2", "Force per area along the second tangent"},
        {"SIGMA", "Surface tension"},
        {"ANGLE", "Contact angle in degrees"},
        {"TEMP", "Temperature, or the value of a scalar"},
        {"FLUX", "Heat flux per area: positive into the domain"},
        {"TINF", "Ambient temperature"},
        {"HC", "Heat transfer coefficient"},
        {"HRAD", "Emissivity times the Stefan-Boltzmann constant"}};
    for (int k = 0; k < COUNT_OF(hints); k++)
        if (text_equal(variable, hints[k][0]))
            return hints[k][1];
    return NULL;
}

static void add_questions(char **command, const BoundaryInfo *info, int values)
{
    string_append(command,
                  ABOUT("Gives the selected faces this condition: %s. A value is a number, or a "
                        "formula of X, Y, Z and TIME."),
                  info->help);
    for (int k = 0; k < values; k++) {
        const char *variable = info->variables[k];
        string_append(command, "%s <%s=0>", k ? "," : "", variable);
        if (hint_for(variable))
            string_append(command, HINT("%s"), hint_for(variable));
        if (k == 0)
            string_append(command, EXAMPLE("%s"),
                          text_equal(variable, "UX")                 ? "1.5*(1 - Y**2)"
                          : text_equal(variable, "UN")               ? "-0.2"
                          : variable[0] == 'T' && variable[1] != 'R' ? "300"
                                                                     : "100");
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
    const bool solid = draft_dim(draft) == 3;
    item_list_add(list, "Select", NULL);
    item_list_add(list, "Single faces", "pick toggle");
    if (window->scene->has_levels)
        item_list_add(list, "Entire level", "select level");
    if (solid)
        item_list_add(list, "All that remain", "select rest");
    item_list_add(list, "By rule...",
                  "select" ABOUT("Selects the faces with a name, or whose position meets a "
                                 "condition.") " <\"Faces=X=0>" HINT(
                      "A name, all, or a condition on X, Y, Z and R") EXAMPLE("X>1 .AND. Y<0"));
    const double angle = draft->desk.feature_angle;
    item_list_ask(
        list, "Feature angle...",
        string_format(
            "feature angle" ABOUT("A click takes a surface as far as the edges "
                                  "that are sharper than this.") " <,Angle=auto>" CURRENT("%s")
                UNIT("degrees") HINT("auto is 40, and more between the facets of a coarse curve")
                    EXAMPLE("20"),
            angle > 0 ? phrase_format("%g", angle).text : "auto"));
    item_list_add(list, "Name the selection...",
                  "@with boundary name selected" ABOUT(
                      "Names the selected faces. Commands and the "
                      "plots of post can then refer to them.") " <\"Name>" EXAMPLE("inlet"));
    item_list_add(list, "Condition", NULL);
    const BoundaryInfo *info = NULL;
    for (int k = 0; (info = boundary_kind_at(draft->session->models, k)); k++)
        if (is_offered(info, window->scene->field, settings))
            add_kind(list, draft, info, window->scene->field);
    if (settings->moving_mesh) {
        item_list_add(list, "Internal: fluid layer...", "tool layer <Surface tension SIGMA=0>");
        item_list_add(list, "Internal: melting front...",
                      "tool front <Melting temperature TMELT=0>, <Latent heat per volume RHOL=1>");
        item_list_add(list, "Mesh motion...",
                      "@with bc motion selected <The mesh here:default|slide|fixed>");
    }
    item_list_ask(
        list, "No condition",
        string_format("@with bc selected NONE field=%s", field_name(window->scene->field, name)));
}
