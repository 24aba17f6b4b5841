#include "prenek/window/panel_boundaries.h"

#include <string.h>

#include "gui/append.h"
#include "gui/words.h"
#include "session/field_table.h"

enum { BOUNDARIES_LISTED = 30 };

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

static void add_kind(ItemList *list, const Draft *draft, const BoundaryInfo *info, int field)
{
    const BoundaryKind kind = info->acts_as ? BOUNDARY_OTHER : condition_of_kind(info).kind;
    const Settings *settings = &draft->session->settings;
    const bool plain_outflow =
        (kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_OUTFLOW_NORMAL) && !settings->stress_form;
    const int values =
        plain_outflow ? 0 : boundary_values_used(info, field, draft_dim(draft) + settings->swirl);
    char *command = string_copy("with bc marked "), name[FIELD_NAME_SIZE];
    const char *word = kind == BOUNDARY_TURBULENT_WALL ? info->name : info->menu;
    for (const char *at = word; *at; at++)
        if (!strchr("()", *at))
            string_append(&command, "%c", *at == ' ' ? '-' : text_upper(*at));
    for (int k = 0; k < values; k++)
        string_append(&command, "%s <%s=0>", k ? "," : "", info->variables[k]);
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
    item_list_add(list, "Mark", NULL);
    item_list_add(list, "Entire level", "select level");
    if (draft_dim(draft) == 3)
        item_list_add(list, "All that remain", "select rest");
    item_list_add(list, "By rule...", "select <\"Faces=X=0>");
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
                      "with bc motion marked <The mesh here:default|slide|fixed>");
    }
    item_list_ask(
        list, "No condition",
        string_format("with bc marked NONE field=%s", field_name(window->scene->field, name)));
    item_list_add(list, "Boundaries", NULL);
    item_list_add(list, "Name the marked...", "with boundary name marked <\"Name>");
    StringList names = boundary_names(draft);
    for (int k = 0; k < names.count && k < BOUNDARIES_LISTED; k++) {
        char *word = command_quote(names.items[k]);
        if (!strchr(word, '<'))
            item_list_take(list, string_format("%.24s ", names.items[k]),
                           string_format("select %s", word));
        free(word);
    }
    string_list_clear(&names);
}
