/* Blocks come back cleared, whatever they held before, and may lie in huge pages. */
#define _DEFAULT_SOURCE /* NOLINT: asks for sbrk */
#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "fixture.h"

static void reused_blocks_are_zero_and_spare_their_neighbours(void **state)
{
    (void)state;
    mallopt(M_MMAP_MAX, 0); /* so that what is freed is used again */
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    for (size_t bytes = 40000001; bytes > 1000; bytes = bytes / 3 * 2) {
        char *dirty = memset(NEW_ARRAY(char, bytes), 1, bytes);
        char *after = memset(NEW_ARRAY(char, bytes), 2, bytes);
        assert_null(memchr(dirty, 0, bytes));
        free(dirty);
        char *block = NEW_ARRAY(char, bytes - 200);
        assert_null(memchr(block, 1, bytes - 200));
        assert_null(memchr(block, 2, bytes - 200));
        assert_null(memchr(after, 0, bytes));
        free(block);
        free(after);
    }
}

static bool is_advised_huge(const void *address)
{
    FILE *areas = fopen("/proc/self/smaps", "r");
    char line[1024];
    bool inside = false, advised = false;
    while (areas && fgets(line, sizeof line, areas)) {
        char *rest = NULL;
        const uintptr_t start = strtoul(line, &rest, 16);
        if (*rest == '-')
            inside =
                start <= (uintptr_t)address && (uintptr_t)address < strtoul(rest + 1, NULL, 16);
        advised |= inside && strstr(line, "VmFlags:") && strstr(line, " hg");
    }
    if (areas)
        (void)fclose(areas);
    return advised;
}

static void the_heap_is_advised_before_malloc_touches_it(void **state)
{
    (void)state;
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TOP_PAD, 64 << 20);
    char *field = NEW_ARRAY(char, 3 << 20), *next = malloc(8 << 20);
    const bool applies = (uintptr_t)next < (uintptr_t)sbrk(0) && is_advised_huge(field);
    const bool ahead = is_advised_huge(next + (7 << 20));
    free(next);
    free(field);
    if (!applies)
        skip(); /* another allocator, or a kernel without huge pages */
    assert_true(ahead);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_heap_is_advised_before_malloc_touches_it),
        cmocka_unit_test(reused_blocks_are_zero_and_spare_their_neighbours)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
