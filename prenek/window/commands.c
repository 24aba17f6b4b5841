#include "prenek/window/commands.h"

#include <string.h>

#include "gui/append.h"
#include "gui/script.h"
#include "gui/words.h"
#include "prenek/commands/arguments.h"
#include "prenek/run/commands.h"
#include "prenek/window/run_view.h"
#include "prenek/window/setting_forms.h"
#include "prenek/window/tools.h"

/* Runs a command on the user's behalf from within another, and takes it over. */
static bool issue(PreWindow *window, char *command, Error *error)
{
    interpreter_say(window->editor->interpreter, "> %.300s", command);
    const bool done = interpreter_run(window->editor->interpreter, command, error);
    free(command);
    return done;
}

static bool run_step(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    int step = 0, topic = window->topic;
    if (!call_choice(call, 0, STEP_WORDS, &step, error) ||
        !call_choice(call, 1, TOPIC_WORDS, &topic, error))
        return false;
    window_go_to_step(window, (WindowStep)step);
    const bool same = topic == (int)window->topic;
    window->topic = (Topic)topic;
    return same || tool_take(window, "none", "", error);
}

static bool run_tool(const Call *call, Error *error)
{
    char *argument = call_rest(call, 1);
    const bool taken = tool_take(call->context, call->words[0], argument, error);
    free(argument);
    return taken;
}

static bool run_toggle(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    const Session *session = window_draft(window)->session;
    if (!session_has_switch(session, call->words[0]))
        return error_input(error, NULL, 0, "'%s' is not a switch; give one such as IFSPLIT",
                           call->words[0]);
    return issue(window,
                 string_format("set %s=%s", call->words[0],
                               session_switch(session, call->words[0]) ? "F" : "T"),
                 error);
}

/* Scales the frame about the first point, so that the two are DISTANCE apart. */
static bool run_ruler(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    Vector first = {{0}}, second = {{0}}, origin = {{0}};
    double distance = 0;
    if (!read_point(call, call->words[0], &first, error) ||
        !read_point(call, call->words[1], &second, error) ||
        !read_point(call, call->words[2], &origin, error) ||
        !call_number(call, 3, &distance, error))
        return false;
    const double factor = distance / vector_distance(first, second);
    const Vector low = vector_step(origin, factor, vector_minus(window->scene->low, first));
    const Vector high = vector_step(origin, factor, vector_minus(window->scene->high, first));
    return issue(window,
                 string_format("scale factors %.6g,%.6g %.6g,%.6g", low.x[0], low.x[1], high.x[0],
                               high.x[1]),
                 error);
}

static bool run_form(const Call *call, Error *error)
{
    const PreWindow *window = call->context;
    return setting_form_open(window->shell, window_draft(window), call->words[0], error);
}

static bool run_scroll(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    window_go_to_step(window, STEP_EQUATIONS);
    return parameter_table_scroll(window->table, call->words[0], error);
}

static bool run_post(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    return save_if_needed(window->editor, error) &&
           runner_open_post(window_draft(window)->name, error);
}

static bool run_recover(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    bool wanted = true;
    if (!call_switch(call, 0, &wanted, error))
        return false;
    if (!wanted && journal_has_unsaved_work(window->journal))
        journal_discard(window->journal);
    const bool done = !wanted || journal_recover(window->journal, error);
    window->openings = window->editor->openings;
    return done;
}

static bool run_quit(const Call *call, Error *error)
{
    static const MenuItem answers[] = {ITEM("Save", "exit"), ITEM("Discard", "quit discard"), {0}};
    PreWindow *window = call->context;
    int unused = 0;
    if (!call_choice(call, 0, "discard", &unused, error) ||
        (call->command->tag && !save_if_needed(window->editor, error)))
        return false;
    if (call->count == 0 && !draft_is_saved(window_draft(window))) {
        shell_choose(window->shell, "Save the changes before leaving?", answers);
        return true;
    }
    if (!journal_has_unsaved_work(window->journal))
        journal_discard(window->journal);
    shell_quit(window->shell);
    return true;
}

const Command window_commands[] = {
    {"step", STEP_WORDS " [TOPIC]", "Go to a step, or to a topic of the options", run_step, 0},
    {"tool", "NAME|none [ARGUMENT...]", "Take up a tool that works by clicks", run_tool, 0},
    {"toggle", "SWITCH", "Invert a switch", run_toggle, 0},
    {"ruler", "POINT POINT ORIGIN DISTANCE", "Set the scale from two points of the picture",
     run_ruler, 0},
    {"form", "PARAMETER|scales|longer", "Open the form of a parameter, the scales or a longer run",
     run_form, 0},
    {"scroll", "up|down|top|NAME", "Scroll the table of parameters", run_scroll, 0},
    {"monitor", "[auto|close|COLUMN] [on|off]", "Plot the last run, and choose its curves",
     run_monitor, 0},
    {"post", "", "Open the results in post", run_post, 0},
    {"recover", "[off]", "Bring back unsaved work from the journal, or drop it", run_recover, 0},
    {"exit", "", "Save and leave", run_quit, 1},
    {"quit", "[discard]", "Leave", run_quit, 0},
    {0},
};
