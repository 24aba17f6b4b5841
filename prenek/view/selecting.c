#include "prenek/view/selecting.h"

#include <string.h>

#include "gui/append.h"
#include "gui/script.h"
#include "gui/words.h"
#include "prenek/commands/arguments.h"
#include "prenek/view/parts.h"
#include "session/field_table.h"

static Call on_editor(const Call *call)
{
    Call other = *call;
    other.context = ((Scene *)call->context)->editor;
    return other;
}

static bool run_select(const Call *call, Error *error)
{
    Selection *selection = scene_catch_up(call->context)->selection;
    int removes = 0;
    if (call->count == 2 && !call_choice(call, 0, "add|remove", &removes, error))
        return false;
    if (call->count == 2 &&
        !selection_change(selection, removes ? FACES_MINUS : FACES_PLUS, call->words[1], error))
        return false;
    if (call->count == 1 && !selection_set(selection, call->words[0], error)) {
        if (!text_equal(call->words[0], "none"))
            return false;
        selection_clear(selection);
    }
    const bool any = call->count == 0 ? selection->word != NULL : selection_is_chosen(selection);
    interpreter_say(call->interpreter, "Selected: %s", any ? selection->summary.text : "nothing");
    const Call inner = on_editor(call);
    if (any)
        say_conditions(&inner, &selection->faces);
    return true;
}

static bool check_selected(const Selection *selection, Error *error)
{
    return selection->word ||
           error_input(error, NULL, 0, "nothing is selected; click a boundary, or use 'select'");
}

/* Where no field is meant, `rest` and `level` stand for the faces that lack a name, and `all` takes
 * in the solids. The caller frees the word. */
static char *word_without_field(const Call *call, const Selection *selection)
{
    FaceList faces = {0};
    Error error;
    const Call inner = on_editor(call);
    const bool same = !select_any_faces(&inner, selection->word, ANY_BOUNDARY, &faces, &error) ||
                      selection_equals(selection, &faces);
    free(faces.items);
    return same ? string_copy(selection->word) : faces_by_number(&selection->faces);
}

/* A note, or an empty phrase. */
static Phrase faces_left_out(const Scene *scene)
{
    const Draft *draft = scene_draft(scene);
    const FaceList *faces = &scene->selection->faces;
    int count = 0;
    for (int k = 0; k < faces->count; k++)
        count += !boundary_is_outer(draft, scene->field, faces->items[k]) &&
                 skin_has(draft, faces->items[k]);
    char name[FIELD_NAME_SIZE];
    if (count == 0 || count == faces->count)
        return (Phrase){""};
    return phrase_format("Note: %d of the %d selected faces are not on the boundary of the %s, and "
                         "take no condition for it",
                         count, faces->count, field_name(scene->field, name));
}

/* The command is run as if typed, so that the journal gets it with the faces spelt out. */
static bool run_with(const Call *call, Error *error)
{
    const Scene *scene = scene_catch_up(call->context);
    Selection *selection = scene->selection;
    if (!check_selected(selection, error))
        return false;
    const bool condition = text_equal(call->words[0], "bc");
    char *word = condition ? string_copy(selection->word) : word_without_field(call, selection);
    char *faces = command_quote(word), *command = string_copy(call->words[0]);
    bool placed = false;
    for (int k = 1; k < call->count; k++) {
        const char *own = call->words[k];
        const bool stands = !placed && (strcmp(own, "selected") == 0 || strcmp(own, "marked") == 0);
        placed |= stands;
        if (strpbrk(own, " ;#\"'{}") || !*own)
            string_append_word(&command, own);
        else
            string_append(&command, " %s", stands ? faces : own);
    }
    interpreter_say(call->interpreter, "> %.300s", command);
    const Phrase note = condition ? faces_left_out(scene) : (Phrase){""};
    const bool done = interpreter_run(call->interpreter, command, error);
    if (done && *note.text)
        interpreter_say(call->interpreter, "%s", note.text);
    if (done && condition) {
        selection_clear(scene_catch_up(call->context)->selection);
    }
    free(command);
    free(faces);
    free(word);
    return done;
}

static bool run_pick(const Call *call, Error *error)
{
    int single = 0;
    if (!call_choice(call, 0, "surfaces|faces|toggle", &single, error))
        return false;
    Selection *selection = ((Scene *)call->context)->selection;
    selection->single = single == 2 ? !selection->single : single;
    return true;
}

static bool run_hide(const Call *call, Error *error)
{
    const Scene *scene = scene_catch_up(call->context);
    const Concealment what = (Concealment)call->command->tag;
    Selection *selection = scene->selection;
    if (what == UNHIDE && (call->count == 0 || text_equal(call->words[0], "all"))) {
        hiding_clear(scene->hiding);
        if (!selection_is_chosen(selection))
            selection_clear(selection);
        return true;
    }
    if (scene->count == 0)
        return error_input(error, NULL, 0, "there is no mesh; begin with box or import");
    if ((call->count == 0 && !check_selected(selection, error)) ||
        !hiding_apply(scene->hiding, what, call->count ? call->words[0] : selection->word,
                      scene->field, error))
        return false;
    /* The next condition should not go to faces that the user has put out of sight. */
    bool seen = false;
    for (int k = 0; k < selection->faces.count; k++)
        seen |= !hiding_hides(scene->hiding, selection->faces.items[k]);
    if (!selection_is_chosen(selection) || (what == HIDE && call->count == 0) ||
        (what != UNHIDE && !seen))
        selection_clear(selection);
    return true;
}

static bool run_parts(const Call *call, Error *error)
{
    const Scene *scene = scene_catch_up(call->context);
    if (scene->count == 0)
        return error_input(error, NULL, 0, "there is no mesh; begin with box or import");
    Parts parts = parts_list(scene);
    for (const Part *part = parts.items; part < parts.items + parts.count; part++)
        if (part->word)
            interpreter_say(call->interpreter, "  %-20s %-32s %s%s", part->label, part->detail,
                            phrase_format("%.60s", part->word).text,
                            part->shown ? "" : "  (hidden)");
        else
            interpreter_say(call->interpreter, "%s", part->label);
    parts_clear(&parts);
    return true;
}

const Command selecting_commands[] = {
    {"select", "[add|remove] [FACES|none]", "Select faces, and show their count and area",
     run_select, 0},
    {"with", "COMMAND...", "Run a command in which the word 'selected' stands for them", run_with,
     0},
    {"pick", "surfaces|faces|toggle", "Choose whether a click takes a smooth surface or one face",
     run_pick, 0},
    {"parts", "", "List the regions, the kinds of condition and the boundaries", run_parts, 0},
    {"hide", "[FACES|region:NAME]", "Hide these, or the selected faces", run_hide, HIDE},
    {"unhide", "[FACES|region:NAME]", "Show these again, or everything", run_hide, UNHIDE},
    {"isolate", "[FACES|region:NAME]", "Hide all but these, or the selected faces", run_hide,
     ISOLATE},
    {0},
};
