/* Lets the numbers in commands use a program's own constants, besides the variables. */
#ifndef LOBATTO_GUI_MORE_NAMES_H
#define LOBATTO_GUI_MORE_NAMES_H

#include "gui/interpreter.h"

/* The variables and then the program's constants, in a new array that the interpreter frees; or a
 * scope with no array. It is asked only if the variables do not explain an expression. */
typedef FormulaScope MoreNames(void *context, FormulaScope variables);

void interpreter_add_names(Interpreter *interpreter, MoreNames *more, void *context);

#endif
