/* The questions in a menu's command, their notes, and the command that answers make. */
#include <stdlib.h>

#include "fixture.h"
#include "gui/question.h"
#include "gui/shell/shell.h"

static void check_answer(const Questions *questions, char *const *entries, const char *expected)
{
    Error error;
    char *command = questions_answer(questions, entries, &error);
    assert_string_equal(command ? command : error.message, expected);
    free(command);
}

static void notes_go_to_their_questions_and_leave_the_command(void **state)
{
    (void)state;
    Questions *all = questions_create("heat" ABOUT("It's <not> asked") " <Flux=2>" UNIT(
        "W/m2") HINT("For q > 0") GROUP("Where") " on=<Wall>" FROM("walls") CURRENT(""));
    assert_string_equal(all->command, "heat <Flux=2> on=<Wall>");
    assert_string_equal(all->about, "It's <not> asked");
    assert_int_equal(all->count, 2);
    const Question *flux = &all->questions[0], *wall = &all->questions[1];
    assert_string_equal(flux->rest, "2");
    assert_string_equal(flux->notes[NOTE_HINT], "For q > 0");
    assert_string_equal(flux->notes[NOTE_UNIT], "W/m2");
    assert_null(flux->notes[NOTE_GROUP]);
    assert_string_equal(wall->notes[NOTE_GROUP], "Where");
    assert_string_equal(wall->notes[NOTE_CURRENT], "");
    check_answer(all, (char *[]){"1 + 2", "hot; wall"}, "heat \"1 + 2\" on='hot; wall'");
    check_answer(all, (char *[]){"3", ""}, "Wall: there is none to choose from");
    questions_destroy(all);
}

static void a_quoted_name_is_no_question(void **state)
{
    (void)state;
    Questions *all = questions_create("rename 'it'\"'\"'s <a>' <\"New name>");
    assert_int_equal(all->count, 1);
    check_answer(all, (char *[]){"<b>"}, "rename 'it'\"'\"'s <a>' '<b>'");
    questions_destroy(all);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(notes_go_to_their_questions_and_leave_the_command),
        cmocka_unit_test(a_quoted_name_is_no_question),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
