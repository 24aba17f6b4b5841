#include "gui/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"

static bool is_line_end(char c)
{
    return c == '\0' || c == '\n' || c == '\r';
}

/* A single quote inside a word is an apostrophe. */
static bool opens_quote(const char *start, const char *at)
{
    return *at == '"' || (*at == '\'' && (at == start || strchr(" \t=\"", at[-1])));
}

static const char *statement_end(const char *start)
{
    char quote = 0;
    const char *at = start;
    for (; !is_line_end(*at); at++) {
        if (quote)
            quote = (char)(*at == quote ? 0 : quote);
        else if (opens_quote(start, at))
            quote = *at;
        else if (*at == ';' || (*at == '#' && (at == start || text_is_blank(at[-1]))))
            break;
    }
    return at;
}

void script_add(Script *script, const char *text, long line)
{
    while (*text) {
        const char *end = statement_end(text);
        if (text_skip_blanks(text) < end) {
            script->statements =
                memory_grow(script->statements, (size_t)script->count, sizeof(ScriptStatement));
            script->statements[script->count++] =
                (ScriptStatement){text_trimmed_copy(text, (size_t)(end - text)), line};
        }
        if (*end == '#')
            end += strcspn(end, "\r\n");
        text = *end ? end + 1 : end;
    }
}

void script_clear(Script *script)
{
    for (int k = 0; k < script->count; k++)
        free(script->statements[k].text);
    free(script->statements);
    *script = (Script){0};
}

/* :03 pads a whole number with zeros, and :.3 rounds to three significant digits. */
static bool write_value(FILE *out, double value, const char *form, Error *error)
{
    char shortest[NUMBER_TEXT_SIZE];
    if (!form) {
        if (value == rint(value) && fabs(value) < 1e15)
            fprintf(out, "%.0f", value + 0.0);
        else
            fputs(text_format_number(shortest, value), out);
        return true;
    }
    const char *digits = form + (*form == '.');
    char *end = NULL;
    const long width = strtol(digits, &end, 10);
    if (end == digits || *end || width < 1 || width > 17)
        return error_input(error, NULL, 0,
                           "':%s' is not a number format; write {i:03} for leading zeros or "
                           "{t:.3} for three digits",
                           form);
    if (*form == '.')
        fprintf(out, "%.*g", (int)width, value);
    else
        fprintf(out, "%0*.0f", (int)width, value);
    return true;
}

/* Writes the value of the {...} at `at`, and returns its closing brace. */
static const char *expand(FILE *out, const Interpreter *interpreter, const char *at, Error *error)
{
    const char *end = strchr(at, '}');
    if (!end) {
        error_input(error, NULL, 0, "'{' is not closed; add '}', or put the text in single quotes");
        return NULL;
    }
    char *expression = text_trimmed_copy(at + 1, (size_t)(end - at - 1));
    char *form = strchr(expression, ':');
    if (form)
        *form++ = '\0';
    double value = 0;
    const bool ok = interpreter_evaluate(interpreter, expression, &value, error) &&
                    write_value(out, value, form, error);
    free(expression);
    return ok ? end : NULL;
}

static bool is_between_dollars(const char *start, const char *at)
{
    bool inside = false;
    for (const char *sign = start; sign < at; sign++)
        inside ^= *sign == '$' && (sign == start || sign[-1] != '\\');
    return inside && strchr(at, '$');
}

/* Whether the brace at `at` is TeX's. It is so between dollar signs: after ^, _, a \command or
 * another of TeX's groups, and in {} and {\rm d}. So $t_{end} = {now}$ takes one value. */
static bool opens_tex_group(const char *statement, const char *at)
{
    const char *before = at;
    if (!is_between_dollars(statement, at))
        return false;
    while (text_is_letter(before[-1]))
        before--;
    if (at[1] == '}' || at[1] == '\\' || before[-1] == '\\')
        return true;
    before = at;
    while (text_is_blank(before[-1]))
        before--;
    if (before[-1] == '^' || before[-1] == '_')
        return true;
    if (at[-1] != '}')
        return false;
    before = at - 1;
    for (int depth = 1; depth > 0 && *before != '$'; depth += (*before == '}') - (*before == '{'))
        before--;
    return *before == '{' && opens_tex_group(statement, before);
}

/* Blanks inside quotes, parentheses or a label's formula do not end a word. Returns its end. */
static const char *read_word(FILE *out, const Interpreter *interpreter, const char *statement,
                             const char *start, Error *error)
{
    char quote = 0;
    int depth = 0;
    const char *at = start;
    const bool label = text_starts_with(start, "label=");
    for (; *at &&
           (quote || depth > 0 || !text_is_blank(*at) || (label && is_between_dollars(start, at)));
         at++) {
        if (quote && *at == quote) {
            quote = 0;
        } else if (!quote && opens_quote(start, at)) {
            quote = *at;
        } else if (*at == '{' && quote != '\'' && !opens_tex_group(statement, at)) {
            at = expand(out, interpreter, at, error);
            if (!at)
                return NULL;
        } else {
            depth += quote ? 0 : (*at == '(') - (*at == ')');
            fputc(*at, out);
        }
    }
    if (!quote)
        return at;
    error_input(error, NULL, 0, "a quotation is not closed; add the missing %c", quote);
    return NULL;
}

bool words_split(StringList *words, const Interpreter *interpreter, const char *text, Error *error)
{
    const char *statement = text;
    for (text = text_skip_blanks(text); *text; text = text_skip_blanks(text)) {
        char *word = NULL;
        size_t size = 0;
        FILE *out = open_memstream(&word, &size);
        if (!out)
            return error_failure(error, "out of memory while reading a command");
        text = read_word(out, interpreter, statement, text, error);
        fclose(out);
        string_list_add(words, word);
        if (!text)
            return false;
    }
    return true;
}

char *command_quote(const char *text)
{
    if (*text && !strpbrk(text, " \t;#\"'{}()<\r\n"))
        return string_copy(text);
    /* A single quote is written as "'" between two quoted parts. */
    char *quoted = NEW_ARRAY(char, 5 * strlen(text) + 3), *out = quoted;
    *out++ = '\'';
    for (; *text; text++) {
        if (*text == '\'')
            out = stpcpy(out, "'\"'\"'");
        else
            *out++ = (char)(is_line_end(*text) ? ' ' : *text);
    }
    *out = '\'';
    return quoted;
}
