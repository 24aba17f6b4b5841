#include "postnek/commands/sweep.h"

#include "postnek/commands/arguments.h"
#include "postnek/commands/course.h"
#include "postnek/data/sweep_summary.h"

static SweepSummary *need_summary(const Call *call, Error *error)
{
    SweepSummary *summary = ((Post *)call->context)->sweep;
    if (!summary)
        error_input(error, NULL, 0, "%s: no sweep is open; use 'open FOLDER/summary.csv'",
                    call->command->name);
    return summary;
}

static bool run_scale(const Call *call, Error *error)
{
    SweepSummary *summary = need_summary(call, error);
    return summary && call_choice(call, 0, SWEEP_SCALE_WORDS, &summary->scale, error);
}

const Command *sweep_commands(void)
{
    static const Command commands[] = {
        {"scale", SWEEP_SCALE_WORDS, "Which axes of a sweep's plot are logarithmic", run_scale, 0},
        {0},
    };
    return commands;
}

void sweep_commands_write(const Post *post, FILE *stream)
{
    const Layer *layer = &post->plot.layer;
    if (*layer->quantity) {
        fputs("quantity", stream);
        write_word(stream, layer->quantity);
        fputc('\n', stream);
    }
    if (*layer->label) {
        fputs("label", stream);
        write_word(stream, layer->label);
        fputc('\n', stream);
    }
    course_commands_write(post, stream);
}
