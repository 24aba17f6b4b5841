#include "prenek/window/panel_options.h"

#include <string.h>

#include "gui/append.h"
#include "gui/words.h"
#include "session/field_table.h"
#include "session/forms.h"
#include "session/releases.h"

/* Adds a row for one value, with what it is now as the default. */
static void add_row(char **command, const char *name, const Value *value)
{
    const char *sign = value->statement ? strchr(value->statement, '=') : NULL;
    const bool fits = sign && text_starts_with(value->statement, name) && !strpbrk(sign, "<>!#");
    /* A form cannot show a comparison, so such a statement is left to the command line. */
    if (fits || !value->statement)
        string_append(command, "%s %s=<%s=%s>", strchr(*command, '<') ? "," : "", name, name,
                      fits ? text_skip_blanks(sign + 1) : "0");
}

static char *statements_command(const Draft *draft, StatementList list)
{
    const bool initial = list == INITIAL_VALUES;
    const Settings *settings = &draft->session->settings;
    const Field *flow = draft->session->fields, *heat = flow + FIELD_TEMPERATURE;
    const bool moves = settings->flow || (initial && settings->heat_advection);
    char *command = string_copy(initial ? "initial" : "force"), name[FIELD_NAME_SIZE];
    for (int k = 0; moves && k < draft_dim(draft) + settings->swirl && k < 3; k++)
        add_row(&command, statement_name(list, k), (initial ? flow->initial : flow->source) + k);
    if (settings->heat)
        add_row(&command, statement_name(list, 3), initial ? heat->initial : heat->source);
    for (int k = 1; initial && k <= settings->scalar_count; k++) {
        snprintf(name, sizeof name, "PS%d", k);
        add_row(&command, name, heat[k].initial);
    }
    return command;
}

/* Offered only while there is something to delete. */
static void add_deletion(ItemList *list, const char *label, const char *verb, StringList names)
{
    char *before = string_format("%s delete <\"Name", verb);
    if (names.count > 0)
        item_list_ask_name(list, label, before, names, "");
    free(before);
}

static void fill_initial(ItemList *list, const Draft *draft)
{
    static const MenuItem items[] = {
        ITEM("Default = 0", "initial default"),
        ITEM("Presolve...", "presolve <*Fields (U, T, PS1), all if none, or off>"),
        HEADING("Restart"),
        ITEM("Add a file...",
             "restart <\"Field file or session> <*Fields (X, U, P, T), all if none>"),
        ITEM("Delete a file...", "restart delete <Number=all>"),
        ITEM("Initial time...", "restart time <Time=default>"),
        {0}};
    item_list_ask(list, "Function...", statements_command(draft, INITIAL_VALUES));
    item_list_add_all(list, items);
}

static void fill_force(ItemList *list, const Draft *draft)
{
    item_list_ask(list, "Specify body force...", statements_command(draft, DRIVE_FORCE));
    item_list_add(list, "No body force", "force none");
}

static void fill_history(ItemList *list, const Draft *draft)
{
    static const MenuItem items[] = {
        ITEM("Enter point", "tool history"),
        ITEM("Point with fields...",
             "tool history fields=<Of U, P, T, X and a scalar's number=UPT>"),
        ITEM("Delete point...", "history delete <Number=all>"),
        ITEM("Probe", "tool probe"),
        {0}};
    StringList probes = {0};
    for (int k = 0; k < draft->session->probe_count; k++)
        string_list_add(&probes, string_copy(draft->session->probes[k].name));
    item_list_add_all(list, items);
    add_deletion(list, "Delete probe...", "probe", probes);
}

static StringList object_names(const Session *session)
{
    StringList names = {0};
    for (int k = 0; k < session->surface_count; k++)
        string_list_add(&names, string_copy(session->surfaces[k].name));
    return names;
}

static void fill_objects(ItemList *list, const Draft *draft)
{
    const Session *session = draft->session;
    item_list_add(list, "Add faces...", "tool face <\"Object=body>");
    item_list_ask_name(list, "Add a boundary...", "object add <\"Object=body> <\"Boundary",
                       boundary_names(draft), "");
    if (session->surface_count == 0)
        return;
    item_list_ask_name(list, "Delete faces...", "tool unface <\"Object", object_names(session), "");
    add_deletion(list, "Delete object...", "object", object_names(session));
    item_list_add(list, "Integral quantity", NULL);
    for (int k = 0; k < session->surface_count; k++) {
        char *word = command_quote(session->surfaces[k].name);
        if (!strchr(word, '<'))
            item_list_take(list, string_format("On %s", session->surfaces[k].name),
                           string_format("integral %s toggle", word));
        free(word);
    }
}

static void fill_output(ItemList *list, const Draft *draft)
{
    char name[FIELD_NAME_SIZE];
    item_list_add(list, "coordinates", "output coordinates toggle");
    if (draft->session->settings.flow)
        item_list_add(list, "pressure", "output pressure toggle");
    for (int field = 0; field < draft_field_count(draft); field++)
        if (session_solves(draft->session, field))
            item_list_ask(list, field_name(field, name),
                          string_format("output %s toggle", field_name(field, name)));
}

static void add_form_deletion(ItemList *list, const char *label, const Session *session,
                              FormKind kind)
{
    StringList names = {0};
    for (int k = 0; k < session->form_count; k++)
        if (session->forms[k].kind == kind)
            string_list_add(&names, string_copy(session->forms[k].name));
    add_deletion(list, label, form_kind_name(kind), names);
}

static void fill_vessels(ItemList *list, const Draft *draft)
{
    item_list_add(list, "Table...", "table <Name=Q> <\"File> <*Entries, such as FIT or MODES>");
    item_list_ask_name(list, "Inflow...", "inflow <\"Boundary", boundary_names(draft),
                       " FLOW=<Flow rate=1> PROFILE=<Profile:developed|flat|womersley>");
    item_list_ask_name(list, "Outlet...", "outlet <\"Boundary", boundary_names(draft),
                       " RP=<Proximal resistance=0> C=<Capacitance=0> RD=<Distal resistance=0> "
                       "PD=<Distal pressure=0>");
    add_form_deletion(list, "Delete table...", draft->session, FORM_TABLE);
    add_form_deletion(list, "Delete inflow...", draft->session, FORM_INFLOW);
    add_form_deletion(list, "Delete outlet...", draft->session, FORM_OUTLET);
}

static void fill_particles(ItemList *list, const Draft *draft)
{
    const char *origin = draft_dim(draft) == 3 ? "0,0,0" : "0,0";
    item_list_ask(
        list, "Release a row...",
        string_format("particles add <\"Name=dye> <@From=%s> to=<@To=%s> count=<Count=1> "
                      "start=<Time of release=0> tau=<Response time, or 0 for a tracer=0>",
                      origin, origin));
    int count = 0;
    const Release *releases = session_releases(draft->session, &count);
    StringList names = {0};
    for (int k = 0; k < count; k++)
        string_list_add(&names, string_copy(releases[k].name));
    add_deletion(list, "Delete particles...", "particles", names);
}

void panel_fill_options(ItemList *list, const PreWindow *window)
{
    static const struct {
        const char *label, *command, *listing;
        void (*fill)(ItemList *list, const Draft *draft);
    } topics[] = {
        [TOPIC_INITIAL] = {"Initial conditions", "step options initial", "options", fill_initial},
        [TOPIC_FORCE] = {"Drive force", "step options force", "options", fill_force},
        [TOPIC_HISTORY] = {"History", "step options history", "options", fill_history},
        [TOPIC_OBJECTS] = {"Objects and integrals", "step options objects", "options",
                           fill_objects},
        [TOPIC_OUTPUT] = {"Output", "step options output", NULL, fill_output},
        [TOPIC_VESSELS] = {"Tables and vessels", "step options vessels", "vessels", fill_vessels},
        [TOPIC_PARTICLES] = {"Particles", "step options particles", "particles", fill_particles},
    };
    item_list_add(list, "Options", NULL);
    for (int k = 0; k < COUNT_OF(topics); k++)
        item_list_add(list, topics[k].label, topics[k].command);
    item_list_add(list, topics[window->topic].label, NULL);
    if (topics[window->topic].listing)
        item_list_add(list, "List", topics[window->topic].listing);
    topics[window->topic].fill(list, window_draft(window));
}
