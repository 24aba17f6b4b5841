#include "postnek/quantities/expression.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"

typedef struct {
    const Vocabulary *vocabulary;
    FILE *out;
    Error *error;
} Rewriter;

static bool rewrite(const Rewriter *rewriter, const char *text);

/* The length of an operator such as .GT. at the start, or 0. */
static size_t dotted_length(const char *text)
{
    const size_t length = *text == '.' ? text_name_length(text + 1) : 0;
    return length > 0 && text[length + 1] == '.' ? length + 2 : 0;
}

size_t expression_name_length(const char *text)
{
    const size_t first = text_name_length(text);
    const bool goes_on = first > 0 && text[first] == '.' && dotted_length(text + first) == 0;
    return goes_on ? first + 1 + text_name_length(text + first + 1) : first;
}

static const char *closing_parenthesis(const char *at)
{
    for (int depth = 0; *at; at++) {
        depth += (*at == '(') - (*at == ')');
        if (depth == 0)
            return at;
    }
    return NULL;
}

static bool refuse_name(const Rewriter *rewriter, const char *name)
{
    const Vocabulary *vocabulary = rewriter->vocabulary;
    Suggestion suggestion = {.word = name};
    for (const char *at = vocabulary->names; *at; at = text_skip_blanks(at + strcspn(at, " ")))
        suggestion_consider(&suggestion, at, strcspn(at, " "));
    error_input(rewriter->error, NULL, 0, "'%s' is not a quantity here", name);
    return suggestion_append(&suggestion, vocabulary->remedy, rewriter->error);
}

static bool check_constant(const Rewriter *rewriter, const char *name)
{
    const FormulaScope *scope = rewriter->vocabulary->constants;
    bool known = text_equal(name, "PI") || text_equal(name, "TIME");
    for (int k = 0; k < scope->constant_count; k++)
        known = known || text_equal(name, scope->constants[k].name);
    return known || refuse_name(rewriter, name);
}

/* This and the next return where the text goes on, or NULL. */
static const char *rewrite_spelling(const Rewriter *rewriter, const char *at, Spelling spelling)
{
    const Vocabulary *vocabulary = rewriter->vocabulary;
    char *name = string_format("%.*s", (int)spelling.length, at + spelling.margin);
    Meaning meaning = {NULL, -1};
    const bool ok =
        vocabulary->resolve(vocabulary->context, name, NULL, &meaning, rewriter->error) &&
        (meaning.slot >= 0 || refuse_name(rewriter, name));
    if (ok)
        fprintf(rewriter->out, " PS%d ", meaning.slot + 1);
    free(name);
    return ok ? at + spelling.length + 2 * spelling.margin : NULL;
}

static const char *rewrite_name(const Rewriter *rewriter, const char *at, size_t length)
{
    const char *end = at + length, *open = text_skip_blanks(end);
    const char *close = *open == '(' ? closing_parenthesis(open) : NULL;
    char *name = text_trimmed_copy(at, length);
    char *argument = close ? text_trimmed_copy(open + 1, (size_t)(close - open - 1)) : NULL;
    Meaning meaning = {NULL, -1};
    bool ok = rewriter->vocabulary->resolve(rewriter->vocabulary->context, name, argument, &meaning,
                                            rewriter->error);
    if (ok && meaning.definition) {
        fputc('(', rewriter->out);
        ok = rewrite(rewriter, meaning.definition);
        fputc(')', rewriter->out);
    } else if (ok && meaning.slot >= 0) {
        fprintf(rewriter->out, "PS%d", meaning.slot + 1);
    } else if (ok && argument && text_equal(name, "constant")) {
        ok = check_constant(rewriter, argument);
        fputs(argument, rewriter->out);
    } else if (ok) {
        ok = *open == '(' || check_constant(rewriter, name);
        fputs(name, rewriter->out);
        close = NULL;
    }
    free(name);
    free(argument);
    return !ok ? NULL : close ? close + 1 : end;
}

static bool rewrite(const Rewriter *rewriter, const char *text)
{
    while (text && *text) {
        const Vocabulary *vocabulary = rewriter->vocabulary;
        const Spelling spelling =
            vocabulary->spell ? vocabulary->spell(vocabulary->context, text) : (Spelling){0};
        const size_t name = expression_name_length(text);
        if (spelling.length > 0 || name > 0) {
            text = spelling.length > 0 ? rewrite_spelling(rewriter, text, spelling)
                                       : rewrite_name(rewriter, text, name);
            continue;
        }
        double unused = 0;
        const char *number = text_is_digit(*text) ? text_scan_number(text, &unused) : NULL;
        const size_t dotted = dotted_length(text);
        const size_t length = number ? (size_t)(number - text) : dotted > 0 ? dotted : 1;
        fwrite(text, 1, length, rewriter->out);
        text += length;
    }
    return text != NULL;
}

/* The compiler's message shows the rewritten text, which would mean nothing to the user. */
static void blame_original(const char *text, Error *error)
{
    char *message = string_copy(error->message);
    message[strcspn(message, "\n")] = '\0';
    const char *colon = text_starts_with(message, "column") ? strchr(message, ':') : NULL;
    error_input(error, NULL, 0, "in '%s': %s", text, colon ? text_skip_blanks(colon + 1) : message);
    free(message);
}

Formula *expression_compile(const char *text, const Vocabulary *vocabulary, Error *error)
{
    char *rewritten = NULL;
    size_t size = 0;
    const Rewriter rewriter = {vocabulary, open_memstream(&rewritten, &size), error};
    if (!rewriter.out) {
        error_failure(error, "out of memory while reading a formula");
        return NULL;
    }
    const bool ok = rewrite(&rewriter, text);
    fclose(rewriter.out);
    FormulaScope scope = *vocabulary->constants;
    scope.variables = ~(VARIABLE_BIT(VARIABLE_PS1) - 1) & ~VARIABLE_BIT(VARIABLE_POLAR);
    Formula *formula = ok ? formula_compile(rewritten, &scope, error) : NULL;
    if (ok && !formula)
        blame_original(text, error);
    free(rewritten);
    return formula;
}
