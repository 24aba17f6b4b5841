/* A user's global in C may have a name that a standard header declares: y0, gamma, index, time. */
#ifndef LOBATTO_USER_CLASHES_H
#define LOBATTO_USER_CLASHES_H

#include "base/string_list.h"

/* Adds to `names` those that the compiler complains of in that way. If any is new, returns a text
 * to go before the user's, which takes in those headers without the names; else NULL. */
char *clashes_prelude(const char *complaint, StringList *names);

#endif
