/* Splitting command text into statements, and a statement into words. */
#ifndef LOBATTO_GUI_WORDS_H
#define LOBATTO_GUI_WORDS_H

#include "base/string_list.h"
#include "gui/interpreter.h"

typedef struct {
    char *text;
    long line;
} ScriptStatement;

typedef struct {
    const char *file; /* borrowed, or NULL */
    int count;
    ScriptStatement *statements; /* [count] */
    bool is_ours;                /* it opens with SCRIPT_OPENING */
} Script;

/* Adds the statements of `text`, without comments. */
void script_add(Script *script, const char *text, long line);
void script_clear(Script *script);

/* Removes quotes and replaces each {EXPRESSION}. Clear the words whether or not it succeeds. */
bool words_split(StringList *words, const Interpreter *interpreter, const char *text, Error *error);

/* `text` as one word of a command, quoted if it needs to be. The caller frees it. */
char *command_quote(const char *text);

#endif
