#include "gui/answer.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/interpreter.h"
#include "gui/words.h"

/* What a text has outside parentheses and braces. */
typedef struct {
    int commas;
    bool assigns, balanced, comma_in_number;
} Outline;

bool may_be_decimal_comma(const char *text, const char *at)
{
    if (*at != ',')
        return false;
    const char *start = at;
    while (start > text && text_is_digit(start[-1]))
        start--;
    const size_t decimals = strspn(at + 1, "0123456789");
    return start < at && decimals > 0 && (start == text || start[-1] != '.') &&
           at[1 + decimals] != '.';
}

static Outline outline_of(const char *text)
{
    Outline outline = {.balanced = true};
    int depth = 0;
    for (const char *at = text; *at; at++) {
        depth += (*at == '(' || *at == '{') - (*at == ')' || *at == '}');
        outline.balanced &= depth >= 0;
        outline.commas += depth == 0 && *at == ',';
        outline.comma_in_number |= depth == 0 && may_be_decimal_comma(text, at);
        outline.assigns |= depth == 0 && *at == '=';
    }
    outline.balanced &= depth == 0;
    return outline;
}

/* In the field UX, "UX = 1" and "IF (X > 0) UX = 1" give UX and nothing else. */
static bool assigns_own_name(const char *text, const char *label)
{
    const char *sign = strrchr(text, '='), *end = sign;
    while (end > text && text_is_blank(end[-1]))
        end--;
    const size_t length = strlen(label);
    if ((size_t)(end - text) < length || !text_span_equal(end - length, length, label))
        return false;
    char *before = text_trimmed_copy(text, (size_t)(end - text) - length);
    const bool own = !*before || (before[strlen(before) - 1] == ')' && !outline_of(before).assigns);
    free(before);
    return own;
}

/* NULL if there is none. */
static const char *complaint_about(AnswerKind kind, const char *label, const char *text)
{
    const Outline outline = outline_of(text);
    if (strpbrk(text, kind == ANSWER_WORDS ? ";#" : ";#!\"'"))
        return "has a sign that does not belong in a value; remove it";
    if (!outline.balanced)
        return "has a parenthesis with no partner; add or remove one";
    if (kind == ANSWER_WORDS || !*text)
        return NULL;
    if (kind == ANSWER_VALUE && outline.commas > 0)
        return "is more than one value; write a decimal point, as in 1.5";
    if (kind == ANSWER_NUMBERS && outline.comma_in_number)
        return "may be one number or two; write 1.5, or 1, 5 with a blank";
    if (kind == ANSWER_POINT && (outline.commas < 1 || outline.commas > 2))
        return "is not a point; write X,Y or X,Y,Z with decimal points, as in 1.5,0";
    if (outline.assigns && !assigns_own_name(text, label))
        return "sets something else; give the value alone";
    return NULL;
}

char *answer_as_words(AnswerKind kind, const char *label, const char *typed, Error *error)
{
    if (kind == ANSWER_TEXT)
        return command_quote(typed);
    char *text = text_trimmed_copy(typed, strlen(typed));
    const char *complaint = complaint_about(kind, label, text);
    char *words = NULL;
    const bool one_word = kind != ANSWER_WORDS && (kind != ANSWER_NUMBERS || strchr(text, ','));
    if (complaint)
        error_input(error, NULL, 0, "%s: '%s' %s", label, text, complaint);
    else /* double quotes make one word, and leave {EXPRESSION} its meaning */
        words = string_format(one_word && strpbrk(text, " \t") ? "\"%s\"" : "%s", text);
    free(text);
    return words;
}
