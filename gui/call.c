#include "gui/call.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"

bool call_misused(const Call *call, Error *error)
{
    const Command *command = call->command;
    if (!*command->usage)
        return error_input(error, NULL, 0, "'%s' takes nothing after it", command->name);
    return error_input(error, NULL, 0, "'%s' does not take these words; write: %s %s",
                       command->name, command->name, command->usage);
}

/* "10 000" is two words, of which the second would pass for 0. */
static bool check_grouping(const Call *call, int index, Error *error)
{
    const char *word = call->words[index], *before = index > 0 ? call->words[index - 1] : "";
    if (strncmp(word, "000", 3) != 0 || text_is_digit(word[3]) || !*before ||
        !text_is_digit(before[strlen(before) - 1]))
        return true;
    return error_input(error, NULL, 0, "'%s %s' has a blank within a number; write %s%s", before,
                       word, before, word);
}

bool call_number(const Call *call, int index, double *value, Error *error)
{
    return index >= call->count ||
           (check_grouping(call, index, error) &&
            interpreter_evaluate(call->interpreter, call->words[index], value, error));
}

bool call_integer(const Call *call, int index, int minimum, int maximum, int *value, Error *error)
{
    if (index >= call->count)
        return true;
    double number = 0;
    int whole = 0;
    if (!call_number(call, index, &number, error))
        return false;
    if (!text_whole_number(number, &whole) || whole < minimum || whole > maximum)
        return error_input(error, NULL, 0, "%s: %g will not do; give a whole number from %d to %d",
                           call->command->name, number, minimum, maximum);
    *value = whole;
    return true;
}

static int find_choice(const char *choices, Suggestion *suggestion)
{
    for (int position = 0; *choices; position++) {
        const size_t length = strcspn(choices, "|");
        if (text_span_equal(choices, length, suggestion->word))
            return position;
        suggestion_consider(suggestion, choices, length);
        choices += length + (choices[length] == '|');
    }
    return -1;
}

bool call_choice(const Call *call, int index, const char *choices, int *value, Error *error)
{
    if (index >= call->count)
        return true;
    Suggestion suggestion = {.word = call->words[index]};
    const int position = find_choice(choices, &suggestion);
    if (position >= 0) {
        *value = position;
        return true;
    }
    error_input(error, NULL, 0, "%s: '%s' is not one of %s", call->command->name, suggestion.word,
                choices);
    return suggestion_append(&suggestion, "choose one of them", error);
}

bool call_switch(const Call *call, int index, bool *value, Error *error)
{
    enum { TOGGLE = 8 };
    if (index >= call->count)
        return true;
    Suggestion suggestion = {.word = call->words[index]};
    const int position = find_choice("off|on|no|yes|false|true|f|t|toggle", &suggestion);
    if (position < 0)
        return error_input(error, NULL, 0, "%s: '%s' is not a switch; write on or off",
                           call->command->name, suggestion.word);
    *value = position == TOGGLE ? !*value : position % 2 == 1;
    return true;
}

int call_numbers(const Call *call, int first, int minimum, int maximum, double *values,
                 Error *error)
{
    int count = 0;
    for (int k = first + 1; k < call->count; k++)
        if (!check_grouping(call, k, error))
            return -1;
    for (int k = first; k < call->count; k++)
        for (const char *at = call->words[k]; *at; at += *at == ',') {
            const size_t length = text_item_length(at);
            char *item = text_trimmed_copy(at, length);
            const bool ok =
                !*item || (count < maximum ? interpreter_evaluate(call->interpreter, item,
                                                                  &values[count++], error)
                                           : call_misused(call, error));
            free(item);
            if (!ok)
                return -1;
            at += length;
        }
    if (count >= minimum)
        return count;
    call_misused(call, error);
    return -1;
}

char *call_rest(const Call *call, int first)
{
    size_t size = 1;
    for (int k = first; k < call->count; k++)
        size += strlen(call->words[k]) + 1;
    char *rest = NEW_ARRAY(char, size), *end = rest;
    for (int k = first; k < call->count; k++)
        end = stpcpy(k > first ? stpcpy(end, " ") : end, call->words[k]);
    return rest;
}

const char *call_option(const Call *call, const char *key)
{
    for (int k = call->option_count - 1; k >= 0; k--) {
        const size_t length = strcspn(call->options[k], "=");
        if (text_span_equal(call->options[k], length, key))
            return call->options[k] + length + 1;
    }
    return NULL;
}

bool call_option_number(const Call *call, const char *key, double *value, Error *error)
{
    const char *text = call_option(call, key);
    return !text || interpreter_evaluate(call->interpreter, text, value, error);
}
