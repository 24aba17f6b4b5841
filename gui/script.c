#include "gui/script.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "base/text_number.h"
#include "gui/call.h"
#include "gui/dispatch.h"
#include "gui/help.h"
#include "gui/interpreter_parts.h"
#include "gui/words.h"

enum { DEEPEST_NESTING = 64, MOST_TURNS = 10000000 };

static void journal(const Interpreter *interpreter, const Command *command, const char *line)
{
    if (interpreter->hooks.journal)
        interpreter->hooks.journal(interpreter->hooks.context, command, line);
}

/* Built-in commands ---------------------------------------------------------------------------- */

static bool check_variable_name(const char *name, Error *error)
{
    const size_t length = strlen(name);
    if (length == 0 || length >= FORMULA_NAME_SIZE || text_name_length(name) != length)
        return error_input(error, NULL, 0,
                           "'%s' cannot name a variable; use a letter, then letters, digits or _",
                           name);
    if (formula_name_is_reserved(name))
        return error_input(error, NULL, 0, "'%s' has a meaning in formulas; choose another name",
                           name);
    return true;
}

static bool run_let(const Call *call, Error *error)
{
    char *text = call_rest(call, 0);
    const size_t length = strcspn(text, "=");
    char *name = text_trimmed_copy(text, length);
    double value = 0;
    const bool ok =
        text[length] ? check_variable_name(name, error) &&
                           interpreter_evaluate(call->interpreter, text + length + 1, &value, error)
                     : call_misused(call, error);
    if (ok)
        interpreter_set(call->interpreter, name, value);
    free(name);
    free(text);
    return ok;
}

static bool run_print(const Call *call, Error *error)
{
    (void)error;
    char *line = call_rest(call, 0);
    interpreter_say(call->interpreter, "%s", line);
    free(line);
    return true;
}

static bool run_stray(const Call *call, Error *error)
{
    return error_input(error, NULL, 0,
                       "'%s' has no partner; write 'for ...; end' or 'if ...; else; ...; end'",
                       call->command->name);
}

/* Blocks and includes that are in order are run by run_statement(), so these only refuse them. */
static const Command script_commands[] = {
    {"let", "NAME=EXPRESSION...", "Set a variable; {NAME} puts it into a word", run_let, 0},
    {"for", "NAME FIRST LAST [STEP]", "Repeat the commands up to 'end'", run_stray, 0},
    {"if", "CONDITION...", "Run the commands up to 'else' or 'end' if true", run_stray, 0},
    {"else", "", "Begin the other branch of an 'if'", run_stray, 0},
    {"end", "", "Close a 'for' or an 'if'", run_stray, 0},
    {"include", "FILE", "Run a script", call_misused, 0},
    {"print", "[WORD...]", "Print the words", run_print, 0},
    {"help", "[WORD...]", "List the commands, or find them by name, topic or word", help_run, 0},
    {0},
};

Interpreter *script_interpreter_create(void)
{
    Interpreter *interpreter = interpreter_create();
    interpreter_add(interpreter, "Scripts", script_commands, interpreter);
    return interpreter;
}

/* Statements and blocks ------------------------------------------------------------------------ */

static bool begins_with(const char *statement, const char *word)
{
    return text_span_equal(statement, strcspn(statement, " \t"), word);
}

static bool opens_block(const char *statement)
{
    return begins_with(statement, "for") || begins_with(statement, "if");
}

/* The statement before `last` that is `word` and belongs to the block at `opening`, or `last`. */
static int find_partner(const Script *script, int opening, int last, const char *word)
{
    int depth = 0;
    for (int k = opening + 1; k < last; k++) {
        const char *text = script->statements[k].text;
        if (depth == 0 && text_equal(text, word))
            return k;
        depth += opens_block(text) - text_equal(text, "end");
    }
    return last;
}

static bool locate(const Script *script, int statement, Error *error)
{
    return script->file && error_locate(error, script->file, script->statements[statement].line);
}

static bool run_range(Interpreter *interpreter, const Script *script, int first, int last,
                      Error *error);

bool script_check_whole(const Text *text, Error *error)
{
    if (text->line_count == 0)
        return error_input(error, text->path, 1, "the file is empty; copy or write it again");
    bool whole = !text_equal(*text->lines, SCRIPT_OPENING) &&
                 !(text->line_count == 1 && text_ends_within(text, SCRIPT_OPENING));
    for (long line = text->line_count - 1; !whole && line > 0; line--)
        whole = text_equal(text_skip_blanks(text->lines[line]), SCRIPT_CLOSING);
    return whole || error_input(error, text->path, text->line_count,
                                "the script is cut off: it lacks the line \"" SCRIPT_CLOSING
                                "\" that line 1 announces; restore it, or check its last command "
                                "and add that line");
}

static bool load(const Interpreter *interpreter, Script *script, Error *error)
{
    Text *text = text_read(script->file, error);
    const bool whole = text && script_check_whole(text, error);
    script->is_ours = whole && text_equal(*text->lines, SCRIPT_OPENING);
    if (whole)
        interpreter_remark(interpreter, text_doubt(text).text);
    for (long line = 0; whole && line < text->line_count; line++)
        script_add(script, text->lines[line], line + 1);
    text_destroy(text);
    return whole;
}

/* Clears the script. */
static bool run_script(Interpreter *interpreter, Script *script, Error *error)
{
    interpreter->open_files += script->file != NULL;
    interpreter->own_files += script->is_ours;
    const bool ok = run_range(interpreter, script, 0, script->count, error);
    interpreter->own_files -= script->is_ours;
    interpreter->open_files -= script->file != NULL;
    script_clear(script);
    return ok;
}

bool interpreter_is_replaying(const Interpreter *interpreter)
{
    return interpreter->own_files > 0;
}

/* A fault within the other script has its own place. */
static bool include(Interpreter *interpreter, const Script *script, int statement, const char *name,
                    Error *error)
{
    char *path = script->file ? path_beside(script->file, name) : string_copy(name);
    Script other = {.file = path};
    const bool ok = load(interpreter, &other, error) ? run_script(interpreter, &other, error)
                                                     : locate(script, statement, error);
    free(path);
    return ok;
}

static bool read_loop(const Call *call, double range[3], int *turns, Error *error)
{
    if (call->count < 3 || call->count > 4)
        return call_misused(call, error);
    if (!check_variable_name(call->words[0], error) ||
        call_numbers(call, 1, 2, 3, range, error) < 0)
        return false;
    const double steps = (range[1] - range[0]) / range[2];
    if (!(steps < MOST_TURNS) || range[2] == 0)
        return error_input(error, NULL, 0,
                           "this loop would not end within %d turns; give a larger STEP",
                           MOST_TURNS);
    *turns = (int)fmax(0, floor(steps + 1e-9) + 1);
    return true;
}

static void set_counter(Interpreter *interpreter, const char *name, double value)
{
    interpreter_set(interpreter, name, value);
    if (!interpreter->hooks.journal)
        return;
    char number[NUMBER_TEXT_SIZE];
    char *line = string_format("let %s = %s", name, text_format_number(number, value));
    journal(interpreter, NULL, line);
    free(line);
}

static bool run_for(const Call *call, const Script *script, int opening, int end, Error *error)
{
    double range[3] = {0, 0, 1};
    int turns = 0;
    if (!read_loop(call, range, &turns, error))
        return locate(script, opening, error);
    for (int turn = 0; turn < turns; turn++) {
        set_counter(call->interpreter, call->words[0], range[0] + turn * range[2]);
        if (!run_range(call->interpreter, script, opening + 1, end, error))
            return false;
    }
    return true;
}

static bool run_if(const Call *call, const Script *script, int opening, int end, Error *error)
{
    char *condition = call_rest(call, 0);
    double value = 0;
    const bool ok = interpreter_evaluate(call->interpreter, condition, &value, error);
    free(condition);
    if (!ok)
        return locate(script, opening, error);
    const int other = find_partner(script, opening, end, "else");
    return value != 0 ? run_range(call->interpreter, script, opening + 1, other, error)
                      : run_range(call->interpreter, script, other + 1, end, error);
}

/* Runs the statement at `*at`, or the block that it opens; then `*at` is the last one used. */
static bool run_statement(Interpreter *interpreter, const Script *script, int *at, int last,
                          StringList *words, Error *error)
{
    const int opening = *at;
    const char *text = script->statements[opening].text;
    Call call = {
        .interpreter = interpreter, .file = script->file, .line = script->statements[opening].line};
    if (!words_split(words, interpreter, text, error))
        return locate(script, opening, error);
    const int name_words = dispatch_find(&call, words, error);
    if (name_words == 0)
        return locate(script, opening, error);
    const bool includes = text_equal(call.command->name, "include");
    if ((includes || opens_block(text)) && interpreter->depth > DEEPEST_NESTING)
        return error_input(
            error, script->file, script->statements[opening].line,
            "scripts and blocks nest more than %d deep; does a script include itself?",
            DEEPEST_NESTING);
    if (includes && words->count == 2)
        return include(interpreter, script, opening, words->items[1], error);
    const int end = opens_block(text) ? find_partner(script, opening, last, "end") : last;
    if (end < last) {
        *at = end;
        call.count = words->count - 1;
        call.words = words->items + 1;
        return (begins_with(text, "for") ? run_for : run_if)(&call, script, opening, end, error);
    }
    if (!dispatch_call(&call, words, name_words, error))
        return locate(script, opening, error);
    if (call.command->run == run_let)
        journal(interpreter, NULL, text);
    else if (call.context != interpreter)
        journal(interpreter, call.command, text);
    return true;
}

static bool run_range(Interpreter *interpreter, const Script *script, int first, int last,
                      Error *error)
{
    interpreter->depth++;
    bool ok = true;
    for (int at = first; ok && at < last; at++) {
        StringList words = {0};
        ok = run_statement(interpreter, script, &at, last, &words, error);
        string_list_clear(&words);
    }
    interpreter->depth--;
    return ok;
}

bool interpreter_run(Interpreter *interpreter, const char *commands, Error *error)
{
    Script script = {0};
    script_add(&script, commands, 0);
    return run_script(interpreter, &script, error);
}

bool interpreter_run_file(Interpreter *interpreter, const char *path, Error *error)
{
    Script script = {.file = path};
    return load(interpreter, &script, error) && run_script(interpreter, &script, error);
}
