#include "gui/question.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/append.h"
#include "gui/words.h"

static const char NOTE_LETTERS[] = "gheucfs";

static void replace(char **text, char *other)
{
    free(*text);
    *text = other;
}

/* Returns what follows the note at `at`. A group's heading waits in `group` for its question. */
static const char *take_note(Questions *all, const char *at, char **group)
{
    const size_t length = strcspn(at, "\002");
    const char *letter = length > 1 ? strchr(NOTE_LETTERS, at[1]) : NULL;
    char **place = NULL;
    if (at[1] == 'a' || at[1] == 'g')
        place = at[1] == 'a' ? &all->about : group;
    else if (letter && all->count > 0)
        place = &all->questions[all->count - 1].notes[letter - NOTE_LETTERS];
    if (place && (length > 2 || at[1] == 'c'))
        replace(place, string_format("%.*s", (int)length - 2, at + 2));
    return at + length + (at[length] != '\0');
}

/* The length of the question that begins at `at`, or 0. */
static size_t question_length(const char *at)
{
    if (*at != '<' || !at[1] || !(text_is_letter(at[1]) || strchr("\"@,+*", at[1])))
        return 0;
    const size_t length = strcspn(at, ">\001");
    return at[length] == '>' ? length + 1 : 0;
}

static Question *take_question(Questions *all, const char *at, size_t length, size_t start)
{
    const AnswerKind kind = text_is_letter(at[1]) ? ANSWER_VALUE : (AnswerKind)at[1];
    const size_t sign = kind != ANSWER_VALUE;
    char *label = text_trimmed_copy(at + 1 + sign, length - 2 - sign);
    char *rest = label + strcspn(label, "=:");
    all->questions = memory_grow(all->questions, (size_t)all->count, sizeof(Question));
    Question *question = &all->questions[all->count++];
    *question = (Question){.start = start,
                           .end = start + length,
                           .kind = kind,
                           .label = label,
                           .rest = string_copy(*rest ? rest + 1 : rest),
                           .is_choice = *rest == ':'};
    *rest = '\0';
    return question;
}

Questions *questions_create(const char *command)
{
    Questions *all = NEW(Questions);
    all->command = NEW_ARRAY(char, strlen(command) + 1);
    char *group = NULL, quote = 0;
    size_t copied = 0;
    for (const char *at = command; *at;) {
        if (*at == '\001') {
            at = take_note(all, at, &group);
            continue;
        }
        /* Between single quotes stands a user's text, such as the name of a boundary. */
        size_t length = quote == '\'' ? 0 : question_length(at);
        if (length > 0) {
            take_question(all, at, length, copied)->notes[NOTE_GROUP] = group;
            group = NULL;
        } else if (*at == quote) {
            quote = 0;
        } else if (!quote && (*at == '\'' || *at == '"')) {
            quote = *at;
        }
        length += length == 0;
        memcpy(all->command + copied, at, length);
        copied += length;
        at += length;
    }
    free(group);
    return all;
}

void questions_destroy(Questions *questions)
{
    if (!questions)
        return;
    for (int k = 0; k < questions->count; k++) {
        Question *question = &questions->questions[k];
        for (int note = 0; note < NOTE_KINDS; note++)
            free(question->notes[note]);
        free(question->label);
        free(question->rest);
    }
    free(questions->questions);
    free(questions->about);
    free(questions->command);
    free(questions);
}

static char *answer_to(const Question *question, const char *entry, Error *error)
{
    if (question->notes[NOTE_FROM] && !*entry) {
        error_input(error, NULL, 0, "%s: there is none to choose from", question->label);
        return NULL;
    }
    if (question->notes[NOTE_FROM])
        return command_quote(entry);
    if (question->is_choice && question->kind != ANSWER_TEXT)
        return string_copy(entry);
    return answer_as_words(question->kind, question->label, entry, error);
}

char *questions_answer(const Questions *questions, char *const *entries, Error *error)
{
    char *command = string_copy("");
    const Question *gap = NULL; /* a word that is left out would give its place to the next */
    size_t copied = 0;
    for (int k = 0; k < questions->count; k++) {
        const Question *each = &questions->questions[k];
        char *answer = answer_to(each, entries[k], error);
        const bool by_place = each->start > 0 && questions->command[each->start - 1] == ' ';
        const bool misplaced = answer && gap && by_place && *answer;
        if (misplaced)
            error_input(error, NULL, 0, "%s: this is empty, but a later value is given; fill it in",
                        gap->label);
        if (!answer || misplaced) {
            free(answer);
            free(command);
            return NULL;
        }
        string_append(&command, "%.*s%s", (int)(each->start - copied), questions->command + copied,
                      answer);
        gap = by_place && !*answer ? each : gap;
        copied = each->end;
        free(answer);
    }
    string_append(&command, "%s", questions->command + copied);
    return command;
}
