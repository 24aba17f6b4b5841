#include "run/state.h"

#include <stdarg.h>

#include "base/memory.h"
#include "solve/time_loop.h"

void run_report(const Run *run, RunReport report)
{
    if (run->comm->rank > 0)
        return;
    report.simulation = run->simulation;
    report.history = run->history;
    report.verdict = run->verdict;
    report.times = run->times;
    report.dump_count = run->dump_count;
    run->client->progress(run->client->context, &report);
}

void run_say(const Run *run, const char *format, ...)
{
    if (run->comm->rank > 0)
        return;
    va_list values;
    va_start(values, format);
    char *text = string_format_list(format, values);
    va_end(values);
    run->client->message(run->client->context, text);
    free(text);
}

bool run_finished(const Run *run)
{
    return simulation_finished(run->simulation) || (run->user && run->user->finished);
}

Phrase run_moment(const Run *run)
{
    const Simulation *simulation = run->simulation;
    return simulation->session->settings.transient
               ? phrase_format("step %d, time %.9g", simulation->step, simulation->time)
               : phrase_format("an iteration short of the steady state");
}

bool run_is_sound(const Run *run, bool ok, Error *error)
{
    return run->client->sound(run->client->context, error) && ok;
}
