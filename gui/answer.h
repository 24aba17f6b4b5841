/* What is typed in one field of a form, as a part of a command that cannot reach into the rest. */
#ifndef LOBATTO_GUI_ANSWER_H
#define LOBATTO_GUI_ANSWER_H

#include "base/error.h"

/* Each is the sign that begins such a question; see gui/shell/shell.h. */
typedef enum {
    ANSWER_VALUE = 0,
    ANSWER_TEXT = '"',
    ANSWER_POINT = '@',
    ANSWER_LIST = ',',
    ANSWER_NUMBERS = '+',
    ANSWER_WORDS = '*'
} AnswerKind;

/* A new text, which is empty for a field left empty; or NULL, with an error that names `label`. */
char *answer_as_words(AnswerKind kind, const char *label, const char *typed, Error *error);

/* Whether `at`, within `text`, is a comma between two whole numbers, as in 1,5. */
bool may_be_decimal_comma(const char *text, const char *at);

#endif
