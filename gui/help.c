#include "gui/help.h"

#include <string.h>

#include "base/memory.h"
#include "gui/call.h"
#include "gui/dispatch.h"
#include "gui/interpreter_parts.h"

enum { HELP_COLUMN = 38 };

static bool holds_each_word(const char *text, const char *query)
{
    char *words = string_copy(query), *rest = NULL;
    bool holds = true;
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        holds = holds && text_find(text, word);
    free(words);
    return holds;
}

/* MATCH_KINDS if it does not. */
static HelpMatch match_of(const char *topic, const Command *command, const char *query)
{
    const size_t length = strlen(query);
    if (length == 0 || (text_starts_with(command->name, query) &&
                        (!command->name[length] || command->name[length] == ' ')))
        return MATCH_NAME;
    if (text_equal(topic, query))
        return MATCH_TOPIC;
    char *all = string_format("%s %s %s %s", command->name, command->usage, command->help, topic);
    const bool holds = holds_each_word(all, query);
    free(all);
    return holds ? MATCH_WORDS : MATCH_KINDS;
}

HelpEntry *help_find(const Interpreter *interpreter, const char *query, int *count)
{
    HelpEntry *entries = NULL;
    *count = 0;
    for (HelpMatch match = MATCH_NAME; match < MATCH_KINDS; match++)
        for (int t = 0; t < interpreter->table_count; t++) {
            const Table *table = &interpreter->tables[t];
            for (const Command *command = table->commands; command->name; command++)
                if (match_of(table->heading, command, query) == match) {
                    entries = memory_grow(entries, (size_t)*count, sizeof(HelpEntry));
                    entries[(*count)++] = (HelpEntry){table->heading, command, match};
                }
        }
    return entries;
}

void help_set_viewer(Interpreter *interpreter, void (*show)(void *context, const char *query),
                     void *context)
{
    interpreter->show_help = show;
    interpreter->help_context = context;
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

bool help_run(const Call *call, Error *error)
{
    const Interpreter *interpreter = call->interpreter;
    char *query = call_rest(call, 0);
    int count = 0;
    HelpEntry *entries = help_find(interpreter, query, &count);
    if (count > 0 && interpreter->show_help)
        interpreter->show_help(interpreter->help_context, query);
    for (int k = 0; !interpreter->show_help && k < count && entries[k].match == entries->match;
         k++) {
        if (!*query && (k == 0 || entries[k].topic != entries[k - 1].topic))
            interpreter_say(interpreter, "%s", entries[k].topic);
        describe(interpreter, entries[k].command);
    }
    free(entries);
    free(query);
    return count > 0 ||
           dispatch_refuse(interpreter, &(StringList){call->count, call->words}, error);
}
