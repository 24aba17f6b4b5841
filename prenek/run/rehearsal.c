#include "prenek/run/rehearsal.h"

#include <string.h>

#include "gui/append.h"
#include "gui/dispatch.h"
#include "gui/script.h"
#include "gui/words.h"
#include "mesh/place.h"
#include "prenek/numbers/numbers.h"
#include "prenek/overlap.h"

/* A trial follows each key that is typed. */
enum { MOST_COPIED = 100000, MOST_ADDED = 30000 };

static void add_sentence(Phrase *text, const char *sentence)
{
    const size_t length = strlen(sentence);
    if (length > 0)
        *text = phrase_format("%s%s%s%s", text->text, *text->text ? "\n" : "", sentence,
                              sentence[length - 1] == '.' ? "" : ".");
}

static void overhear(void *context, const char *line)
{
    Rehearsal *rehearsal = context;
    rehearsal->is_faulty |= text_starts_with(line, "Warning");
    add_sentence(&rehearsal->said, line);
}

static Phrase brief_of(Draft *draft)
{
    Numbers *numbers = numbers_create(draft);
    const Phrase brief = numbers_in_brief(numbers);
    numbers_destroy(numbers);
    return brief;
}

/* Its cells borrow their curves and patches from the original's. */
static Draft *copy_draft(const Draft *real)
{
    Error none; /* these settings have been read before */
    Draft *copy = draft_create(real->name, draft_copy_settings(real), &none);
    for (int k = 0; k < real->cells->count; k++)
        cells_add(copy->cells, &real->cells->items[k]);
    for (int k = 0; k < real->place_count && k < copy->place_count; k++)
        copy->places[k] = real->places[k];
    draft_commit(copy, &none);
    copy->desk = copy->now.desk = real->desk;
    copy->cells->limit = real->cells->count + MOST_ADDED;
    return copy;
}

Rehearsal *rehearsal_create(const Editor *real)
{
    Rehearsal *rehearsal = NEW(Rehearsal);
    Interpreter *interpreter = script_interpreter_create();
    *interpreter_hooks(interpreter) = (InterpreterHooks){.context = rehearsal, .say = overhear};
    const FormulaScope scope = interpreter_scope(real->interpreter);
    for (int k = 0; k < scope.constant_count; k++)
        interpreter_set(interpreter, scope.constants[k].name, scope.constants[k].value);
    rehearsal->real = real;
    rehearsal->editor = editor_create(interpreter);
    if (real->draft->cells->count <= MOST_COPIED) {
        draft_destroy(rehearsal->editor->draft);
        rehearsal->editor->draft = copy_draft(real->draft);
        rehearsal->brief = brief_of(real->draft);
    }
    rehearsal->steps = rehearsal->editor->draft->steps_done;
    return rehearsal;
}

void rehearsal_destroy(Rehearsal *rehearsal)
{
    if (!rehearsal)
        return;
    Interpreter *interpreter = rehearsal->editor->interpreter;
    editor_destroy(rehearsal->editor);
    interpreter_destroy(interpreter);
    free(rehearsal);
}

bool rehearsal_reshapes(const Rehearsal *rehearsal, int cell)
{
    const Cells *before = rehearsal->real->draft->cells, *after = rehearsal->editor->draft->cells;
    if (cell >= before->count || after->count < before->count)
        return cell >= before->count;
    const Cell *was = &before->items[cell], *now = &after->items[cell];
    bool same = was->dim == now->dim;
    for (int k = 0; same && k < MAX_EDGES; k++)
        same = was->edge[k] == now->edge[k] && was->face[k / 2] == now->face[k / 2] &&
               vector_distance(cell_corner(was, k % MAX_CORNERS),
                               cell_corner(now, k % MAX_CORNERS)) == 0;
    return !same;
}

static Phrase counted(int count, const char *noun)
{
    return phrase_format("%d %s%s", count, noun, count == 1 ? "" : "s");
}

static void describe_shape(const Rehearsal *rehearsal, Phrase *outcome)
{
    const Cells *before = rehearsal->real->draft->cells, *after = rehearsal->editor->draft->cells;
    const int added = after->count - before->count;
    int reshaped = 0;
    for (int k = 0; k < before->count && k < after->count; k++)
        reshaped += rehearsal_reshapes(rehearsal, k);
    Phrase deed = added < 0       ? phrase_format("Removes %s", counted(-added, "element").text)
                  : reshaped == 0 ? phrase_format("Adds %s", counted(added, "element").text)
                                  : phrase_format("Changes %s", counted(reshaped, "element").text);
    if (added == 0 && reshaped == 0)
        deed = phrase_format("Leaves every element where it is");
    if (after->count > 0) {
        Vector low, high;
        cells_bounds(after, &low, &high);
        deed = phrase_format("%s. The mesh then has %d, with corners from %s to %s", deed.text,
                             after->count, place_of_point(after->items->dim, low.x).text,
                             place_of_point(after->items->dim, high.x).text);
    }
    add_sentence(outcome, deed.text);
}

static void describe_faults(Rehearsal *rehearsal, Phrase *outcome)
{
    Draft *draft = rehearsal->editor->draft;
    const Links *was = links_survey(rehearsal->real->draft->links),
                *now = links_survey(draft->links);
    Overlap overlap;
    Phrase fault = {""};
    if (now->bad_count > was->bad_count)
        fault = phrase_format("%s inverted or flat", counted(now->bad_count, "element").text);
    else if (rehearsal->is_faulty)
        return;
    else if (overlap_find(draft->links, 0, &overlap) &&
             !overlap_find(rehearsal->real->draft->links, 0, &(Overlap){0}))
        fault = overlap_in_words(draft->cells, &overlap);
    else if (now->unconnected_count > was->unconnected_count)
        fault = phrase_format("%s touching another element, but not corner to corner",
                              counted(now->unconnected_count, "side").text);
    rehearsal->is_faulty |= *fault.text != '\0';
    if (*fault.text)
        add_sentence(outcome, phrase_format("Warning: this leaves %s", fault.text).text);
}

static void describe_labels(const Rehearsal *rehearsal, Phrase *outcome)
{
    const Cells *before = rehearsal->real->draft->cells, *after = rehearsal->editor->draft->cells;
    int faces = 0, regrouped = 0;
    for (int k = 0; k < after->count; k++) {
        regrouped += before->items[k].element.group != after->items[k].element.group;
        for (int face = 0; face < MAX_FACES; face++)
            faces += before->items[k].patch[face] != after->items[k].patch[face];
    }
    if (faces > 0)
        add_sentence(outcome,
                     phrase_format("Applies to %s",
                                   counted(faces, after->items->dim == 3 ? "face" : "side").text)
                         .text);
    if (regrouped > 0)
        add_sentence(outcome,
                     phrase_format("Applies to %s", counted(regrouped, "element").text).text);
}

static void describe(Rehearsal *rehearsal, Phrase *outcome)
{
    Draft *draft = rehearsal->editor->draft;
    bool reshaped = false;
    for (int k = rehearsal->steps; k < draft->steps_done; k++) {
        reshaped |= draft->steps[k].change.reshaped;
        rehearsal->changes_cells |= reshaped || draft->steps[k].change.size > 0;
    }
    if (reshaped) {
        *outcome = (Phrase){""};
        describe_shape(rehearsal, outcome);
        describe_faults(rehearsal, outcome);
    } else if (rehearsal->changes_cells) {
        describe_labels(rehearsal, outcome);
    }
    add_sentence(outcome, rehearsal->said.text);
    const Phrase brief = brief_of(draft);
    if (*brief.text && strcmp(brief.text, rehearsal->brief.text) != 0)
        add_sentence(outcome, phrase_format("Then %s", brief.text).text);
}

/* NULL if the interpreter has no such command, as for `let`. */
static const Command *find_command(Interpreter *interpreter, const char *text)
{
    StringList words = {0};
    Call call = {.interpreter = interpreter};
    Error unknown;
    if (words_split(&words, interpreter, text, &unknown) && words.count > 0)
        dispatch_find(&call, &words, &unknown);
    string_list_clear(&words);
    return call.command;
}

static bool try_one(Rehearsal *rehearsal, const char *text, Phrase *outcome, Error *error)
{
    const Editor *editor = rehearsal->editor;
    const Command *real = find_command(rehearsal->real->interpreter, text);
    const Command *own = find_command(editor->interpreter, text);
    if (real && !strstr(outcome->text, real->help))
        add_sentence(outcome, real->help);
    if (!own || !editor_only_edits(editor, own))
        return true;
    if (rehearsal->real->draft->cells->count > MOST_COPIED) {
        *error = (Error){.status = STATUS_OK};
        return error_append(error, "The mesh is too large for a preview");
    }
    return interpreter_run(editor->interpreter, text, error);
}

bool rehearsal_try(Rehearsal *rehearsal, const char *commands, Phrase *outcome, Error *error)
{
    Draft *draft = rehearsal->editor->draft;
    while (draft->steps_done > rehearsal->steps)
        draft_undo(draft);
    rehearsal->changes_cells = rehearsal->is_faulty = false;
    *outcome = rehearsal->said = (Phrase){""};
    Script script = {0};
    script_add(&script, commands, 1);
    bool done = true;
    for (int k = 0; done && k < script.count; k++)
        done = try_one(rehearsal, script.statements[k].text, outcome, error);
    script_clear(&script);
    if (done && draft->steps_done > rehearsal->steps)
        describe(rehearsal, outcome);
    if (!done && error->status == STATUS_OK) /* it was too large to try */
        add_sentence(outcome, error->message);
    return done || error->status == STATUS_OK;
}

static bool run_preview(const Call *call, Error *error)
{
    char *command = string_copy("");
    for (int k = 0; k < call->count; k++)
        string_append_word(&command, call->words[k]);
    Rehearsal *rehearsal = rehearsal_create(call->context);
    const Command *found = find_command(rehearsal->editor->interpreter, command);
    Phrase outcome;
    const bool done =
        ((found && editor_only_edits(rehearsal->editor, found)) ||
         error_input(error, NULL, 0,
                     "'%s' cannot be previewed; give an edit that reads no session or mesh file, "
                     "such as box or set",
                     call->words[0])) &&
        rehearsal_try(rehearsal, command, &outcome, error);
    if (done)
        interpreter_say(call->interpreter, "%s", outcome.text);
    rehearsal_destroy(rehearsal);
    free(command);
    return done;
}

const Command rehearsal_commands[] = {
    {"preview", "COMMAND...", "Tell what an edit would do, and change nothing", run_preview, 0},
    {0},
};
