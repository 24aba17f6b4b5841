#include "postnek/commands/sweep.h"

#include "postnek/commands/arguments.h"

#include "postnek/data/sweep_summary.h"

static SweepSummary *need_summary(const Call *call, Error *error)
{
    SweepSummary *summary = ((Post *)call->context)->sweep;
    if (!summary)
        error_input(error, NULL, 0, "%s: no sweep is open; use 'open FOLDER/summary.csv'",
                    call->command->name);
    return summary;
}

static bool run_against(const Call *call, Error *error)
{
    SweepSummary *summary = need_summary(call, error);
    if (!summary)
        return false;
    const int column = data_table_find(&summary->table, call->words[0]);
    if (column >= 0 && column < summary->key_count) {
        summary->against = column;
        return true;
    }
    error_input(error, NULL, 0, "against: '%s' is not a key of the sweep; use", call->words[0]);
    for (int key = 0; key < summary->key_count; key++)
        error_append(error, "%s %s", key ? " or" : "", summary->table.names.items[key]);
    return false;
}

static bool run_scale(const Call *call, Error *error)
{
    SweepSummary *summary = need_summary(call, error);
    return summary && call_choice(call, 0, SWEEP_SCALE_WORDS, &summary->scale, error);
}

const Command *sweep_commands(void)
{
    static const Command commands[] = {
        {"against", "KEY", "The key of a sweep that runs along x", run_against, 0},
        {"scale", SWEEP_SCALE_WORDS, "Which axes of a sweep's plot are logarithmic", run_scale, 0},
        {0},
    };
    return commands;
}
