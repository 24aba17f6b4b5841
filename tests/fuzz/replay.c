/* The fuzzer's targets as ordinary tests: its samples, whole and cut off at every byte, and the
 * inputs with which it once found a fault. */
#include <glob.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "targets.h"
#include "tests/unit/fixture.h"

#ifdef __SANITIZE_ADDRESS__
enum { STRIDE = 29 }; /* the search for leaks makes each allocation slow */
#else
enum { STRIDE = 1 };
#endif

typedef void Trial(const FuzzTarget *target, const char *bytes, size_t size);

/* What the target understood; NULL if it refused. The caller frees it. */
static char *feed(const FuzzTarget *target, const char *bytes, size_t size, Error *error)
{
    char *result = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&result, &length);
    const bool read = fuzz_feed(target, bytes, size, stream, error);
    fclose(stream);
    if (read)
        return result;
    free(result);
    return NULL;
}

/* Takes over the pattern, and returns how many files it names. */
static size_t try_files(const FuzzTarget *target, char *pattern, Trial *trial)
{
    glob_t files = {0};
    glob(pattern, 0, NULL, &files);
    const size_t count = files.gl_pathc;
    for (size_t k = 0; k < count; k++) {
        size_t size = 0;
        char *bytes = fixture_load(files.gl_pathv[k], &size);
        void *place = fuzz_enter(target);
        trial(target, bytes, size);
        fuzz_leave(place);
        free(bytes);
    }
    globfree(&files);
    free(pattern);
    return count;
}

static void try_samples(Trial *trial)
{
    for (const FuzzTarget *target = fuzz_targets; target->name; target++)
        assert_true(try_files(target,
                              string_format("tests/fuzz/samples/%s/%s", target->folder,
                                            target->samples ? target->samples : target->file),
                              trial) > 0);
}

static void must_read(const FuzzTarget *target, const char *bytes, size_t size)
{
    Error error;
    char *result = feed(target, bytes, size, &error);
    ASSERT_OK(result != NULL, &error);
    free(result);
}

static void every_sample_reads(void **state)
{
    (void)state;
    try_samples(must_read);
}

static void check_refusal(const FuzzTarget *target, const Error *error, bool has_lines)
{
    const size_t length = strlen(target->file);
    if (strncmp(error->message, target->file, length) != 0 || error->message[length] != ':' ||
        (has_lines && !text_is_digit(error->message[length + 1])))
        fail_msg("%s: no file or no line in \"%s\"", target->name, error->message);
}

/* A cut that loses nothing may be read. Scripts take longer, and are cut at fewer places. */
static void cut_everywhere(const FuzzTarget *target, const char *bytes, size_t size)
{
    const bool scripted = target->read == read_pre_script || target->read == read_post_script;
    if (target->read == read_arguments)
        return;
    Error error;
    char *whole = feed(target, bytes, size, &error), *last = NULL;
    int others = 0;
    for (size_t cut = 0; cut < size; cut += (scripted ? 7 : 1) * STRIDE) {
        char *result = feed(target, bytes, cut, &error);
        if (!result)
            check_refusal(target, &error, strlen(bytes) == size);
        if (result && strcmp(result, whole) != 0 && (!last || strcmp(result, last) != 0)) {
            if (++others > target->whole_parts && target->whole_parts != ANY_CUT_MAY_READ)
                fail_msg("%s: %zu of %zu bytes pass for a whole file", target->name, cut, size);
            free(last);
            last = result;
        } else {
            free(result);
        }
    }
    free(last);
    free(whole);
}

static void a_cut_sample_is_refused_with_file_and_line(void **state)
{
    (void)state;
    try_samples(cut_everywhere);
}

static void survive(const FuzzTarget *target, const char *bytes, size_t size)
{
    Error error;
    free(feed(target, bytes, size, &error));
}

static void what_the_fuzzer_found_does_no_harm(void **state)
{
    (void)state;
    size_t tried = 0;
    for (const FuzzTarget *target = fuzz_targets; target->name; target++)
        tried += try_files(target, string_format("tests/fuzz/found/%s-*", target->name), survive);
    glob_t all;
    assert_int_equal(glob("tests/fuzz/found/*", 0, NULL, &all), 0);
    assert_int_equal(tried, all.gl_pathc);
    globfree(&all);
}

static void a_fuzzed_script_writes_one_file_only(void **state)
{
    (void)state;
    static const char script[] = "box 0,1 0,1; save first; save ./second; snapshot third.svg";
    const FuzzTarget *target = fuzz_targets;
    while (target->read != read_pre_script)
        target++;
    void *place = fuzz_enter(target);
    const int before = fixture_file_count();
    must_read(target, script, strlen(script));
    assert_true(path_exists("written"));
    assert_int_equal(fixture_file_count(), before + 1);
    fuzz_leave(place);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_sample_reads),
                                       cmocka_unit_test(a_cut_sample_is_refused_with_file_and_line),
                                       cmocka_unit_test(what_the_fuzzer_found_does_no_harm),
                                       cmocka_unit_test(a_fuzzed_script_writes_one_file_only)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
