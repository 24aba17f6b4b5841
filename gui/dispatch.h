/* Finding the command that some words name, and calling or describing it. */
#ifndef LOBATTO_GUI_DISPATCH_H
#define LOBATTO_GUI_DISPATCH_H

#include "base/string_list.h"
#include "gui/interpreter.h"

/* Sets the call's command and context. Returns the number of words in the name, or 0. */
int dispatch_find(Call *call, const StringList *words, Error *error);

/* Runs the command with the words from `first` on. */
bool dispatch_call(Call *call, const StringList *words, int first, Error *error);
/* Says that the words name no command, and what they may have meant. Returns false. */
bool dispatch_refuse(const Interpreter *interpreter, const StringList *words, Error *error);

#endif
