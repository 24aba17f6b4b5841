/* What the parts of the interpreter share. Not for use elsewhere. */
#ifndef LOBATTO_GUI_INTERPRETER_PARTS_H
#define LOBATTO_GUI_INTERPRETER_PARTS_H

#include "gui/words.h"

typedef struct {
    const char *heading;
    const Command *commands;
    void *context;
} Table;

struct Interpreter {
    InterpreterHooks hooks;
    int table_count, variable_count;
    Table *tables;              /* [table_count]; the first is the built-in one */
    FormulaConstant *variables; /* [variable_count], owning their names */
    int depth;                  /* of blocks and scripts */
    int open_files;             /* the scripts among those */
};

/* interpreter.c */

bool check_variable_name(const char *name, Error *error);

/* dispatch.c */

/* Sets the call's command and context. Returns the number of words in the name, or 0. */
int dispatch_find(Call *call, const StringList *words, Error *error);

/* Runs the command with the words from `first` on. */
bool dispatch_call(Call *call, const StringList *words, int first, Error *error);
bool dispatch_help(const Call *call, Error *error);

/* script.c */

extern const Command script_commands[];

#endif
