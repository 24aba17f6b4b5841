#include "prenek/run/commands.h"

#include <time.h>

#include "base/path.h"
#include "gui/script.h"

enum { MOST_RANKS = 1 << 20, POLL_NANOSECONDS = 50000000 };

bool save_if_needed(const Editor *editor, Error *error)
{
    if (editor->draft->name && draft_is_saved(editor->draft) &&
        path_is_file(editor->draft->session->path))
        return true;
    if (!editor->scripted)
        interpreter_say(editor->interpreter, "> save");
    return interpreter_run(editor->interpreter, "save", error);
}

static bool await_end(Runner *runner, Error *error)
{
    for (runner_poll(runner); runner_is_active(runner); runner_poll(runner))
        nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
    if (runner->phase == PHASE_REFUSED)
        return error_input(error, NULL, 0, "the run did not start");
    return runner->end.outcome <= OUTCOME_DOUBTFUL ||
           error_failure(error, "the run %s; see %s",
                         runner->end.outcome == OUTCOME_FAILED ? "failed" : "was stopped",
                         runner->log);
}

static bool run_solver(const Call *call, Error *error)
{
    Runner *runner = call->context;
    const bool continues = call->command->tag;
    int ranks = continues && runner->ranks > 0 ? runner->ranks : 1;
    if (runner_is_active(runner))
        return error_input(error, NULL, 0, "a run is under way; wait for it, or use 'stop'");
    if (continues && !runner_can_continue(runner))
        return error_input(error, NULL, 0,
                           "this session has no checkpoint to continue from; use 'run'");
    return call_integer(call, 0, 1, MOST_RANKS, &ranks, error) &&
           save_if_needed(runner->editor, error) && runner_start(runner, ranks, continues, error) &&
           (!runner->editor->scripted || await_end(runner, error));
}

static bool run_stop(const Call *call, Error *error)
{
    return runner_stop(call->context, error);
}

static bool run_verdict(const Call *call, Error *error)
{
    Runner *runner = call->context;
    if (runner_is_active(runner))
        interpreter_say(call->interpreter, "The run is under way: %s", runner->feed.latest);
    else if (runner_recall(runner, error))
        runner_say_end(runner);
    else
        return false;
    if (runner->version < 0)
        interpreter_say(call->interpreter, "Note: the session has been changed since that run");
    return true;
}

const Command runner_commands[] = {
    {"run", "[RANKS]", "Save, and solve from the start", run_solver, 0},
    {"continue", "[RANKS]", "Save, and go on from the last checkpoint to FINTIME or NSTEPS",
     run_solver, 1},
    {"stop", "", "Have the run write a checkpoint and end", run_stop, 0},
    {"verdict", "", "Tell how the session's last run ended", run_verdict, 0},
    {0},
};
