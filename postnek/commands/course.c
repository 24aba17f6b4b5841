#include "postnek/commands/course.h"

#include "postnek/commands/arguments.h"

static bool run_against(const Call *call, Error *error)
{
    SweepSummary *summary = ((Post *)call->context)->sweep;
    if (!summary)
        return error_input(error, NULL, 0,
                           "against: no sweep is open; use 'open FOLDER/summary.csv'");
    const int column = data_table_find(&summary->table, call->words[0]);
    if (column >= 0 && column < summary->key_count) {
        summary->against = column;
        return call_setting(call, 0, call_layer(call)->course.against, error);
    }
    error_input(error, NULL, 0, "against: '%s' is not a key of the sweep; use", call->words[0]);
    for (int key = 0; key < summary->key_count; key++)
        error_append(error, "%s %s", key ? " or" : "", summary->table.names.items[key]);
    return false;
}

const Command *course_commands(void)
{
    static const Command commands[] = {
        {"against", "KEY", "The key of a sweep that runs along x", run_against, 0},
        {0},
    };
    return commands;
}

void course_commands_write(const Post *post, FILE *stream)
{
    const Course *course = &post->plot.layer.course;
    if (*course->against) {
        fputs("against", stream);
        write_word(stream, course->against);
        fputc('\n', stream);
    }
}
