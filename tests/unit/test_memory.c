/* Blocks come back cleared, and a failure goes to the program's handler. */
#include <string.h>

#include "base/memory.h"
#include "fixture.h"

static void reused_blocks_are_zero(void **state)
{
    (void)state;
    for (size_t bytes = 4000001; bytes > 1000; bytes = bytes / 3 * 2) {
        char *dirty = memset(NEW_ARRAY(char, bytes), 1, bytes);
        assert_null(memchr(dirty, 0, bytes));
        free(dirty);
        char *block = NEW_ARRAY(char, bytes - 200);
        assert_null(memchr(block, 1, bytes - 200));
        free(block);
    }
}

static jmp_buf way_out;
static int calls;

static void give_up_the_second_time(double bytes)
{
    ASSERT_NEAR(bytes, 0x1p70, 0);
    if (++calls == 2)
        longjmp(way_out, 1);
}

static void the_handler_is_called_until_it_leaves(void **state)
{
    (void)state;
    memory_set_handler(give_up_the_second_time);
    if (setjmp(way_out) == 0)
        free(memory_zeroed((size_t)1 << 40, (size_t)1 << 30));
    memory_set_handler(NULL);
    assert_int_equal(calls, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(reused_blocks_are_zero),
                                       cmocka_unit_test(the_handler_is_called_until_it_leaves)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
