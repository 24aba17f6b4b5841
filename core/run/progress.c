#include "run/progress.h"

#include <math.h>

#include "base/clock.h"
#include "mesh/place.h"
#include "run/footprint.h"
#include "run/rank_count.h"
#include "session/write/describe.h"
#include "solve/time_error.h"
#include "solve/time_loop.h"

#define REDRAW_SECONDS 0.1
#define LOG_SECONDS 10.0
#define LONG_RUN_SECONDS 60.0
#define PACE_SECONDS 2.0 /* after which the time left is known */
#define RESIDUAL_SECONDS 0.5
#define RESIDUAL_GROWTH 1.01 /* of the number of steps */

enum { LOG_LINES = 20 }; /* in a short run, unless IOCOMM says otherwise */

static const char *const work_names[WORK_KINDS] = {"explicit terms", "velocity", "pressure",
                                                   "heat, scalars", "moving the mesh"};

static void print_notes(const Progress *progress, const StringList *notes)
{
    for (int k = 0; k < notes->count; k++)
        fprintf(progress->stream, "Note: %s\n", notes->items[k]);
}

static void describe(const Progress *progress)
{
    const Simulation *simulation = progress->simulation;
    const int ranks = progress->ranks;
    Session solved = *simulation->session, *session = &solved;
    solved.settings.split = simulation->split; /* which not every session can have */
    const RotationAxis *line = &simulation->domain->topology->rotation;
    session_describe(session, progress->stream);
    if (line->present)
        fprintf(progress->stream, "Periodicity  by a turn about %s%s%s\n",
                place_of_point(session->mesh->dim, line->origin).text,
                session->mesh->dim == 3 ? ", along " : "",
                session->mesh->dim == 3 ? place_of_point(3, line->axis).text : "");
    if (session->user_file)
        fprintf(progress->stream, "Routines     %s\n", session->user_file);
    fprintf(progress->stream, "Memory       about %.0f MB on %d rank%s\n",
            footprint_estimate(session, ranks) / 1e6, ranks, ranks == 1 ? "" : "s");
    print_notes(progress, &session->notes);
    print_notes(progress, &simulation->notes);
    fputc('\n', progress->stream);
}

/* Ends the line that is being redrawn, if any. */
static void close_line(Progress *progress)
{
    if (progress->line_open)
        fputc('\n', progress->stream);
    progress->line_open = false;
}

static bool does(const Simulation *simulation, int work)
{
    if (!simulation->session->settings.transient)
        return work != WORK_EXPLICIT && simulation->effort[work].iterations > 0;
    if (work == WORK_EXPLICIT)
        return true;
    if (work == WORK_MESH)
        return simulation->mesh_velocity != NULL;
    EACH_TRANSPORT (transport, simulation)
        if ((work == WORK_SCALARS) == (role_is_scalar(&transport->role)))
            return true;
    return false;
}

static double fraction_done(const Simulation *simulation, int step, double time)
{
    const Settings *settings = &simulation->session->settings;
    if (settings->end_time != 0)
        return (time - simulation->start_time) / (settings->end_time - simulation->start_time);
    return (double)step / settings->step_count;
}

static bool is_due(const Progress *progress, double now)
{
    const Simulation *simulation = progress->simulation;
    const int step = simulation->step, interval = simulation->session->settings.log_steps;
    if (step == progress->first_step + 1 || simulation_finished(simulation))
        return true;
    if (progress->terminal)
        return now - progress->last_shown > REDRAW_SECONDS;
    if (interval > 0)
        return step % interval == 0;
    const double before =
        fraction_done(simulation, step - 1, simulation->time - simulation->steps[0]);
    return now - progress->last_shown > LOG_SECONDS ||
           floor(LOG_LINES * fraction_done(simulation, step, simulation->time) + 1e-6) >
               floor(LOG_LINES * before + 1e-6);
}

static double seconds_left(const Progress *progress, double now)
{
    const Simulation *simulation = progress->simulation;
    const Settings *settings = &simulation->session->settings;
    const double steps = settings->end_time != 0
                             ? (settings->end_time - simulation->time) / simulation->preferred_step
                             : settings->step_count - simulation->step;
    return steps * (now - progress->times.solving_began) /
           (simulation->step - progress->first_step);
}

static void print_time_left(const Progress *progress, double now)
{
    const double left = round(seconds_left(progress, now));
    if (left >= 3600)
        fprintf(progress->stream, "  %.0f h %02.0f min left", floor(left / 3600),
                floor(fmod(left, 3600) / 60));
    else
        fprintf(progress->stream, "  %.0f:%02.0f left", floor(left / 60), fmod(left, 60));
}

static void show_notes(Progress *progress)
{
    const Simulation *simulation = progress->simulation;
    for (; progress->notes_shown < simulation->notes.count; progress->notes_shown++) {
        close_line(progress);
        fprintf(progress->stream, "Note: %s\n", simulation->notes.items[progress->notes_shown]);
    }
}

/* A steady solve cannot tell how long it has left, so it counts as long once it has been. */
static void advise_ranks(Progress *progress)
{
    if (!progress->advises_ranks || progress->ranks > 1)
        return;
    const Session *session = progress->simulation->session;
    const double now = clock_seconds(), spent = now - progress->times.solving_began;
    if (spent < PACE_SECONDS ||
        (session->settings.transient ? seconds_left(progress, now) : spent) < LONG_RUN_SECONDS)
        return;
    progress->advises_ranks = false;
    const int ranks = rank_count_suggest(session);
    if (ranks == 1)
        return;
    close_line(progress);
    fprintf(progress->stream,
            "Note: this long run uses one core, and would be about %.1f times as fast on %d; to "
            "change over, press Ctrl-C and run it again with --continue -n auto\n",
            rank_count_speed_up(ranks), ranks);
}

static void show_step(Progress *progress)
{
    const Simulation *simulation = progress->simulation;
    const double now = clock_seconds();
    if (!simulation->session->settings.transient || !is_due(progress, now))
        return;
    progress->last_shown = now;
    if (progress->terminal)
        fprintf(progress->stream, "\r\033[?7l"); /* a line that wrapped could not be redrawn */
    fprintf(progress->stream, "step %d  time %.6g  dt %.3g", simulation->step, simulation->time,
            simulation->steps[0]);
    if (simulation->cfl)
        fprintf(progress->stream, "  Courant %.2f", simulation->cfl_rate * simulation->steps[0]);
    fprintf(progress->stream, "  iterations");
    for (int work = WORK_VELOCITY; work < WORK_KINDS; work++)
        if (does(simulation, work))
            fprintf(progress->stream, " %c %d", " upTw"[work],
                    simulation -> effort[work].latest_iterations);
    print_time_left(progress, now);
    fputs(progress->terminal ? "\033[K\033[?7h" : "\n", progress->stream);
    progress->line_open = progress->terminal;
}

/* The unsteady residual: each field's root mean square rate of change, over its variation. The
 * estimate of the error in time has measured both, at least every 32 steps. */
static void show_rates(Progress *progress)
{
    const Simulation *simulation = progress->simulation;
    if (!progress->residuals || !simulation->estimate || !simulation->estimate->trends->ready)
        return;
    const double now = clock_seconds();
    if (simulation->step < RESIDUAL_GROWTH * progress->rate_step &&
        now < progress->rate_shown + RESIDUAL_SECONDS && !simulation_finished(simulation))
        return;
    progress->rate_step = simulation->step;
    progress->rate_shown = now;
    close_line(progress);
    fprintf(progress->stream, "rates  step %d  time %.9g", simulation->step, simulation->time);
    EACH_TRANSPORT (transport, simulation) {
        const Trend *trend = &simulation->estimate->trends->of[transport->field];
        const double scale = time_error_scale(simulation->estimate, simulation, transport);
        const double change = trend->difference[0] + trend->noise;
        fprintf(progress->stream, "  %s %.3e", transport->name,
                scale > 0 ? change / (simulation->steps[0] * scale) : 0);
    }
    fputc('\n', progress->stream);
}

static void show_iteration(const Progress *progress, const SteadyReport *report)
{
    fprintf(progress->stream, "iteration %d  residual %.2e  change %.2e", report->iteration,
            report->residual, report->change);
    if (report->shift > 0)
        fprintf(progress->stream, "  pseudo-dt %.3g", 1 / report->shift);
    if (report->products > 0)
        fprintf(progress->stream, "  GMRES %d", report->products);
    if (report->factored)
        fprintf(progress->stream, "  factored");
    if (report->damping < 1)
        fprintf(progress->stream, report->damping > 0 ? "  damped to %.2g" : "  dropped",
                report->damping);
    fputc('\n', progress->stream);
}

static void announce(Progress *progress, const char *what)
{
    const Simulation *simulation = progress->simulation;
    if (simulation_finished(simulation))
        return;
    fprintf(progress->stream, "%s%s at step %d, time %.6g\n", progress->line_open ? "\r\033[K" : "",
            what, simulation->step, simulation->time);
    progress->line_open = false;
}

static void show_checkpoint(Progress *progress)
{
    if (progress->simulation->session->settings.transient)
        announce(progress, "checkpoint");
    else
        fputs("checkpoint\n", progress->stream);
}

static void print_share(const Progress *progress, const char *name, double seconds, double total)
{
    fprintf(progress->stream, "  %-15s %9.3f s %4.0f %%", name, seconds, 100 * seconds / total);
}

static void print_effort(const Progress *progress, double memory)
{
    const Simulation *simulation = progress->simulation;
    const bool transient = simulation->session->settings.transient;
    const double total = clock_seconds() - progress->times.began;
    if (transient)
        fprintf(progress->stream, "\n%s time %.9g in %d step%s",
                simulation->became_steady ? "Became steady at" : "Reached", simulation->time,
                simulation->step, simulation->step == 1 ? "" : "s");
    else
        fprintf(progress->stream, "Converged");
    fprintf(progress->stream, ", taking %.3g s and %.0f MB.\n", total, memory / 1e6);
    if (simulation->rejected_steps > 0)
        fprintf(progress->stream, "%d step%s taken again, shorter.\n", simulation->rejected_steps,
                simulation->rejected_steps == 1 ? " was" : "s were");
    print_share(progress, "set-up", progress->times.solving_began - progress->times.began, total);
    fputc('\n', progress->stream);
    for (int work = 0; work < WORK_KINDS && simulation->step > 0; work++) {
        const Effort *effort = &simulation->effort[work];
        if (!does(simulation, work))
            continue;
        print_share(progress, work_names[work], effort->seconds, total);
        if (work != WORK_EXPLICIT && transient)
            fprintf(progress->stream, "   %.1f iterations a step",
                    (double)effort->iterations / (simulation->step - progress->first_step));
        else if (work != WORK_EXPLICIT)
            fprintf(progress->stream, "   %ld iterations", effort->iterations);
        fputc('\n', progress->stream);
    }
    print_share(progress, "output", progress->times.output_seconds, total);
    fputc('\n', progress->stream);
}

void progress_show(Progress *progress, const RunReport *report)
{
    const Simulation *simulation = progress->simulation = report->simulation;
    progress->times = report->times;
    switch (report->event) {
    case RUN_SET_UP:
        describe(progress);
        progress->notes_shown = simulation->notes.count;
        progress->first_step = simulation->step;
        progress->last_shown = clock_seconds();
        break;
    case RUN_SUCCEEDED:
        progress->notes_shown = simulation->notes.count;
        break;
    case RUN_STEPPED:
        show_notes(progress);
        show_rates(progress);
        advise_ranks(progress);
        show_step(progress);
        break;
    case RUN_ITERATED:
        show_iteration(progress, report->iteration);
        advise_ranks(progress);
        break;
    case RUN_DUMPED:
        announce(progress, phrase_format("dump %d", report->dump_count).text);
        break;
    case RUN_CHECKPOINTED:
        show_checkpoint(progress);
        break;
    case RUN_HALTED:
        show_notes(progress);
        close_line(progress);
        break;
    case RUN_SOLVED:
        history_report(report->history, progress->stream);
        print_effort(progress, report->peak_memory);
        verdict_print(report->verdict, progress->stream);
        break;
    }
}

void progress_say(Progress *progress, const char *text)
{
    close_line(progress);
    fprintf(progress->stream, "%s\n", text);
}
