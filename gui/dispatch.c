#include "gui/dispatch.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/call.h"
#include "gui/interpreter_parts.h"

/* How many of the words spell the start of `name`; `whole` tells whether they spell all of it. */
static int matching_words(const char *name, const StringList *words, bool *whole)
{
    int count = 0;
    for (; *name && count < words->count; count++) {
        const size_t length = strcspn(name, " ");
        if (!text_span_equal(name, length, words->items[count]))
            break;
        name = text_skip_blanks(name + length);
    }
    *whole = !*name;
    return count;
}

bool dispatch_refuse(const Interpreter *interpreter, const StringList *words, Error *error)
{
    char *pair = string_format("%s %s", words->items[0], words->count > 1 ? words->items[1] : "");
    Suggestion one = {.word = words->items[0]}, two = {.word = pair};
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

int dispatch_find(Call *call, const StringList *words, Error *error)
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
    if (longest == 0)
        dispatch_refuse(interpreter, words, error);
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
    int minimum = 0, maximum = 0, depth = 0;
    for (const char *at = usage; *at; at = text_skip_blanks(at)) {
        const bool option = *at == '[' && at[1 + text_name_length(at + 1)] == '=';
        maximum += !option;
        minimum += depth == 0 && *at != '[' && *at != '.';
        for (; *at && *at != ' '; at++)
            depth += (*at == '[') - (*at == ']');
    }
    return count >= minimum && (count <= maximum || strstr(usage, "..."));
}

bool dispatch_call(Call *call, const StringList *words, int first, Error *error)
{
    call->words = NEW_ARRAY(char *, words->count);
    call->options = NEW_ARRAY(char *, words->count);
    for (int k = first; k < words->count; k++) {
        if (is_option(call->command->usage, words->items[k]))
            call->options[call->option_count++] = words->items[k];
        else
            call->words[call->count++] = words->items[k];
    }
    const bool ok = count_fits(call->command->usage, call->count) ? call->command->run(call, error)
                                                                  : call_misused(call, error);
    free(call->words);
    free(call->options);
    return ok;
}
