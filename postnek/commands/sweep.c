#include "postnek/commands/sweep.h"

#include "postnek/commands/arguments.h"
#include "postnek/commands/course.h"
#include "postnek/data/sweep_summary.h"

static bool run_scale(const Call *call, Error *error)
{
    int scale = 0;
    if (!call_choice(call, 0, CHART_SCALE_WORDS, &scale, error))
        return false;
    ((Post *)call->context)->plot.chart.scale = (ChartScale)scale;
    return true;
}

const Command *sweep_commands(void)
{
    static const Command commands[] = {
        {"scale", CHART_SCALE_WORDS, "Which axes of a sweep's plot are logarithmic", run_scale, 0},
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
