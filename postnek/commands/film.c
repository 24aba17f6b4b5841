#include "postnek/commands/film.h"

#include "base/path.h"
#include "base/text.h"
#include "base/text_number.h"
#include "postnek/commands/arguments.h"
#include "postnek/commands/export.h"
#include "postnek/figure/film.h"

/* A GIF counts its delays in hundredths of a second, and viewers slow down any under two. */
static const double USUAL_RATE = 10, SLOWEST_RATE = 0.1, FASTEST_RATE = 120, FASTEST_GIF = 50;

/* Returns the Post whose dumps make the frames, or NULL. */
static const Post *read_plan(const Call *call, FramePlan *plan, Error *error)
{
    const Post *leader = frames_leader(call->context, error);
    double every = 1;
    *plan = (FramePlan){.span = {-INFINITY, INFINITY}};
    if (!leader || !call_option_number(call, "from", &plan->span[0], error) ||
        !call_option_number(call, "to", &plan->span[1], error) ||
        !call_option_number(call, "every", &every, error))
        return NULL;
    const DumpList *dumps = &leader->dataset->dumps;
    if (!text_whole_number(every, &plan->every) || plan->every < 1)
        error_input(error, NULL, 0, "every=%g will not do; give a whole number of dumps, from 1 up",
                    every);
    else if (frames_count(leader, plan) == 0)
        error_input(error, leader->dataset->name, 0,
                    "has no dump in this span of time; give 'from' and 'to' between %.9g and %.9g",
                    dumps->entries[0].header.time, dumps->entries[dumps->count - 1].header.time);
    else
        return leader;
    return NULL;
}

static char *numbered_frame(const void *path, int frame, int dump)
{
    (void)frame;
    return numbered_path(path, dump + 1, path_extension(path));
}

static bool run_frames(const Call *call, Error *error)
{
    const char *path = call->words[0];
    FramePlan plan;
    const Post *leader = canvas_check_name(path, error) ? read_plan(call, &plan, error) : NULL;
    if (!leader ||
        !may_replace_series(call->interpreter, leader->dataset, path, path_extension(path), error))
        return false;
    plan.name = numbered_frame;
    plan.context = path;
    return frames_save(call->context, &plan, error);
}

static bool run_film(const Call *call, Error *error)
{
    const char *path = call->words[0];
    const double fastest = text_equal(path_extension(path), ".gif") ? FASTEST_GIF : FASTEST_RATE;
    double rate = USUAL_RATE;
    FramePlan plan;
    const Post *leader = film_check_name(path, error) ? read_plan(call, &plan, error) : NULL;
    if (!leader || !call_option_number(call, "rate", &rate, error))
        return false;
    if (rate < SLOWEST_RATE || rate > fastest)
        return error_input(error, path, 0,
                           "rate=%g will not do; give from %g to %g frames per second", rate,
                           SLOWEST_RATE, fastest);
    const int count = frames_count(leader, &plan);
    if (count < 2)
        return error_input(
            error, leader->dataset->name, 0, "has only one dump %s",
            leader->dataset->dumps.count > 1
                ? "in this choice, and a film needs more; widen 'from' and 'to', or lower 'every'"
                : "and a film needs more; set IOSTEP or IOTIME, and solve the session again");
    plan.is_film = true;
    if (!interpreter_may_replace(call->interpreter, path, error) ||
        !film_save(call->context, path, plan, rate, error))
        return false;
    interpreter_say(call->interpreter, "%s has %d frames, and lasts %.3g s", path, count,
                    count / rate);
    return true;
}

#define SPAN_OPTIONS "[from=TIME] [to=TIME] [every=COUNT]"

const Command *film_commands(void)
{
    static const Command commands[] = {
        {"film", "FILE [rate=PER_SECOND] " SPAN_OPTIONS,
         "An .mp4 or a .gif, with a frame for each dump", run_film, 0},
        {"frames", "FILE " SPAN_OPTIONS, "A picture of each dump: wake.png gives wake00001.png...",
         run_frames, 0},
        {0},
    };
    return commands;
}
