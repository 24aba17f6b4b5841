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

/* A sample, and what is understood of its beginnings. */
typedef struct {
    const FuzzTarget *target;
    const char *bytes;
    size_t size;
    char *whole, *last_part;
    int parts;
} Sample;

typedef enum { REFUSED, SAME, NOTED, AT_LINE, IN_WORDS, AT_PART, OUTCOMES } Outcome;

/* Takes a note that names the file and a line out of the result, and says whether there was one. */
static bool take_note(const FuzzTarget *target, char *result)
{
    char *start = string_format("Note: %s:", target->file), *note = strstr(result, start);
    const bool found = note && text_is_digit(note[strlen(start)]);
    if (found)
        memmove(note, strchr(note, '\n') + 1, strlen(strchr(note, '\n')));
    free(start);
    return found;
}

static bool reads_as(const Sample *sample, size_t cut, const char *expected)
{
    Error error;
    char *result = feed(sample->target, sample->bytes, cut, &error);
    const bool same = result && strcmp(result, expected) == 0;
    free(result);
    return same;
}

static bool reads_as_whole_lines(const Sample *sample, size_t cut, const char *result)
{
    size_t start = cut;
    while (start > 0 && sample->bytes[start - 1] != '\n')
        start--;
    return start == cut || reads_as(sample, start, result) ||
           reads_as(sample, cut + strcspn(sample->bytes + cut, "\n") + 1, result);
}

static Outcome judge(Sample *sample, size_t cut, char *result)
{
    const FuzzTarget *target = sample->target;
    if (take_note(target, result) && target->cuts & CUT_NOTED)
        return strcmp(result, sample->whole) == 0 ? SAME : NOTED;
    if (strcmp(result, sample->whole) == 0)
        return SAME;
    if (target->cuts & CUT_AT_LINE && reads_as_whole_lines(sample, cut, result))
        return AT_LINE;
    if (target->cuts & CUT_IN_WORDS)
        return IN_WORDS;
    if (!sample->last_part || strcmp(result, sample->last_part) != 0) {
        if (++sample->parts > target->whole_parts)
            fail_msg("%s: %zu of %zu bytes pass for a whole file", target->name, cut, sample->size);
        free(sample->last_part);
        sample->last_part = string_copy(result);
    }
    return AT_PART;
}

static void cut_everywhere(const FuzzTarget *target, const char *bytes, size_t size)
{
    if (target->cuts == NEVER_CUT)
        return;
    Error error;
    Sample sample = {target, bytes, size, .whole = feed(target, bytes, size, &error)};
    ASSERT_OK(sample.whole != NULL, &error);
    int counts[OUTCOMES] = {0};
    for (size_t cut = 0; sample.whole && cut < size; cut += STRIDE) {
        char *result = feed(target, bytes, cut, &error);
        if (!result)
            check_refusal(target, &error, strlen(bytes) == size);
        counts[result ? judge(&sample, cut, result) : REFUSED]++;
        free(result);
    }
    print_message("%-12s %5d refused %4d same %4d noted %4d at a line %4d in words %2d at a part\n",
                  target->name, counts[REFUSED], counts[SAME], counts[NOTED], counts[AT_LINE],
                  counts[IN_WORDS], counts[AT_PART]);
    free(sample.last_part);
    free(sample.whole);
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
