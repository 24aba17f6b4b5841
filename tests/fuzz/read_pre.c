/* The targets in pre: imported meshes, scripts and the journal. */
#include "base/memory.h"
#include "gui/script.h"
#include "models/descriptions.h"
#include "prenek/exchange.h"
#include "prenek/import/import.h"
#include "prenek/run/feed.h"
#include "prenek/view/scene.h"
#include "prenek/window/journal.h"
#include "session/write/write.h"
#include "targets.h"

typedef bool Action(Editor *editor, const char *text, Error *error);

/* Prints the session that `act` leaves. */
static bool edit(Action *act, const char *text, FILE *result, Error *error)
{
    Interpreter *interpreter = script_interpreter_create();
    fuzz_listen(interpreter, result);
    Editor *editor = editor_create(interpreter);
    Scene *scene = scene_create(editor);
    const bool read = act(editor, text, error) || editor->leaving;
    if (read) {
        editor_say_faults(editor);
        Session *session = exchange_session(editor->draft);
        session_print(session, result);
        session_destroy(session);
    }
    scene_destroy(scene);
    editor_destroy(editor);
    interpreter_destroy(interpreter);
    return read;
}

static bool import(Editor *editor, const char *files, Error *error)
{
    char *command = string_format("import %s", files);
    const bool read = interpreter_run(editor->interpreter, command, error);
    free(command);
    return read;
}

/* With a mesh at hand, one command makes a test. */
static bool run_script(Editor *editor, const char *path, Error *error)
{
    return interpreter_run(editor->interpreter, "box 0,2:2 0,1", error) &&
           interpreter_run_file(editor->interpreter, path, error);
}

static bool recover(Editor *editor, const char *name, Error *error)
{
    if (!editor_open(editor, name, error))
        return false;
    Journal *journal = journal_create(editor);
    const bool read =
        !journal_has_unsaved_work(journal) || journal_recover(journal, error) || editor->leaving;
    journal_destroy(journal);
    return read;
}

/* Most inputs are refused, which a bare draft finds many times sooner than an editor. */
static bool imports(int count, char *const *paths, Error *error)
{
    Draft *draft = NEW(Draft);
    *draft = (Draft){.session = session_create("case", model_descriptions(), mesh_create(2, 0)),
                     .cells = cells_create()};
    draft->links = links_create(draft->cells);
    StringList notes = {0};
    const bool read = import_mesh(draft, count, paths, BODIES_APART, &notes, error);
    string_list_clear(&notes);
    draft_destroy(draft);
    return read;
}

bool read_import(const char *path, FILE *result, Error *error)
{
    return imports(1, (char *[]){(char *)path}, error) && edit(import, path, result, error);
}

bool read_boundary_faces(const char *path, FILE *result, Error *error)
{
    return imports(2, (char *[]){"text.vtu", (char *)path}, error) &&
           edit(import, "text.vtu inlet.vtp", result, error);
}

bool read_pre_script(const char *path, FILE *result, Error *error)
{
    return edit(run_script, path, result, error);
}

bool read_journal(const char *path, FILE *result, Error *error)
{
    (void)path;
    return edit(recover, "lost", result, error);
}

/* As the log of a run that pre follows, and as its history. */
bool read_run_log(const char *path, FILE *result, Error *error)
{
    (void)error;
    Feed feed = {0};
    feed_read_log(&feed, path);
    feed_read_history(&feed, path);
    fprintf(result, "%d %d %s\n", feed.residuals.row_count, feed.history.row_count, feed.latest);
    feed_clear(&feed);
    return true;
}
