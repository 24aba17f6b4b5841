/* Binding the commands to a draft, and those that act on a session as a whole. */
#include "prenek/commands/editor.h"

#include <string.h>

#include "base/path.h"
#include "mesh/check.h"
#include "mesh/place.h"
#include "prenek/commands/arguments.h"
#include "prenek/exchange.h"

static bool dispatch(const Call *call, Error *error)
{
    Editor *editor = call->context;
    Call inner = *call;
    inner.command = editor->originals[call->command->tag];
    if (inner.command->tag & NEEDS_MESH && editor->draft->cells->count == 0)
        return error_input(error, NULL, 0,
                           "'%s' needs a mesh; begin with box, element add or import",
                           inner.command->name);
    const bool done = inner.command->run(&inner, error);
    if (!(inner.command->tag & EDITS))
        return done;
    if (!done)
        draft_abandon(editor->draft);
    return done && draft_commit(editor->draft, error);
}

Editor *editor_create(Interpreter *interpreter)
{
    static const struct {
        const char *heading;
        const Command *commands;
    } tables[] = {{"Session", session_commands},
                  {"Equations and parameters", setting_commands},
                  {"Elements", build_commands},
                  {"Blocks and transformations", block_commands},
                  {"Refinement", refine_commands},
                  {"Materials", material_commands},
                  {"Boundary conditions", boundary_commands},
                  {"Tables and vessels", vessel_commands},
                  {"Particles", particle_commands},
                  {"Options", option_commands}};
    Editor *editor = NEW(Editor);
    Error none;
    editor->interpreter = interpreter;
    editor->draft = draft_create(NULL, draft_default_session(), &none);
    int size = COUNT_OF(tables);
    for (int t = 0; t < COUNT_OF(tables); t++)
        for (const Command *command = tables[t].commands; command->name; command++)
            size++;
    editor->entries = NEW_ARRAY(Command, size);
    editor->originals = NEW_ARRAY(const Command *, size);
    for (int t = 0; t < COUNT_OF(tables); t++, editor->command_count++) {
        interpreter_add(interpreter, tables[t].heading, editor->entries + editor->command_count,
                        editor);
        for (const Command *command = tables[t].commands; command->name; command++) {
            const int index = editor->command_count++;
            editor->originals[index] = command;
            editor->entries[index] =
                (Command){command->name, command->usage, command->help, dispatch, index};
        }
    }
    return editor;
}

void editor_destroy(Editor *editor)
{
    if (!editor)
        return;
    draft_destroy(editor->draft);
    free(editor->entries);
    free((void *)editor->originals);
    free(editor);
}

bool editor_records(const Editor *editor, const Command *command)
{
    return !command ||
           (command->run == dispatch && editor->originals[command->tag]->tag & (EDITS | REDOES));
}

bool editor_open(Editor *editor, const char *name, Error *error)
{
    if (!*path_name(name))
        return error_input(error, NULL, 0, "'%s' is no name for a session; give one such as cavity",
                           name);
    char *path =
        string_format("%s%s", name, text_equal(path_extension(name), ".rea") ? "" : ".rea");
    Session *session =
        path_exists(path) ? session_read_unfinished(path, error) : draft_default_session();
    Draft *draft = session ? draft_create(path, session, error) : NULL;
    free(path);
    if (!draft)
        return false;
    draft_destroy(editor->draft);
    editor->draft = draft;
    editor->openings++;
    return true;
}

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
                "folded or flat elements: %d, such as %d at %s", links->bad_count, bad + 1,
                place_of_point(draft_dim(draft), cell_centre(&draft->cells->items[bad]).x).text));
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

StringList draft_faults(Draft *draft)
{
    StringList faults = {0};
    links_survey(draft->links);
    if (draft->cells->count == 0)
        string_list_add(&faults, string_copy("there is no mesh yet"));
    add_mesh_faults(draft, &faults);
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

bool editor_save(Editor *editor, Error *error)
{
    Draft *draft = editor->draft;
    if (!draft->name)
        return error_input(error, NULL, 0, "the session has no name; write pre NAME, or save NAME");
    if (!exchange_save(draft, error))
        return false;
    editor->savings++;
    const int count = draft->cells->count;
    interpreter_say(editor->interpreter, "Wrote %s.rea: %d element%s", draft->name, count,
                    count == 1 ? "" : "s");
    StringList faults = draft_faults(draft);
    for (int k = 0; k < faults.count; k++)
        interpreter_say(editor->interpreter, "Warning: %s", faults.items[k]);
    string_list_clear(&faults);
    return true;
}

static bool run_open(const Call *call, Error *error)
{
    return editor_open(call->context, call->words[0], error);
}

static bool run_new(const Call *call, Error *error)
{
    Session *session =
        call->count ? session_read_unfinished(call->words[0], error) : draft_default_session();
    return session && draft_load(draft_of(call), session, error);
}

static bool run_reload(const Call *call, Error *error)
{
    return draft_load(draft_of(call), exchange_session(draft_of(call)), error);
}

static bool run_save(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    char *was = draft->name ? string_copy(draft->name) : NULL;
    if (call->count > 0 && !*path_name(call->words[0])) {
        free(was);
        return call_misused(call, error);
    }
    if (call->count > 0)
        draft_rename(draft, call->words[0]);
    const bool saved = editor_save(call->context, error);
    if (!saved && was)
        draft_rename(draft, was);
    free(was);
    return saved;
}

static bool run_leave(const Call *call, Error *error)
{
    Editor *editor = call->context;
    if (variant_of(call) && !editor_save(editor, error))
        return false;
    editor->leaving = true;
    *error = (Error){.status = STATUS_OK};
    return false;
}

static bool run_undo(const Call *call, Error *error)
{
    return (variant_of(call) ? draft_redo : draft_undo)(draft_of(call)) ||
           error_input(error, NULL, 0, "there is nothing to %s", call->command->name);
}

static bool check_as_nek_does(Session *session, Error *error)
{
    if (!session_check(session, error))
        return false;
    Topology *topology = topology_create(session->mesh, error);
    Shapes *shapes = topology ? shapes_create(session->mesh, error) : NULL;
    const bool sound =
        shapes &&
        mesh_check(session->mesh, topology, shapes, session->mesh->element_count, NULL, error) &&
        session_check_faces(session, topology, error);
    shapes_destroy(shapes);
    topology_destroy(topology);
    return sound;
}

static bool run_check(const Call *call, Error *error)
{
    StringList faults = draft_faults(draft_of(call));
    bool sound = faults.count == 0 || error_input(error, NULL, 0, "the session is not ready");
    for (int k = 0; k < faults.count; k++)
        error_append(error, "%s %s", k ? ";" : ":", faults.items[k]);
    string_list_clear(&faults);
    if (!sound)
        return false;
    Session *session = exchange_session(draft_of(call));
    sound = check_as_nek_does(session, error) || error_drop_origin(error, session->path);
    if (sound)
        interpreter_say(call->interpreter, "The session is ready to run");
    session_destroy(session);
    return sound;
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
    StringList faults = draft_faults(draft);
    double measure = 0, least = 1, mean = 0;
    for (int k = 0; k < cells->count; k++) {
        measure += cell_measure(&cells->items[k]);
        least = fmin(least, draft->links->quality[k]);
        mean += (double)draft->links->quality[k] / cells->count;
    }
    if (cells->count > 0) {
        Vector low, high;
        cells_bounds(cells, &low, &high);
        interpreter_say(call->interpreter, "Elements   %d, from %s to %s", cells->count,
                        place_of_point(dim, low.x).text, place_of_point(dim, high.x).text);
        interpreter_say(call->interpreter, "%-10s %.9g", dim == 2 ? "Area" : "Volume", measure);
        interpreter_say(call->interpreter, "Quality    %.3f at least, %.3f on average", least,
                        mean);
    }
    for (int k = 0; k < faults.count; k++)
        interpreter_say(call->interpreter, "Warning: %s", faults.items[k]);
    string_list_clear(&faults);
    return true;
}

const Command session_commands[] = {
    {"open", "NAME", "Open a session, or begin one of that name", run_open, 0},
    {"new", "[OTHER]", "Begin again, from nothing or from a copy of another session", run_new,
     EDITS},
    {"reload", "", "Go on as if the session had been saved and opened", run_reload, EDITS},
    {"save", "[NAME]", "Write NAME.rea, keeping the old one as NAME.rea~", run_save, 0},
    {"exit", "", "Save and leave", run_leave, 1},
    {"quit", "", "Leave without saving", run_leave, 0},
    {"undo", "", "Take back the last edit", run_undo, REDOES},
    {"redo", "", "Make it again", run_undo, REDOES | 1},
    {"info", "", "Equations, extent, area or volume, quality and faults", run_info, 0},
    {"check", "", "Fail unless nek can run the session", run_check, 0},
    {0},
};
