#include "prenek/window/panel_options.h"

#include <string.h>

#include "gui/append.h"
#include "gui/words.h"
#include "prenek/window/form_words.h"
#include "session/field_table.h"
#include "session/forms.h"
#include "session/releases.h"

/* Adds a row for one value, as it is now. */
static void add_row(char **command, const char *name, const Value *value, const char *notes)
{
    const char *sign = value->statement ? strchr(value->statement, '=') : NULL;
    const bool fits = sign && text_starts_with(value->statement, name) && !strpbrk(sign, "!#");
    /* A statement with a leading IF or a comment is left to the command line. */
    if (fits || !value->statement)
        string_append(
            command, "%s %s=<%s>" CURRENT("%s") "%s", strchr(*command, '<') ? "," : "", name, name,
            fits ? text_skip_blanks(sign + 1) : phrase_format("%.15g", value->number).text, notes);
}

// clang-format off
static char *statements_command(const Draft *draft, StatementList list)
{
    static const char *const abouts[] = {
        [INITIAL_VALUES] = "initial"
            ABOUT("The fields at the start, each a number or a formula of X, Y and Z. A steady "
                  "run takes them as its first guess."),
        [DRIVE_FORCE] = "force"
            ABOUT("The body force per mass, and the heat source per volume. Each is a number, or "
                  "a formula of X, Y, Z, TIME and the fields.")};
    static const char *const notes[][2] = {
        [INITIAL_VALUES] = {UNIT("m/s") EXAMPLE("0.1*(1 - Y**2)"), UNIT("K") EXAMPLE("293.15")},
        [DRIVE_FORCE] = {UNIT("m/s²") EXAMPLE("0.5*SIN(TIME)"),
                         UNIT("W/m³") SAYS("With 0, the parameter QVOL holds.", "2e6*EXP(-X)")}};
    // clang-format on
    const bool initial = list == INITIAL_VALUES;
    const Settings *settings = &draft->session->settings;
    const Field *flow = draft->session->fields, *heat = flow + FIELD_TEMPERATURE;
    const bool moves = settings->flow || (initial && settings->heat_advection);
    char *command = string_copy(abouts[list]), name[FIELD_NAME_SIZE];
    for (int k = 0; moves && k < draft_dim(draft) + settings->swirl && k < 3; k++)
        add_row(&command, statement_name(list, k), (initial ? flow->initial : flow->source) + k,
                notes[list][0]);
    if (settings->heat)
        add_row(&command, statement_name(list, 3), initial ? heat->initial : heat->source,
                notes[list][1]);
    for (int k = 1; initial && k <= settings->scalar_count; k++) {
        snprintf(name, sizeof name, "PS%d", k);
        add_row(&command, name, heat[k].initial, EXAMPLE("EXP(-X**2)"));
    }
    return command;
}

/* Offered only while there is something to delete. */
static void add_deletion(ItemList *list, const char *label, const char *verb, StringList names)
{
    char *before =
        string_format("%s delete" ABOUT("Removes it from the session.") " <\"Name", verb);
    if (names.count > 0)
        item_list_ask_name(list, label, before, names, "");
    free(before);
}

static void fill_initial(ItemList *list, const Draft *draft)
{
    // clang-format off
    static const MenuItem items[] = {
        ITEM("Default = 0", "initial default"),
        ITEM("Presolve...", "presolve"
             ABOUT("Starts the run from the steady Stokes flow, or from steady conduction.")
             " <*Fields>" SAYS("Any of U, T, PS1 and so on; empty for all, or off.", "U T")),
        HEADING("Restart"),
        ITEM("Add a file...", "restart" ABOUT("Starts the run from the fields of an earlier one.")
             " <\"File>" SAYS("A field file, or a session's name.", "coarse.fld")
             " <*Fields>" SAYS("Any of X, U, P and T; empty for all.", "U P")),
        ITEM("Delete a file...", "restart delete" ABOUT("Takes a file off the list of restarts.")
             " <Number=all>" SAYS("Its place in the list, or all.", "1")),
        ITEM("Initial time...", "restart time" ABOUT("The time at which a restarted run begins.")
             " <Time=default>" UNIT("time") SAYS("default takes it from the file.", "0")),
        {0}};
    // clang-format on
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
    // clang-format off
    static const MenuItem items[] = {
        ITEM("Enter point", "tool history"),
        ITEM("Point with fields...", "tool history"
             ABOUT("After OK, each click records these fields at the nearest node.")
             " fields=<Fields=UPT>"
             SAYS("U velocity, P pressure, T temperature, X position; a digit for a scalar.", "UT1")),
        ITEM("Delete point...", "history delete" ABOUT("Removes a history point.")
             " <Number=all>" SAYS("Its place in the list, or all.", "2")),
        ITEM("Probe", "tool probe"),
        ITEM("Probe by coordinates...", "probe"
             ABOUT("Records every field at a point, at each step. A run plots them as it goes.")
             " <\"Name=probe1>" SAYS("One word, which begins its columns in the history.", "wake")
             " <@Point>" A_POINT("Inside the mesh.")),
        {0}};
    // clang-format on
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
    // clang-format off
#define OBJECT(about) \
    ABOUT("An object is a surface on which the force and the heat flow can be recorded. " about) \
    " <\"Object=body>" SAYS("A new name, or an old one to add to.", "cylinder") SUGGEST("objects")
    item_list_add(list, "Add faces...", "tool face" OBJECT("After OK, click its faces."));
    item_list_ask_name(list, "Add a boundary...",
                       "object add" OBJECT("This adds a whole boundary to one.") " <\"Boundary",
                       boundary_names(draft), "");
    // clang-format on
    if (session->surface_count == 0)
        return;
    item_list_ask_name(
        list, "Delete faces...",
        "tool unface" ABOUT("After OK, click the faces to take out of the object.") " <\"Object",
        object_names(session), "");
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
    // clang-format off
    item_list_add(list, "Table...", "table"
        ABOUT("Makes a function of the two columns of a file, for use in formulas, as Q(TIME).")
        " <Name=Q>" SAYS("Of the function.", "Q")
        " <\"File>" SAYS("In the session's folder.", "inflow.csv")
        " <*Entries>" SAYS("Any of FIT, MODES, PERIOD and COLUMNS; or empty.", "FIT=periodic"));
    item_list_ask_name(list, "Inflow...",
        "inflow" ABOUT("Gives a boundary a flow rate, with a velocity profile that suits its shape.")
        " <\"Boundary", boundary_names(draft),
        " FLOW=<Flow rate=1>" UNIT("m³/s")
        SAYS("The volume that enters per time; in 2-D, per unit depth.", "2e-5, or Q(TIME)")
        " PROFILE=<Profile:developed|flat|womersley>"
        HINT("As in a long duct; uniform; or as in a duct with a pulsing flow."));
    item_list_ask_name(list, "Outlet...",
        "outlet" ABOUT("Leads an outflow into a Windkessel (RCR) circuit, which sets its pressure.")
        " <\"Boundary", boundary_names(draft),
        " RP=<Proximal resistance=0>" UNIT("Pa s/m³") EXAMPLE("3e8")
        " C=<Capacitance=0>" UNIT("m³/Pa") EXAMPLE("2.4e-10")
        " RD=<Distal resistance=0>" UNIT("Pa s/m³") EXAMPLE("4.4e9")
        " PD=<Distal pressure=0>" UNIT("Pa") EXAMPLE("600"));
    // clang-format on
    add_form_deletion(list, "Delete table...", draft->session, FORM_TABLE);
    add_form_deletion(list, "Delete inflow...", draft->session, FORM_INFLOW);
    add_form_deletion(list, "Delete outlet...", draft->session, FORM_OUTLET);
}

static void fill_particles(ItemList *list, const Draft *draft)
{
    const char *origin = draft_dim(draft) == 3 ? "0,0,0" : "0,0";
    // clang-format off
    item_list_ask(list, "Release a row...", string_format(
        "particles add" ABOUT("Releases particles along a line, and records their tracks.")
        " <\"Name=dye>" EXAMPLE("dye")
        " <@From=%s>" A_POINT("The first particle.") " to=<@To=%s>" A_POINT("The last.")
        " count=<Count=1>" EXAMPLE("20") " start=<Time of release=0>" UNIT("time") EXAMPLE("2.5")
        " tau=<Response time=0>" UNIT("time") SAYS("0 for a tracer that has no inertia.", "1e-3"),
        origin, origin));
    // clang-format on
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
