/* What a session holds, and what is wrong with it. */
#include "mesh/check.h"
#include "mesh/place.h"
#include "prenek/commands/arguments.h"
#include "prenek/commands/trial.h"
#include "prenek/exchange.h"
#include "prenek/import/findings.h"
#include "prenek/overlap.h"
#include "session/check/check.h"
#include "session/check/faces.h"
#include "session/field_table.h"
#include "session/read/read.h"
#include "session/releases.h"

static Place place_of(const Draft *draft, FaceRef face)
{
    return place_of_point(draft_dim(draft),
                          cell_face_centre(&draft->cells->items[face.element], face.face).x);
}

static void add_mesh_faults(const Draft *draft, StringList *faults)
{
    const Links *links = draft->links;
    int bad = 0;
    FaceRef loose = {0}, unpaired = {0};
    for (int k = draft->cells->count * MAX_FACES - 1; k >= 0; k--) {
        const FaceRef face = links_numbered_face(k);
        bad = quality_is_bad(links->quality[face.element]) ? face.element : bad;
        loose = links_at(links, face)->unconnected ? face : loose;
        if (links_period(links, face) && links_at(links, face)->across.element < 0)
            unpaired = face;
    }
    if (links->bad_count > 0)
        string_list_add(
            faults,
            string_format(
                "inverted or flat elements: %d, such as %d at %s", links->bad_count, bad + 1,
                place_of_point(draft_dim(draft), cell_centre(&draft->cells->items[bad]).x).text));
    Overlap overlap;
    if (links->bad_count == 0 && overlap_find(draft->links, 0, &overlap))
        string_list_add(faults, string_copy(overlap_in_words(draft->cells, &overlap).text));
    if (links->unconnected_count > 0)
        string_list_add(faults,
                        string_format("sides that touch another element but not corner to corner: "
                                      "%d, such as the one at %s",
                                      links->unconnected_count, place_of(draft, loose).text));
    if (links->unpaired_count > 0)
        string_list_add(faults,
                        string_format("periodic sides with no partner: %d, such as the one at %s",
                                      links->unpaired_count, place_of(draft, unpaired).text));
}

/* The mesh may have changed since they were placed. One that moves may yet reach a probe. */
static void add_stray_points(const Draft *draft, StringList *faults)
{
    const Session *session = draft->session;
    const int before = faults->count;
    for (int k = 0; k < session->probe_count && faults->count == before; k++)
        if (!session->settings.moving_mesh &&
            !mesh_holds_point(draft, vector_from(session->probes[k].position)))
            string_list_add(
                faults, string_format("the probe %s is outside the mesh", session->probes[k].name));
    int count = 0;
    const Release *releases = session_releases(session, &count);
    for (const Release *each = releases; each < releases + count && faults->count == before; each++)
        for (int k = 0; k < each->count && faults->count == before; k++)
            if (!mesh_holds_point(draft,
                                  point_between(vector_from(each->from), vector_from(each->to),
                                                k / fmax(1, each->count - 1))))
                string_list_add(
                    faults, string_format("the particles %s start outside the mesh", each->name));
}

/* A sentence each. */
static StringList draft_faults(Draft *draft)
{
    StringList faults = {0};
    links_survey(draft->links);
    if (draft->cells->count == 0)
        string_list_add(&faults, string_copy("there is no mesh yet"));
    add_mesh_faults(draft, &faults);
    add_stray_points(draft, &faults);
    for (int field = 0; field < draft_field_count(draft); field++) {
        FaceRef first = {0};
        char name[FIELD_NAME_SIZE];
        const int missing = session_solves(draft->session, field)
                                ? boundary_count_missing(draft, field, &first)
                                : 0;
        if (missing == 0)
            continue;
        const char *boundary = boundary_name(draft, first);
        string_list_add(&faults,
                        string_format("sides with no %s condition: %d, such as the one at %s%s%s",
                                      field_name(field, name), missing, place_of(draft, first).text,
                                      boundary ? " on " : "", boundary ? boundary : ""));
    }
    return faults;
}

/* With `thorough`, also what links_survey() has looked for in its own way. */
static bool check_as_nek_does(Session *session, bool thorough, Error *error)
{
    if (!session_find_user_file(session, error) || !session_check(session, error))
        return false;
    Topology *topology = topology_create(session->mesh, error);
    Shapes *shapes = topology && thorough ? shapes_create(session->mesh, error) : NULL;
    const bool sound =
        topology &&
        (!thorough || (shapes && mesh_check(session->mesh, topology, shapes,
                                            session->mesh->element_count, NULL, error))) &&
        (session->user_file || session_check_faces(session, topology, error));
    shapes_destroy(shapes);
    topology_destroy(topology);
    return sound;
}

static bool nek_accepts(Draft *draft, Error *error)
{
    Session *session = exchange_session(draft);
    const bool sound =
        check_as_nek_does(session, false, error) || error_drop_origin(error, session->path);
    session_destroy(session);
    return sound;
}

void editor_say_faults(const Editor *editor)
{
    StringList faults = draft_faults(editor->draft);
    for (int k = 0; k < faults.count; k++)
        interpreter_say(editor->interpreter, "Warning: %s", faults.items[k]);
    Error refusal;
    if (faults.count == 0 && !nek_accepts(editor->draft, &refusal))
        interpreter_say(editor->interpreter, "Note: nek cannot run this yet: %s", refusal.message);
    string_list_clear(&faults);
    StringList idle = {0};
    findings_warn_of_interfaces(editor->draft, &idle);
    for (int k = 0; k < idle.count; k++)
        interpreter_say(editor->interpreter, "%s", idle.items[k]);
    string_list_clear(&idle);
}

/* False if nek refuses. If it gives no answer, a note says why. */
static bool nek_sets_up(const Editor *editor, Session *session, bool always, Error *error)
{
    Error obstacle = {0};
    if (session->user_file)
        error_failure(&obstacle, "it depends on %s, which nek --check runs after the word run",
                      session->user_file);
    else if (!always && !trial_is_short(session))
        error_failure(&obstacle, "at this size it is left to 'check all' or nek --check");
    else if ((editor->try_set_up ? editor->try_set_up : trial_run)(session, &obstacle))
        return true;
    if (obstacle.status == STATUS_BAD_INPUT)
        return error_input(error, NULL, 0, "%s", obstacle.message);
    interpreter_remark(editor->interpreter,
                       phrase_format("nek's set-up has not been tried: %s", obstacle.message).text);
    return true;
}

/* `postponed` is NULL if a refusal of the set-up is to fail at once. */
static bool check(const Editor *editor, bool always, Postponed *postponed, Error *error)
{
    StringList faults = draft_faults(editor->draft);
    bool sound = faults.count == 0 || error_input(error, NULL, 0, "the session is not ready");
    for (int k = 0; k < faults.count; k++)
        error_append(error, "%s %s", k ? ";" : ":", faults.items[k]);
    string_list_clear(&faults);
    if (!sound)
        return false;
    Session *session = exchange_session(editor->draft);
    sound = check_as_nek_does(session, true, error) || error_drop_origin(error, session->path);
    const bool ready = sound && nek_sets_up(editor, session, always, error);
    session_destroy(session);
    if (ready)
        interpreter_say(editor->interpreter, "The session is ready to run");
    if (!sound || !postponed)
        return ready;
    postponed->refusal = ready ? (Error){0} : *error;
    postponed->version = editor->draft->now.version;
    postponed->always = always;
    if (!ready)
        interpreter_say(editor->interpreter, "Warning: nek cannot run this yet: %s",
                        error->message);
    return true;
}

static bool run_check(const Call *call, Error *error)
{
    Editor *editor = call->context;
    int word = 0;
    editor->postponed.file = phrase_format("%s", call->file ? call->file : "");
    editor->postponed.line = call->line;
    return call_choice(call, 0, "all", &word, error) &&
           check(editor, call->count > 0, editor->scripted ? &editor->postponed : NULL, error);
}

bool editor_settle_check(Editor *editor, Error *error)
{
    Postponed last = editor->postponed;
    editor->postponed.refusal.status = STATUS_OK;
    if (last.refusal.status == STATUS_OK || (last.version != editor->draft->now.version &&
                                             check(editor, last.always, NULL, &last.refusal)))
        return true;
    return error_input(error, *last.file.text ? last.file.text : NULL, last.line,
                       "'check' has failed: %s", last.refusal.message);
}

static bool run_info(const Call *call, Error *error)
{
    (void)error;
    Draft *draft = draft_of(call);
    const Cells *cells = draft->cells;
    const int dim = draft_dim(draft);
    char *words = equation_in_words(draft);
    interpreter_say(call->interpreter, "Equations  %s", words);
    free(words);
    links_survey(draft->links);
    double measure = 0, minimum = 1, mean = 0;
    for (int k = 0; k < cells->count; k++) {
        measure += cell_measure(&cells->items[k]);
        minimum = fmin(minimum, draft->links->quality[k]);
        mean += (double)draft->links->quality[k] / cells->count;
    }
    if (cells->count > 0) {
        Vector low, high;
        cells_bounds(cells, &low, &high);
        interpreter_say(call->interpreter, "Elements   %d, from %s to %s", cells->count,
                        place_of_point(dim, low.x).text, place_of_point(dim, high.x).text);
        interpreter_say(call->interpreter, "%-10s %.9g", dim == 2 ? "Area" : "Volume", measure);
        interpreter_say(call->interpreter, "Quality    %.3f at least, %.3f on average", minimum,
                        mean);
    }
    editor_say_faults(call->context);
    return true;
}

const Command check_commands[] = {
    {"info", "", "Equations, extent, area or volume, quality and faults", run_info, 0},
    {"check", "[all]", "Fail unless nek can run the session", run_check, 0},
    {0},
};
