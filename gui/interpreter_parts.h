/* What the parts of the interpreter share. Not for use elsewhere. */
#ifndef LOBATTO_GUI_INTERPRETER_PARTS_H
#define LOBATTO_GUI_INTERPRETER_PARTS_H

#include "gui/more_names.h"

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
    int own_files;              /* those that Lobatto wrote */
    void (*show_help)(void *context, const char *query); /* or NULL */
    void *help_context;
    MoreNames *more_names; /* or NULL */
    void *names_context;
};

#endif
