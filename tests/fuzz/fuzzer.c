/* The entry points for libFuzzer. LOBATTO_FUZZ names the target; without it, this lists each with
 * the patterns of its seeds. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "targets.h"

int LLVMFuzzerInitialize(const int *count, char *const *const *arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const FuzzTarget *target;
static FILE *sink;
static void *volatile place; /* stays reachable, so that it is no leak */

int LLVMFuzzerInitialize(const int *count, char *const *const *arguments)
{
    (void)count, (void)arguments;
    const char *name = getenv("LOBATTO_FUZZ");
    for (target = fuzz_targets; target->name; target++)
        if (!name)
            printf("%s tests/fuzz/samples/%s/%s tests/fuzz/found/%s-* %s\n", target->name,
                   target->folder, target->samples ? target->samples : target->file, target->name,
                   target->examples ? target->examples : "");
        else if (strcmp(name, target->name) == 0)
            break;
    if (!target->name)
        exit(name ? STATUS_BAD_INPUT : STATUS_OK);
    sink = fopen("/dev/null", "w");
    place = fuzz_enter(target);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Error error;
    fuzz_feed(target, bytes, size, sink, &error);
    return 0;
}
