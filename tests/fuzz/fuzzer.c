/* The entry points for libFuzzer. LOBATTO_FUZZ names the target; without it, this lists each with
 * the patterns of its seeds. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "targets.h"

int LLVMFuzzerInitialize(const int *count, char *const *const *arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);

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

static bool is_in_number(uint8_t byte)
{
    return text_is_digit((char)byte) || byte == '.';
}

/* Changes of single bytes seldom make an extreme number, so every other change is just that. */
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed)
{
    static const char *const extremes[] = {
        "0",    "1",      "2",   "-1",    "17",     "51",         "65",          "1001",
        "1E-9", "1E-320", "1E9", "1E300", "-1E308", "2147483646", "-2147483646", "4294967297"};
    const char *number = extremes[seed / 2 % COUNT_OF(extremes)];
    size_t start = size > 0 ? seed / 2 / COUNT_OF(extremes) % size : 0;
    while (start < size && !text_is_digit((char)bytes[start]))
        start++;
    const size_t length = strlen(number);
    if (seed % 2 || start == size || size + length > room)
        return LLVMFuzzerMutate(bytes, size, room);
    size_t end = start;
    while (start > 0 && is_in_number(bytes[start - 1]))
        start--;
    while (end < size && is_in_number(bytes[end]))
        end++;
    memmove(bytes + start + length, bytes + end, size - end);
    for (size_t k = 0; k < length; k++)
        bytes[start + k] = (uint8_t)number[k];
    return size - (end - start) + length;
}
