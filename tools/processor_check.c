/* Linked into every command. Before main, it refuses a processor that lacks instructions which the
 * compiler was allowed to use, where the command would otherwise crash at the first of them. */
#include <stdio.h>
#include <unistd.h>

#include "api/lobatto.h"

#ifdef __x86_64__

__attribute__((constructor(101), target("arch=x86-64"))) static void check_processor(void)
{
    const char *fault = lobatto_processor_fault();
    if (!fault)
        return;
    fputs(fault, stderr);
    fputs("\n", stderr);
    _exit(LOBATTO_FAILED);
}

#endif
