/* The user's own files that a file of C or Fortran may include, at any depth. */
#ifndef LOBATTO_USER_INCLUDES_H
#define LOBATTO_USER_INCLUDES_H

#include "base/string_list.h"
#include "base/text.h"

/* Every place where the compiler may look for one, whether or not a file is there: beside the file
 * that includes it, in `home`, and along CPATH and C_INCLUDE_PATH. It errs towards too many. */
StringList includes_find(const Text *source, const char *home);

#endif
