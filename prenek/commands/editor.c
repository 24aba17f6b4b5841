/* Binding the commands to a draft. */
#include "prenek/commands/editor.h"

#include "base/path.h"
#include "prenek/overlap.h"

static bool may_drop_edits(Editor *editor, const Command *command, Error *error)
{
    const Draft *draft = editor->draft;
    const bool replaces = command->tag & REPLACES_SETTINGS ||
                          (command->tag & REPLACES_MESH && draft->cells->count > 0);
    Consent consent = CONSENT_UNASKED;
    if (replaces && draft->name && !draft_is_saved(draft))
        consent = interpreter_consent(
            editor->interpreter, LOSS_OF_EDITS,
            phrase_format("Save the changes to %s first?", path_name(draft->name)).text, error);
    editor->discarded = consent == CONSENT_GIVEN;
    return consent != CONSENT_AWAITED;
}

/* It is no error, and in a script not even news: that may go on to delete or move what lies
 * beneath, and is told of what remains when it saves. */
static void warn_of_overlap(const Editor *editor, int first)
{
    Overlap overlap;
    if (!editor->scripted && first > 0 && overlap_find(editor->draft->links, first, &overlap))
        interpreter_say(editor->interpreter, "Warning: this leaves %s",
                        overlap_in_words(editor->draft->cells, &overlap).text);
}

static bool dispatch(const Call *call, Error *error)
{
    Editor *editor = call->context;
    Call inner = *call;
    inner.command = editor->originals[call->command->tag];
    if (inner.command->tag & NEEDS_MESH && editor->draft->cells->count == 0)
        return error_input(error, NULL, 0,
                           "'%s' needs a mesh; begin with box, element add or import",
                           inner.command->name);
    if ((inner.command->tag & SETTLES && !editor_settle_check(editor, error)) ||
        !may_drop_edits(editor, inner.command, error))
        return false;
    const int count = editor->draft->cells->count;
    const bool done = inner.command->run(&inner, error);
    if (!(inner.command->tag & EDITS))
        return done;
    if (!done)
        draft_abandon(editor->draft);
    if (!done || !draft_commit(editor->draft, error))
        return false;
    if (inner.command->tag & ADDS)
        warn_of_overlap(editor, count);
    return true;
}

Editor *editor_create(Interpreter *interpreter)
{
    static const struct {
        const char *heading;
        const Command *commands;
    } tables[] = {{"Session", session_commands},
                  {"Checks", check_commands},
                  {"Equations", equation_commands},
                  {"Parameters", parameter_commands},
                  {"Constants", constant_commands},
                  {"Elements", build_commands},
                  {"Levels and grids", desk_commands},
                  {"Blocks", block_commands},
                  {"Transformations", transform_commands},
                  {"Refinement", refine_commands},
                  {"Materials", material_commands},
                  {"Boundary conditions", condition_commands},
                  {"Boundaries", boundary_commands},
                  {"Tables and vessels", vessel_commands},
                  {"Starting and forcing", starting_commands},
                  {"History", history_commands},
                  {"Objects", object_commands},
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

bool editor_only_edits(const Editor *editor, const Command *command)
{
    return command->run == dispatch && (editor->originals[command->tag]->tag &
                                        (EDITS | READS_MESH | REPLACES_SETTINGS)) == EDITS;
}
