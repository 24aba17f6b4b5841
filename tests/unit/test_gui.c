/* The command interpreter, round ticks and views. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"
#include "gui/axes.h"
#include "gui/call.h"
#include "gui/interpreter.h"
#include "gui/script.h"
#include "gui/view.h"
#include "gui/words.h"

typedef struct {
    char said[1024], journal[1024];
    Error error;
} Log;

static void append(char text[1024], const char *line)
{
    snprintf(text + strlen(text), 1024 - strlen(text), "%s|", line);
}

static void on_say(void *log, const char *line)
{
    append(((Log *)log)->said, line);
}

static void on_journal(void *log, const Command *command, const char *line)
{
    (void)command;
    append(((Log *)log)->journal, line);
}

static bool run_add(const Call *call, Error *error)
{
    double numbers[3] = {0}, scale = 1;
    if (call_numbers(call, 0, 2, 3, numbers, error) < 0 ||
        !call_option_number(call, "scale", &scale, error))
        return false;
    interpreter_say(call->interpreter, "%g", scale * (numbers[0] + numbers[1] + numbers[2]));
    return true;
}

static bool run_words(const Call *call, Error *error)
{
    (void)error;
    for (int k = 0; k < call->count; k++)
        interpreter_say(call->interpreter, "%s", call->words[k]);
    return true;
}

static bool run(const char *text, Log *log)
{
    static const Command commands[] = {{"add", "A,B... [scale=S]", "", run_add, 0},
                                       {"add words", "ONE [TWO]", "", run_words, 0},
                                       {"show both", "", "", run_words, 0},
                                       {0}};
    *log = (Log){0};
    Interpreter *interpreter = script_interpreter_create();
    *interpreter_hooks(interpreter) = (InterpreterHooks){log, on_say, on_journal, NULL};
    interpreter_add(interpreter, "Test", commands, NULL);
    const bool ok = interpreter_run(interpreter, text, &log->error);
    interpreter_destroy(interpreter);
    return ok;
}

static void commands_say_what_they_should(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"ADD 1,2 max(1, 4) Scale=1/2 # 9", "3.5|"},
        {"let a = 2 + 1; add words f{a:03}#.png \"{a/7:.2}; b\"", "f003#.png|0.43; b|"},
        {"add words '{a}' it's", "{a}|it's|"},
        {"for i 1 2\r\n for j 1 0 -0.5; if i > j; print {i} {j}; else; print =; end; end\nend",
         "=|1 0.5|1 0|2 1|2 0.5|2 0|"},
        {"for i 1 0; print never; end; for i 0 0.3 0.1; print {10*i:.2}; end", "0|1|2|3|"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Log log;
        ASSERT_OK(run(cases[k][0], &log), &log.error);
        assert_string_equal(log.said, cases[k][1]);
    }
}

static void mistakes_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"pritn 1", "did you mean print?"},
                                           {"show", "one of: both"},
                                           {"add words a b c", "add words ONE [TWO]"},
                                           {"add 1,2,3,4", "add A,B"},
                                           {"add 1 1/0", "not a finite number"},
                                           {"print \"a", "not closed"},
                                           {"print {1", "not closed"},
                                           {"for i 1 2; print", "no partner"},
                                           {"for i 1 2 0; end", "would not end"},
                                           {"let x = 1", "choose another name"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Log log;
        assert_false(run(cases[k][0], &log));
        ASSERT_SAYS(&log.error, cases[k][1]);
    }
}

static void scripts_are_journalled_and_located(void **state)
{
    (void)state;
    static const char script[] = "\xef\xbb\xbf"
                                 "for i 1 2\r\n\tadd i,1\r\nend\r\nadd 1\r\n";
    fixture_save("a.post", script, strlen(script));
    fixture_save("b.post", "include b.post", 14);
    Log log;
    assert_false(run("include a.post", &log));
    ASSERT_SAYS(&log.error, "a.post:4: ");
    assert_string_equal(log.journal, "let i = 1.0|add i,1|let i = 2.0|add i,1|");
    assert_false(run("include b.post", &log));
    ASSERT_SAYS(&log.error, "include itself");
}

static void any_text_survives_quoting(void **state)
{
    (void)state;
    static const char letters[] = "a '\";#{}()=\\%";
    uint32_t seed = 7;
    for (int trial = 0; trial < 2000; trial++) {
        char text[10] = "", expected[16];
        for (int k = 0; k < trial % 9; k++) {
            seed = seed * 1664525 + 1013904223;
            text[k] = letters[(seed >> 16) % strlen(letters)];
        }
        char *quoted = command_quote(text), *line = string_format("add words %s z; print", quoted);
        Log log;
        ASSERT_OK(run(line, &log), &log.error);
        snprintf(expected, sizeof expected, "%s|z||", text);
        assert_string_equal(log.said, expected);
        free(quoted);
        free(line);
    }
}

static void ticks_are_round(void **state)
{
    (void)state;
    char label[TICK_LABEL_SIZE];
    Ticks ticks = ticks_round(-0.6, 0.67, 7);
    assert_int_equal(ticks.count, 7);
    assert_string_equal(ticks_label(&ticks, 0, label), "\u22120.6");
    assert_string_equal(ticks_label(&ticks, 3, label), "0.0");
    ticks = ticks_round(0, 3.1e-7, 4);
    assert_string_equal(ticks_label(&ticks, 3, label), "3\u00d710\u207b\u2077");
    assert_int_equal(ticks_round(1, 1, 5).count, 0);
    assert_int_equal(ticks_round(0, INFINITY, 5).count, 0);
}

static void zooming_keeps_the_point_under_the_pointer(void **state)
{
    (void)state;
    View view = view_flat((Box){10, 20, 300, 200});
    view_turn(&view, 0, 0);
    view_fit(&view, (double[3]){0, 0, 0}, (double[3]){1, 3, 2});
    double before[3], after[3], back[3];
    view_project(&view, (double[3]){1, 3, 2}, before);
    ASSERT_NEAR(before[0], 310, 1e-12);
    ASSERT_NEAR(before[1], 20, 1e-12);
    ASSERT_NEAR(before[2], 50, 1e-12);
    view_turn(&view, -50, 20);
    const double point[3] = {0.3, 2, 0.4};
    view_project(&view, point, before);
    view_zoom(&view, 7, before[0], before[1]);
    view_project(&view, point, after);
    view_unproject(&view, after, back);
    for (int d = 0; d < 3; d++) {
        ASSERT_NEAR(after[d], d < 2 ? before[d] : 7 * before[d], 1e-10);
        ASSERT_NEAR(back[d], point[d], 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(commands_say_what_they_should),
        cmocka_unit_test(mistakes_are_named),
        TEST_IN_FOLDER(scripts_are_journalled_and_located),
        cmocka_unit_test(any_text_survives_quoting),
        cmocka_unit_test(ticks_are_round),
        cmocka_unit_test(zooming_keeps_the_point_under_the_pointer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
