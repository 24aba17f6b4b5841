/* Strings that grow at their end, for building commands and labels. One may start as NULL. */
#ifndef LOBATTO_GUI_APPEND_H
#define LOBATTO_GUI_APPEND_H

#include "base/error.h"

void string_append(char **string, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds a blank, and then `word` as one word of a command. */
void string_append_word(char **string, const char *word);

#endif
