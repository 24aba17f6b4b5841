/* The command language of pre and post (docs/reference/commands.md). Every action is a line of text
 * that names an entry of a table; the window, scripts and -e all come through here.
 *
 *   let n = 4                    # a variable; numbers may be any expression of variables
 *   for i 1 n; save f{i:03}.png; end       # {EXPRESSION[:WIDTH]} puts a value into a word
 *
 * This is the interpreter's state: its tables, variables and output. script.h runs commands in it.
 */
#ifndef LOBATTO_GUI_INTERPRETER_H
#define LOBATTO_GUI_INTERPRETER_H

#include "base/text.h"
#include "formula/formula.h"

typedef struct Interpreter Interpreter;
typedef struct Command Command;

/* One use of a command. The words have lost their quotes, and the command's name and options. */
typedef struct {
    Interpreter *interpreter;
    const Command *command;
    void *context; /* as given with the command's table */
    int count;
    char **words; /* [count] */
    int option_count;
    char **options;   /* [option_count], each KEY=VALUE */
    const char *file; /* the script that holds it, or NULL */
    long line;
} Call;

struct Command {
    const char *name; /* one or more words in lower case; the longest name that fits is taken */
    /* Shown by help, and checked: "X Y [Z] [size=S]" takes two or three words and the option
     * size; "..." after a word allows any number more. */
    const char *usage;
    const char *help;
    bool (*run)(const Call *call, Error *error);
    int tag; /* the program's own: which of several like commands, or whether it edits */
};

/* What a command is about to lose, and what the user has said to that. */
typedef enum { LOSS_OF_FILE, LOSS_OF_EDITS } Loss;
typedef enum { CONSENT_AWAITED, CONSENT_GIVEN, CONSENT_UNASKED } Consent;

typedef struct {
    void *context;
    /* Receives each line of output. If NULL, it goes to standard output. */
    void (*say)(void *context, const char *line);
    /* Receives each command that succeeded, as written. Loops, branches and included scripts come
     * unrolled, with a `let` for each turn, so the lines make a script with the same effect.
     * `command` is NULL for a `let`. May be NULL. */
    void (*journal)(void *context, const Command *command, const char *line);
    /* Answers interpreter_consent(). May be NULL. */
    Consent (*consent)(void *context, Loss loss, const char *question);
} InterpreterHooks;

/* With no commands yet. */
Interpreter *interpreter_create(void);
void interpreter_destroy(Interpreter *interpreter);

/* The hooks in force, to read or change. */
InterpreterHooks *interpreter_hooks(Interpreter *interpreter);

/* Adds a table, which is borrowed and ends with a NULL name. `heading` groups it in help. */
void interpreter_add(Interpreter *interpreter, const char *heading, const Command *commands,
                     void *context);

void interpreter_say(const Interpreter *interpreter, const char *format, ...) PRINTF_LIKE(2, 3);

/* A note that is no part of a command's output. With no `say` it goes to standard error. An empty
 * one is dropped. */
void interpreter_remark(const Interpreter *interpreter, const char *note);

/* A command calls this before it changes anything, and fails at once on CONSENT_AWAITED: the window
 * then asks, and runs it again if the user agrees. Scripts and typed commands are never asked. */
Consent interpreter_consent(const Interpreter *interpreter, Loss loss, const char *question,
                            Error *error);

/* The same for a file that is about to be written, if it exists. False if the command must fail. */
bool interpreter_may_replace(const Interpreter *interpreter, const char *path, Error *error);

void interpreter_set(Interpreter *interpreter, const char *name, double value);

/* The variables as the constants of a scope, valid until the next one is set. */
FormulaScope interpreter_scope(const Interpreter *interpreter);

/* The finite value of an expression of the variables. */
bool interpreter_evaluate(const Interpreter *interpreter, const char *text, double *value,
                          Error *error);

#endif
