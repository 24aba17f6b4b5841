/* Opening, saving and leaving a session; undo and redo. */
#include <sys/stat.h>
#include <zlib.h>

#include "base/backup.h"
#include "base/path.h"
#include "models/descriptions.h"
#include "prenek/commands/arguments.h"
#include "prenek/exchange.h"
#include "session/read/read.h"

/* With no path, the default one. */
static Session *read_session(const Interpreter *interpreter, const char *path, Error *error)
{
    Session *session =
        path ? session_read_unfinished(path, model_descriptions(), error) : draft_default_session();
    for (int k = 0; session && k < session->record->remarks.count; k++)
        interpreter_remark(interpreter, session->record->remarks.items[k]);
    return session;
}

/* Tells one file's contents from another's; 0 if there is no file to read. */
static uint64_t stored_checksum(const char *path)
{
    size_t size = 0;
    Error absent;
    char *bytes = path_is_file(path) ? text_read_bytes(path, &size, &absent) : NULL;
    const uint64_t checksum =
        bytes ? (uint64_t)(size + 1) << 32 | crc32_z(0, (const unsigned char *)bytes, size) : 0;
    free(bytes);
    return checksum;
}

/* NAME.rea~ lasts only until the next save, so a file that this sitting has neither opened nor
 * written gets a backup that stays: NAME.rea.~1~, or the next number that is free. */
static bool keep_other_work(const Editor *editor, const char *path, bool renamed, Error *error)
{
    const uint64_t checksum = stored_checksum(path);
    if (checksum == 0 || (checksum == editor->stored && !renamed))
        return true;
    const Phrase question = phrase_format(
        renamed ? "%s exists. Replace it?" : "%s has been changed by another program. Replace it?",
        path_name(path));
    if (interpreter_consent(editor->interpreter, LOSS_OF_FILE, question.text, error) ==
        CONSENT_AWAITED)
        return false;
    char *copy = NULL;
    for (int number = 1; !copy || (path_exists(copy) && stored_checksum(copy) != checksum);
         number++) {
        free(copy);
        copy = string_format("%s.~%d~", path, number);
    }
    const bool kept = backup_copy(path, copy, error);
    if (kept)
        interpreter_remark(editor->interpreter,
                           phrase_format("the old %s is kept as %s", path, copy).text);
    free(copy);
    return kept;
}

bool editor_open(Editor *editor, const char *name, Error *error)
{
    if (!*path_name(name))
        return error_input(error, NULL, 0, "'%s' is no name for a session; give one such as cavity",
                           name);
    char *path =
        string_format("%s%s", name, text_equal(path_extension(name), ".rea") ? "" : ".rea");
    Session *session = read_session(editor->interpreter, path_exists(path) ? path : NULL, error);
    Draft *draft = session ? draft_create(path, session, error) : NULL;
    const uint64_t stored = stored_checksum(path);
    free(path);
    if (!draft)
        return false;
    editor->stored = stored;
    if (editor->draft->name && !draft_is_saved(editor->draft) && !editor->discarded)
        interpreter_say(editor->interpreter, "Note: the last changes to %s were not saved",
                        editor->draft->name);
    draft_destroy(editor->draft);
    editor->draft = draft;
    editor->openings++;
    return true;
}

static bool save(Editor *editor, bool renamed, Error *error)
{
    Draft *draft = editor->draft;
    if (!draft->name)
        return error_input(error, NULL, 0, "the session has no name; write pre NAME, or save NAME");
    const char *path = draft->session->path;
    if (!keep_other_work(editor, path, renamed, error) || !exchange_save(draft, error))
        return false;
    editor->stored = stored_checksum(path);
    editor->savings++;
    const int count = draft->cells->count;
    interpreter_say(editor->interpreter, "Wrote %s.rea: %d element%s", draft->name, count,
                    count == 1 ? "" : "s");
    editor_say_faults(editor);
    return true;
}

bool editor_save(Editor *editor, Error *error)
{
    return save(editor, false, error);
}

static bool same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool run_open(const Call *call, Error *error)
{
    return editor_open(call->context, call->words[0], error);
}

static bool run_new(const Call *call, Error *error)
{
    Session *session = read_session(call->interpreter, call->count ? call->words[0] : NULL, error);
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
    char *own = string_copy(draft->session->path);
    if (call->count > 0)
        draft_rename(draft, call->words[0]);
    const bool saved = save(call->context, !was || !same_file(own, draft->session->path), error);
    free(own);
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

const Command session_commands[] = {
    {"open", "NAME", "Open a session, or begin one of that name", run_open,
     REPLACES_SETTINGS | SETTLES},
    {"new", "[OTHER]", "Begin again, from nothing or from a copy of another session", run_new,
     EDITS | REPLACES_SETTINGS | SETTLES},
    {"reload", "", "Go on as if the session had been saved and opened", run_reload, EDITS},
    {"save", "[NAME]", "Write NAME.rea, keeping the old one as NAME.rea~", run_save, SETTLES},
    {"exit", "", "Save and leave", run_leave, SETTLES | 1},
    {"quit", "", "Leave without saving", run_leave, SETTLES},
    {"undo", "", "Take back the last edit", run_undo, REDOES},
    {"redo", "", "Make it again", run_undo, REDOES | 1},
    {0},
};
