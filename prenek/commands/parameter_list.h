/* The parameters that matter to a session, by group, as the window and `parameters grouped` list
 * them. */
#ifndef LOBATTO_PRENEK_COMMANDS_PARAMETER_LIST_H
#define LOBATTO_PRENEK_COMMANDS_PARAMETER_LIST_H

#include "session/record.h"

typedef struct {
    char heading[48]; /* of its group */
    char name[FORMULA_NAME_SIZE];
    char *value; /* in full, as it would be typed */
    ParameterInfo info;
    bool is_constant; /* one that the user has named; its value may be an expression */
} ListedParameter;

typedef struct {
    int count;
    ListedParameter *items; /* [count], group by group */
} ParameterList;

ParameterList parameter_list(const Session *session);
void parameter_list_clear(ParameterList *list);

/* NULL if it is not listed. */
const ListedParameter *parameter_list_find(const ParameterList *list, const char *name);

/* One of the parameters and options that matter, in the order of the file; NULL beyond the last. */
const ParameterInfo *offered_parameter(const Session *session, int row);

/* "mass / volume: kg/m³"; empty for a pure number. */
Phrase parameter_dimension(const ParameterInfo *info);

#endif
