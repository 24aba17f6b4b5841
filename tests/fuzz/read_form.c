/* The target in the windows' forms: a menu's command with its questions, and what is typed. */
#include "base/memory.h"
#include "base/text.h"
#include "gui/question.h"
#include "targets.h"

/* The first line is the command, with ~ and ^ round each note. The others are its entries. */
bool read_form(const char *path, FILE *result, Error *error)
{
    Text *text = text_read(path, error);
    if (!text)
        return false;
    char *asking = string_copy(text->line_count > 0 ? text->lines[0] : "");
    for (char *at = asking; *at; at++)
        if (*at == '~' || *at == '^')
            *at = *at == '~' ? '\001' : '\002';
    Questions *questions = questions_create(asking);
    char **entries = NEW_ARRAY(char *, questions->count);
    for (int k = 0; k < questions->count; k++)
        entries[k] = k + 1 < text->line_count ? text->lines[k + 1] : questions->questions[k].rest;
    char *command = questions_answer(questions, entries, error);
    const bool answered = command != NULL;
    if (answered)
        fprintf(result, "%s\n", command);
    free(command);
    free((void *)entries);
    questions_destroy(questions);
    free(asking);
    text_destroy(text);
    return answered;
}
