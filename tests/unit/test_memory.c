/* Blocks come back cleared, whatever they held before. */
#include <malloc.h>
#include <string.h>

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reused_blocks_are_zero_and_spare_their_neighbours)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
