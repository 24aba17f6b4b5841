/* Decoding text files, and Fortran's numbers. */
#include "fixture.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "box_mesh.h"

#define BYTES(literal)                                                                             \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }

static void every_encoding_gives_the_same_lines(void **state)
{
    (void)state;
    static const struct {
        const char *bytes;
        size_t size;
    } files[] = {
        BYTES("1 \xC2\xB5\n\n-2\n"),
        BYTES("1 \xB5\r\n\r\n-2\r\n\x1A"),
        BYTES("\xEF\xBB\xBF"
              "1\xC2\xA0\xC2\xB5 \t\r\r\xE2\x88\x92"
              "2"),
        BYTES("\xFF\xFE\x31\0 \0\xB5\0\r\0\n\0\n\0-\0\x32\0"),
        BYTES("\xFE\xFF\0\x31\0 \0\xB5\0\n\0\n\0-\0\x32"),
        BYTES("\x31\0 \0\xB5\0\n\0\n\0-\0\x32\0"),
        BYTES("\0\x31\0 \0\xB5\0\n\0\n\0-\0\x32"),
        BYTES("\xFF\xFE\0\0\x31\0\0\0 \0\0\0\xB5\0\0\0\n\0\0\0\n\0\0\0-\0\0\0\x32\0\0\0"),
    };
    for (int k = 0; k < COUNT_OF(files); k++) {
        Error error;
        fixture_save("file", files[k].bytes, files[k].size);
        Text *text = text_read("file", &error);
        ASSERT_OK(text, &error);
        assert_int_equal(text->line_count, 3);
        assert_string_equal(text->lines[0], "1 \xC2\xB5");
        assert_string_equal(text->lines[1], "");
        assert_string_equal(text->lines[2], "-2");
        text_destroy(text);
    }
}

static void what_is_no_text_is_refused(void **state)
{
    (void)state;
    Error error;
    fixture_save("file", "one\ntwo\0three", 13);
    assert_null(text_read("file", &error));
    ASSERT_SAYS(&error, "file:2: holds binary data");
    assert_null(text_read("absent", &error));
    ASSERT_SAYS(&error, "absent: cannot be read");
    assert_null(text_read(".", &error));
    assert_int_equal(error.status, STATUS_BAD_INPUT);
}

static void free_values_follow_fortran(void **state)
{
    (void)state;
    FreeValues values = {.at = " 1.5D2,\t.5 , 2*-3. +4e-1 0.15-101 7 2*F,.true. IFFLOW"};
    const double expected[] = {150, 0.5, -3, -3, 0.4, 0.15e-101};
    double number = 0;
    for (int k = 0; k < COUNT_OF(expected); k++) {
        assert_true(free_number(&values, &number));
        assert_true(number == expected[k]);
    }
    int whole = 0;
    assert_true(free_integer(&values, &whole));
    assert_int_equal(whole, 7);
    assert_false(free_number(&values, &number));
    bool logical = false;
    for (int k = 0; k < 3; k++) {
        assert_true(free_logical(&values, &logical));
        assert_int_equal(logical, k == 2);
    }
    assert_false(free_logical(&values, &logical));

    static const char *const faulty[] = {"", ".", "-", "1.2.3", "1e", "1x", "NaN", "Inf", "1e999"};
    for (int k = 0; k < COUNT_OF(faulty); k++)
        assert_false(free_number(&(FreeValues){.at = faulty[k]}, &number));
    assert_false(free_integer(&(FreeValues){.at = "2.5"}, &whole));
    assert_false(free_integer(&(FreeValues){.at = "1e12"}, &whole));
}

static void columns_and_fractions(void **state)
{
    (void)state;
    const char *line = "-1.5-2.5    1 2";
    double number = 9;
    assert_true(text_fixed_number(line, strlen(line), 4, 4, &number) && number == -2.5);
    assert_true(text_fixed_number(line, strlen(line), 8, 4, &number) && number == 0);
    assert_true(text_fixed_number(line, strlen(line), 40, 4, &number) && number == 0);
    assert_false(text_fixed_number(line, strlen(line), 12, 4, &number));
    assert_string_equal(text_scan_fraction("1 / 40. VISCOS", &number), " VISCOS");
    assert_true(number == 0.025);
    assert_null(text_scan_fraction("1/0", &number));
}

static void numbers_read_as_the_c_library_does_and_write_exactly(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 20000; trial++) {
        const int range = trial % 2 ? 30 : 300;
        const double value =
            (box_random(&seed) - 0.5) * pow(10, range * (2 * box_random(&seed) - 1));
        char text[NUMBER_TEXT_SIZE];
        double back = 0;
        snprintf(text, sizeof text, "%.*g", 1 + box_random_below(&seed, 19), value);
        assert_string_equal(text_scan_number(text, &back), "");
        assert_true(back == strtod(text, NULL));
        assert_true(strtod(text_format_number(text, value), NULL) == value);
        assert_in_range(strlen(text_format_narrow(text, value, 13)), 3, 13);
        assert_non_null(strchr(text, '.'));
        ASSERT_NEAR(strtod(text, NULL) / value, 1, 1e-5);
    }
}

static void suggestions_are_near(void **state)
{
    (void)state;
    static const char *const names[] = {"VISCOS", "NSTEPS", "IOSTEP", "X", "DT"};
    static const char *const cases[][2] = {{"vicsos", "VISCOS"},
                                           {"viscosity", "VISCOS"},
                                           {"NSTEP", "NSTEPS"},
                                           {"Q", ""},
                                           {"speed", ""}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Suggestion suggestion = {.word = cases[k][0]};
        for (int n = 0; n < COUNT_OF(names); n++)
            suggestion_consider(&suggestion, names[n], strlen(names[n]));
        assert_string_equal(suggestion.best, cases[k][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_IN_FOLDER(every_encoding_gives_the_same_lines),
        TEST_IN_FOLDER(what_is_no_text_is_refused),
        cmocka_unit_test(free_values_follow_fortran),
        cmocka_unit_test(columns_and_fractions),
        cmocka_unit_test(numbers_read_as_the_c_library_does_and_write_exactly),
        cmocka_unit_test(suggestions_are_near),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
