/* The functions of a formula that reach over the mesh, over time, or to another run. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_FUNCTIONS_H
#define LOBATTO_POSTNEK_QUANTITIES_FUNCTIONS_H

#include "postnek/quantities/source.h"

typedef struct {
    const char *name, *usage, *help;
    int fewest, most;    /* arguments */
    SourceMaker *create; /* NULL for diff, which is defined by the others */
} FieldFunction;

/* Ends with a NULL name. */
const FieldFunction *function_all(void);

bool function_exists(const char *name);

/* `argument` is the text between the parentheses. */
bool function_create(const char *name, const char *argument, Dataset *dataset,
                     const FormulaScope *constants, QuantityMaker *make, Source *source,
                     Error *error);

/* The formula of diff(argument). The caller frees it. */
char *function_define_difference(const char *argument, int dim);

/* The length of the first argument, up to a comma or a closing parenthesis. */
size_t function_argument_length(const char *text);

#endif
