/* The names that a formula may use for numbers: a script's variables, and a run's constants and
 * parameters. The first of a name counts. */
#ifndef LOBATTO_POSTNEK_DATA_CONSTANTS_H
#define LOBATTO_POSTNEK_DATA_CONSTANTS_H

#include "postnek/data/dataset.h"

/* Both results borrow their names, and the caller frees their `constants`. */

/* The variables, then the constants and parameters of the dataset's `session`, with any constants
 * that today's has gained since the run. */
FormulaScope dataset_constants(const Dataset *dataset, FormulaScope variables);

/* A scope of one dump or run, `from`, as it would be for another. */
FormulaScope constants_carry_over(const FormulaScope *scope, const Dataset *from,
                                  const Dataset *to);

/* NULL if the scope has no such name. */
const FormulaConstant *constants_find(const FormulaScope *scope, const char *name);

/* The finite value of an expression of the constants. */
bool constants_evaluate(const FormulaScope *scope, const char *text, double *value, Error *error);

/* The text, with the value of each constant that it may use. The caller frees it. */
char *constants_key(const FormulaScope *scope, const char *text);

#endif
