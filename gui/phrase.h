/* Strings that grow at their end, for building commands and labels. One may start as NULL. */
#ifndef LOBATTO_GUI_PHRASE_H
#define LOBATTO_GUI_PHRASE_H

#include "base/error.h"

void phrase_add(char **phrase, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds a blank, and then `word` as one word of a command. */
void phrase_add_word(char **phrase, const char *word);

#endif
