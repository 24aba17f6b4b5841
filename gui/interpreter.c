/* Finds the command that a statement names, and runs statements, loops and branches. */
#include "gui/interpreter.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "base/text_number.h"
#include "gui/words.h"

enum { DEEPEST_NESTING = 64, MOST_TURNS = 10000000, HELP_COLUMN = 38 };

typedef struct {
    const char *heading;
    const Command *commands;
    void *context;
} Table;

struct Interpreter {
    InterpreterHooks hooks;
    int table_count, variable_count;
    Table *tables;              /* [table_count]; the first is the built-in one */
    FormulaConstant *variables; /* [variable_count], owning their names */
    const char *file;           /* the script being run, or NULL */
    int depth;                  /* of blocks and scripts */
};

InterpreterHooks *interpreter_hooks(Interpreter *interpreter)
{
    return &interpreter->hooks;
}

void interpreter_add(Interpreter *interpreter, const char *heading, const Command *commands,
                     void *context)
{
    interpreter->tables =
        memory_grow(interpreter->tables, (size_t)interpreter->table_count, sizeof(Table));
    interpreter->tables[interpreter->table_count++] = (Table){heading, commands, context};
}

void interpreter_say(const Interpreter *interpreter, const char *format, ...)
{
    char line[ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    if (interpreter->hooks.say)
        interpreter->hooks.say(interpreter->hooks.context, line);
    else
        puts(line);
}

static void journal(const Interpreter *interpreter, const Command *command, const char *line)
{
    if (interpreter->hooks.journal)
        interpreter->hooks.journal(interpreter->hooks.context, command, line);
}

/* Variables ------------------------------------------------------------------------------------ */

void interpreter_set(Interpreter *interpreter, const char *name, double value)
{
    for (int k = 0; k < interpreter->variable_count; k++)
        if (text_equal(interpreter->variables[k].name, name)) {
            interpreter->variables[k].value = value;
            return;
        }
    interpreter->variables = memory_grow(
        interpreter->variables, (size_t)interpreter->variable_count, sizeof(FormulaConstant));
    interpreter->variables[interpreter->variable_count++] =
        (FormulaConstant){string_copy(name), value};
}

FormulaScope interpreter_scope(const Interpreter *interpreter)
{
    return (FormulaScope){.constant_count = interpreter->variable_count,
                          .constants = interpreter->variables};
}

bool interpreter_evaluate(const Interpreter *interpreter, const char *text, double *value,
                          Error *error)
{
    const FormulaScope scope = interpreter_scope(interpreter);
    Formula *formula = formula_compile(text, &scope, error);
    if (!formula)
        return false;
    double number = NAN;
    formula_is_constant(formula, &number);
    formula_destroy(formula);
    if (!isfinite(number))
        return error_input(error, NULL, 0, "'%s' has no finite value; check the expression", text);
    *value = number;
    return true;
}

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

/* Finding and calling a command ---------------------------------------------------------------- */

/* How many of the words spell the start of `name`; `whole` tells whether they spell all of it. */
static int matching_words(const char *name, const Words *words, bool *whole)
{
    int count = 0;
    for (; *name && count < words->count; count++) {
        const size_t length = strcspn(name, " ");
        if (!text_span_equal(name, length, words->words[count]))
            break;
        name = text_skip_blanks(name + length);
    }
    *whole = !*name;
    return count;
}

static bool unknown_command(const Interpreter *interpreter, const Words *words, Error *error)
{
    char *pair = string_format("%s %s", words->words[0], words->count > 1 ? words->words[1] : "");
    Suggestion one = {.word = words->words[0]}, two = {.word = pair};
    int relatives = 0;
    error_input(error, NULL, 0, "'%s' must be followed by one of:", one.word);
    for (int t = 0; t < interpreter->table_count; t++)
        for (const Command *command = interpreter->tables[t].commands; command->name; command++) {
            const char *blank = strchr(command->name, ' ');
            bool whole = false;
            if (blank && matching_words(command->name, words, &whole) > 0)
                error_append(error, "%s%s", relatives++ ? "," : "", blank);
            suggestion_consider(&one, command->name, strcspn(command->name, " "));
            suggestion_consider(&two, command->name, strlen(command->name));
        }
    if (relatives == 0)
        error_input(error, NULL, 0, "'%s' is not a command", one.word);
    suggestion_append(relatives ? &two : &one, "'help' lists the commands", error);
    free(pair);
    return false;
}

/* Sets the command and context, and returns the number of words in the name, or 0. */
static int find_command(Call *call, const Words *words)
{
    const Interpreter *interpreter = call->interpreter;
    int longest = 0;
    for (int t = 0; t < interpreter->table_count; t++)
        for (const Command *command = interpreter->tables[t].commands; command->name; command++) {
            bool whole = false;
            const int count = matching_words(command->name, words, &whole);
            if (whole && count > longest) {
                longest = count;
                call->command = command;
                call->context = interpreter->tables[t].context;
            }
        }
    return longest;
}

static bool is_option(const char *usage, const char *word)
{
    const size_t length = text_name_length(word);
    if (length == 0 || word[length] != '=')
        return false;
    char *pattern = string_format("[%.*s=", (int)length, word);
    const bool found = text_find(usage, pattern) != NULL;
    free(pattern);
    return found;
}

static bool count_fits(const char *usage, int count)
{
    int least = 0, most = 0, depth = 0;
    for (const char *at = usage; *at; at = text_skip_blanks(at)) {
        const bool option = *at == '[' && at[1 + text_name_length(at + 1)] == '=';
        most += !option;
        least += depth == 0 && *at != '[' && *at != '.';
        for (; *at && *at != ' '; at++)
            depth += (*at == '[') - (*at == ']');
    }
    return count >= least && (count <= most || strstr(usage, "..."));
}

static bool call_command(Call *call, const Words *words, int first, Error *error)
{
    call->words = NEW_ARRAY(char *, words->count);
    call->options = NEW_ARRAY(char *, words->count);
    for (int k = first; k < words->count; k++) {
        if (is_option(call->command->usage, words->words[k]))
            call->options[call->option_count++] = words->words[k];
        else
            call->words[call->count++] = words->words[k];
    }
    const bool ok = count_fits(call->command->usage, call->count) ? call->command->run(call, error)
                                                                  : call_misused(call, error);
    free(call->words);
    free(call->options);
    return ok;
}

/* Built-in commands ---------------------------------------------------------------------------- */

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

static bool run_include(const Call *call, Error *error)
{
    const char *from = call->interpreter->file;
    char *path = from ? path_beside(from, call->words[0]) : string_copy(call->words[0]);
    const bool ok = interpreter_run_file(call->interpreter, path, error);
    free(path);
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

static void describe(const Interpreter *interpreter, const Command *command)
{
    char *form = string_format("%s %s", command->name, command->usage);
    const bool fits = strlen(form) < HELP_COLUMN;
    if (!fits)
        interpreter_say(interpreter, "  %s", form);
    interpreter_say(interpreter, "  %-*s%s", HELP_COLUMN, fits ? form : "", command->help);
    free(form);
}

static bool run_help(const Call *call, Error *error)
{
    const Interpreter *interpreter = call->interpreter;
    const Words words = {call->count, call->words};
    int shown = 0;
    for (int t = 0; t < interpreter->table_count; t++) {
        if (words.count == 0)
            interpreter_say(interpreter, "%s", interpreter->tables[t].heading);
        for (const Command *command = interpreter->tables[t].commands; command->name; command++) {
            bool whole = false;
            if (matching_words(command->name, &words, &whole) == words.count) {
                describe(interpreter, command);
                shown++;
            }
        }
    }
    return shown > 0 || words.count == 0 || unknown_command(interpreter, &words, error);
}

/* A block that is whole never gets here. */
static bool run_stray(const Call *call, Error *error)
{
    return error_input(error, NULL, 0,
                       "'%s' has no partner; write 'for ...; end' or 'if ...; else; ...; end'",
                       call->command->name);
}

static const Command built_in[] = {
    {"let", "NAME=EXPRESSION...", "Set a variable; {NAME} puts it into a word", run_let, 0},
    {"for", "NAME FIRST LAST [STEP]", "Repeat the commands up to 'end'", run_stray, 0},
    {"if", "CONDITION...", "Run the commands up to 'else' or 'end' if true", run_stray, 0},
    {"else", "", "Begin the other branch of an 'if'", run_stray, 0},
    {"end", "", "Close a 'for' or an 'if'", run_stray, 0},
    {"include", "FILE", "Run a script", run_include, 0},
    {"print", "[WORD...]", "Print the words", run_print, 0},
    {"help", "[COMMAND...]", "List the commands, or those that begin so", run_help, 0},
    {0},
};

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

static bool read_loop(const Call *call, double range[3], int *turns, Error *error)
{
    if (call->count < 3 || call->count > 4)
        return call_misused(call, error);
    if (!check_variable_name(call->words[0], error) ||
        call_numbers(call, 1, 2, 3, range, error) < 0)
        return false;
    const double steps = (range[1] - range[0]) / range[2];
    if (!(steps < MOST_TURNS) || range[2] == 0)
        return error_input(error, NULL, 0, "this loop would not end; give a larger STEP");
    *turns = (int)fmax(0, floor(steps + 1e-9) + 1);
    return true;
}

static bool run_for(const Call *call, const Script *script, int opening, int end, Error *error)
{
    double range[3] = {0, 0, 1};
    int turns = 0;
    if (!read_loop(call, range, &turns, error))
        return locate(script, opening, error);
    for (int turn = 0; turn < turns; turn++) {
        const double value = range[0] + turn * range[2];
        char number[NUMBER_TEXT_SIZE];
        char *line =
            string_format("let %s = %s", call->words[0], text_format_number(number, value));
        interpreter_set(call->interpreter, call->words[0], value);
        journal(call->interpreter, NULL, line);
        free(line);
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
                          Words *words, Error *error)
{
    const int opening = *at;
    const char *text = script->statements[opening].text;
    Call call = {.interpreter = interpreter};
    if (!words_split(words, interpreter, text, error))
        return locate(script, opening, error);
    const int name_words = find_command(&call, words);
    if (name_words == 0)
        return unknown_command(interpreter, words, error) || locate(script, opening, error);
    const int end = opens_block(text) ? find_partner(script, opening, last, "end") : last;
    if (end < last) {
        *at = end;
        call.count = words->count - 1;
        call.words = words->words + 1;
        return (begins_with(text, "for") ? run_for : run_if)(&call, script, opening, end, error);
    }
    if (!call_command(&call, words, name_words, error))
        return call.command->run != run_include ? locate(script, opening, error) : false;
    if (call.command->run == run_let)
        journal(interpreter, NULL, text);
    else if (call.context != interpreter)
        journal(interpreter, call.command, text);
    return true;
}

static bool run_range(Interpreter *interpreter, const Script *script, int first, int last,
                      Error *error)
{
    if (interpreter->depth >= DEEPEST_NESTING)
        return error_input(error, script->file, 0,
                           "scripts and blocks nest too deeply; does a script include itself?");
    interpreter->depth++;
    bool ok = true;
    for (int at = first; ok && at < last; at++) {
        Words words = {0};
        ok = run_statement(interpreter, script, &at, last, &words, error);
        words_clear(&words);
    }
    interpreter->depth--;
    return ok;
}

static bool run_script(Interpreter *interpreter, Script *script, Error *error)
{
    const char *outer = interpreter->file;
    interpreter->file = script->file;
    const bool ok = run_range(interpreter, script, 0, script->count, error);
    interpreter->file = outer;
    script_clear(script);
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
    Text *text = text_read(path, error);
    if (!text)
        return false;
    Script script = {.file = path};
    for (long line = 0; line < text->line_count; line++)
        script_add(&script, text->lines[line], line + 1);
    text_destroy(text);
    return run_script(interpreter, &script, error);
}

Interpreter *interpreter_create(void)
{
    Interpreter *interpreter = NEW(Interpreter);
    interpreter_add(interpreter, "Scripts", built_in, interpreter);
    return interpreter;
}

void interpreter_destroy(Interpreter *interpreter)
{
    if (!interpreter)
        return;
    for (int k = 0; k < interpreter->variable_count; k++)
        free((char *)interpreter->variables[k].name);
    free(interpreter->variables);
    free(interpreter->tables);
    free(interpreter);
}
