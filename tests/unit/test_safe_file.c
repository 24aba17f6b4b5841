/* Atomic replacement, and file names. */
#include "fixture.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"

static void assert_is(char *text, const char *expected)
{
    assert_string_equal(text, expected);
    free(text);
}

static void assert_holds(const char *path, const char *expected)
{
    size_t size = 0;
    assert_is(fixture_load(path, &size), expected);
}

static SafeFile *begin(const char *path, const char *text)
{
    Error error;
    SafeFile *file = safe_file_create(path, &error);
    ASSERT_OK(file, &error);
    fputs(text, safe_file_stream(file));
    return file;
}

static void the_target_changes_only_on_commit(void **state)
{
    (void)state;
    Error error;
    fixture_save("a", "old", 3);
    SafeFile *kept = begin("a", "new");
    safe_file_discard(begin("a", "dropped"));
    fflush(safe_file_stream(kept));
    assert_holds(safe_file_temporary(kept), "new");
    assert_holds("a", "old");
    ASSERT_OK(safe_file_commit(kept, &error), &error);
    assert_holds("a", "new");
    assert_int_equal(fixture_file_count(), 1);
}

static void links_and_permissions_survive(void **state)
{
    (void)state;
    Error error;
    fixture_save("a", "old", 3);
    assert_int_equal(chmod("a", 0640) || symlink("a", "link"), 0);
    ASSERT_OK(safe_file_commit(begin("link", "new"), &error), &error);
    assert_holds("a", "new");
    struct stat status;
    assert_int_equal(stat("a", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static void a_failed_write_leaves_the_old_file(void **state)
{
    (void)state;
    fixture_save("a", "old", 3);
    for (int length = 200; length < 1000000; length *= 64) { /* within the buffer, and beyond */
        Error error;
        SafeFile *file = begin("a", "");
        fixture_limit_file_size(100);
        fprintf(safe_file_stream(file), "%*s", length, "");
        const bool ok = safe_file_commit(file, &error);
        fixture_limit_file_size(0);
        assert_false(ok);
        assert_int_equal(error.status, STATUS_FAILED);
        ASSERT_SAYS(&error, "a: cannot be written (File too large); raise the limit");
        assert_holds("a", "old");
        assert_int_equal(fixture_file_count(), 1);
    }
}

static void impossible_targets_are_reported(void **state)
{
    (void)state;
    Error error;
    assert_null(safe_file_create("missing/a", &error));
    ASSERT_SAYS(&error, "check that the folder exists");
    assert_int_equal(mkdir("folder", 0555), 0);
    assert_null(safe_file_create("folder", &error));
    ASSERT_SAYS(&error, "out of the way");
    assert_true(path_exists("folder") && !path_is_file("folder") && !path_exists("missing"));
    if (geteuid() != 0) { /* root may write anywhere */
        assert_null(safe_file_create("folder/a", &error));
        ASSERT_SAYS(&error, "make the folder writable");
    }
}

static void names_come_apart_and_together(void **state)
{
    (void)state;
    assert_string_equal(path_name("runs/a.rea"), "a.rea");
    assert_string_equal(path_extension("runs/a.b.rea"), ".rea");
    assert_string_equal(path_extension("v1.2/.hidden"), "");
    assert_is(path_without_extension("v1.2/a.rea"), "v1.2/a");
    assert_is(path_without_extension("../a"), "../a");
    assert_is(path_folder("runs//a.rea"), "runs");
    assert_is(path_folder("a.rea"), ".");
    assert_is(path_folder("/a.rea"), "/");
    assert_is(path_beside("runs/a.rea", "b.fld"), "runs/b.fld");
    assert_is(path_beside("a.rea", "b.fld"), "b.fld");
    assert_is(path_beside("runs/a.rea", "/b.fld"), "/b.fld");
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST_IN_FOLDER(the_target_changes_only_on_commit),
                                       TEST_IN_FOLDER(links_and_permissions_survive),
                                       TEST_IN_FOLDER(a_failed_write_leaves_the_old_file),
                                       TEST_IN_FOLDER(impossible_targets_are_reported),
                                       cmocka_unit_test(names_come_apart_and_together)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
