/* A place to which a failed allocation jumps, if the program has set no handler. What was being
 * built is then lost, but the process goes on. */
#ifndef LOBATTO_BASE_MEMORY_RESCUE_H
#define LOBATTO_BASE_MEMORY_RESCUE_H

#include <setjmp.h>

/* For this thread; NULL for none. Returns the place that it had before. */
jmp_buf *memory_set_rescue(jmp_buf *place);

#endif
