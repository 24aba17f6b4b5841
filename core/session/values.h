/* A session's statements: compiling them with the constants and variables that they see, and
 * printing them. */
#ifndef LOBATTO_SESSION_VALUES_H
#define LOBATTO_SESSION_VALUES_H

#include "session/session.h"

/* Compiles a value that may use only `variables`, and the first `constant_count` constants. */
Formula *session_compile(const Session *session, const Value *value, VariableSet variables,
                         int constant_count, Error *error);

/* The same for a formula from outside the session, which may also use names[count]. */
Formula *session_compile_request(const Session *session, const char *text, VariableSet variables,
                                 int count, const FormulaName *names, Error *error);

/* The same for a value that must be a number. */
bool session_evaluate(const Session *session, const Value *value, int constant_count,
                      double *number, Error *error);

/* An index, or -1. */
int session_find_constant(const Session *session, const char *name);

/* Where a switch or a parameter got its value. */
long session_key_line(const Session *session, const char *key);

/* The variables that have values in the session's conditions; `inside` adds those of sources. */
VariableSet session_variables(const Session *session, bool inside);

/* One line that assigns the value, be it a statement, a bare expression or a number, to `name`. */
void value_print(FILE *stream, const char *indent, const char *name, const Value *value);

#endif
