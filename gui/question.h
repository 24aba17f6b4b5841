/* The questions in a menu's command, as gui/shell/shell.h describes them, and the command that
 * their answers make. */
#ifndef LOBATTO_GUI_QUESTION_H
#define LOBATTO_GUI_QUESTION_H

#include <stddef.h>

#include "gui/answer.h"

/* In the order of their letters in FORM_NOTE: g, h, e, u, c, f, s. */
typedef enum {
    NOTE_GROUP,
    NOTE_HINT,
    NOTE_EXAMPLE,
    NOTE_UNIT,
    NOTE_CURRENT,
    NOTE_FROM,
    NOTE_SUGGEST,
    NOTE_KINDS
} NoteKind;

typedef struct {
    size_t start, end; /* of its <...> in the command */
    AnswerKind kind;
    char *label;
    char *rest;              /* the default, or the choices */
    bool is_choice;          /* `rest` followed a colon */
    char *notes[NOTE_KINDS]; /* each may be NULL */
} Question;

typedef struct {
    char *command; /* without its notes */
    char *about;   /* or NULL */
    int count;
    Question *questions; /* [count] */
} Questions;

Questions *questions_create(const char *command);
void questions_destroy(Questions *questions);

/* `entries` is [count]: what is typed or chosen. NULL if one does not fit its question. */
char *questions_answer(const Questions *questions, char *const *entries, Error *error);

#endif
