/* Checks of whole structures, for debug builds: `make DEBUG=1` and `make sanitize`.
 *
 * A main structure X has a function x_is_valid, which is asserted where X is made or changed. A
 * failure is a fault of the program, never of its input. Other builds do not evaluate the check. */
#ifndef LOBATTO_BASE_VALIDITY_H
#define LOBATTO_BASE_VALIDITY_H

#ifdef LOBATTO_DEBUG
#include <assert.h>
#define ASSERT_VALID(check) assert(check)
#else
#define ASSERT_VALID(check) ((void)(0 && (check)))
#endif

#endif
