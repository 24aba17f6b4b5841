#include "prenek/window/run_view.h"

#include <string.h>

#include "base/clock.h"
#include "base/path.h"
#include "gui/append.h"
#include "prenek/window/menus.h"

/* The end of a run shows at once, but drawing its plots takes time from it. */
static const double POLL_SECONDS = 0.1, REDRAW_SECONDS = 0.5;

enum { WARNINGS_SHOWN = 3, COLUMNS_OFFERED = 120 };

static Phrase progress_in_words(const Runner *runner)
{
    const Feed *feed = &runner->feed;
    return runner->settings.transient
               ? phrase_format("time %.6g, step %.0f", feed->time, feed->step)
               : phrase_format("iteration %.0f", feed->step);
}

static bool is_of_this_session(const Runner *runner)
{
    return runner->openings == runner->editor->openings;
}

static MenuItem log_or_plots(const PreWindow *window)
{
    return window->step == STEP_RUN ? (MenuItem)ITEM("Log", "pane log")
                                    : (MenuItem)ITEM("Plots", "monitor");
}

static void show_progress(const PreWindow *window)
{
    const Runner *runner = window->runner;
    const MenuItem buttons[] = {ITEM("Stop", "stop"), log_or_plots(window), {0}};
    const double done = runner_share_done(runner);
    Phrase headline = phrase_format("Running %s on %d rank%s", path_name(runner->name),
                                    runner->ranks, runner->ranks == 1 ? "" : "s");
    if (runner->stopping)
        headline = phrase_format("Stopping after this step, with a checkpoint");
    else if (done > 0)
        headline = phrase_format("%s: %.0f %% done", headline.text, floor(100 * done));
    shell_set_banner(window->shell,
                     &(Banner){BANNER_BUSY, headline.text,
                               runner->phase == PHASE_CHECKING ? "Checking the session"
                               : *runner->feed.latest          ? runner->feed.latest
                                                               : "Setting up",
                               done, buttons});
}

static Phrase headline_of_end(const Runner *runner)
{
    const RunEnd *end = &runner->end;
    const int count = end->warnings.count;
    if (runner->phase == PHASE_REFUSED)
        return phrase_format("Failed: the run did not start");
    if (end->outcome == OUTCOME_FAILED)
        return phrase_format("Failed: the run did not finish%s",
                             end->cause && strstr(end->cause, ", diverging ") ? ", as it diverged"
                                                                              : "");
    if (end->outcome == OUTCOME_STOPPED)
        return phrase_format("Stopped at %s, with a checkpoint", progress_in_words(runner).text);
    const Phrase reached =
        !runner->settings.transient
            ? phrase_format("converged")
            : phrase_format("%s time %.6g", end->became_steady ? "became steady at" : "reached",
                            runner->feed.time);
    if (end->outcome == OUTCOME_OK)
        return phrase_format("Verdict: ok. The run %s", reached.text);
    return phrase_format("Verdict: doubtful. The run %s, with %d warning%s", reached.text, count,
                         count == 1 ? "" : "s");
}

static void add_line(char **text, const char *label, const char *line)
{
    if (line)
        string_append(text, "%s%s%s", *text ? "\n" : "", label, line);
}

static char *detail_of_end(const Runner *runner)
{
    const RunEnd *end = &runner->end;
    char *detail = NULL;
    if (!is_of_this_session(runner))
        add_line(&detail, "This was the run of ", runner->name);
    else if (runner->version != runner->editor->draft->now.version)
        add_line(&detail, "", "The session has been changed since this run.");
    add_line(&detail, "", end->cause);
    for (int k = 0; k < end->warnings.count && k < WARNINGS_SHOWN; k++)
        add_line(&detail, "Warning: ", end->warnings.items[k]);
    if (end->warnings.count > WARNINGS_SHOWN)
        add_line(&detail, "", "The log has more warnings.");
    add_line(&detail, "Resolution: ", end->outcome <= OUTCOME_DOUBTFUL ? end->advice : NULL);
    return detail;
}

static void show_end(const PreWindow *window)
{
    static const BannerKind kinds[OUTCOMES] = {[OUTCOME_OK] = BANNER_GOOD,
                                               [OUTCOME_DOUBTFUL] = BANNER_DOUBTFUL,
                                               [OUTCOME_STOPPED] = BANNER_BUSY,
                                               [OUTCOME_FAILED] = BANNER_FAILED};
    const Runner *runner = window->runner;
    const Outcome outcome = runner->end.outcome;
    const bool resumable = is_of_this_session(runner) && runner_can_continue(runner);
    MenuItem buttons[4] = {{0}}, *next = buttons;
    if (resumable && outcome == OUTCOME_STOPPED)
        *next++ = (MenuItem)ITEM("Continue", "continue");
    else if (resumable && outcome <= OUTCOME_DOUBTFUL && runner->settings.transient)
        *next++ = (MenuItem)ITEM("Run longer...", "@form longer");
    if (runner->phase == PHASE_ENDED)
        *next++ = log_or_plots(window);
    *next = (MenuItem)ITEM("Close", "monitor close");
    char *detail = detail_of_end(runner);
    shell_set_banner(window->shell, &(Banner){kinds[outcome], headline_of_end(runner).text, detail,
                                              runner_share_done(runner), buttons});
    free(detail);
}

static void show_banner(const PreWindow *window)
{
    if (runner_is_active(window->runner))
        show_progress(window);
    else if (window->runner->phase == PHASE_NONE || window->watch.closed)
        shell_set_banner(window->shell, NULL);
    else
        show_end(window);
}

static bool follow_run(void *context)
{
    PreWindow *window = context;
    Runner *runner = window->runner;
    const RunPhase phase = runner->phase;
    const int columns = runner->feed.history.names.count;
    RunWatch *watch = &window->watch;
    watch->stale |= runner_poll(runner);
    watch->following = runner_is_active(runner);
    const bool changed = phase != runner->phase || columns != runner->feed.history.names.count;
    if (!changed && !(watch->stale && clock_seconds() > watch->drawn + REDRAW_SECONDS))
        return watch->following;
    watch->stale = false;
    watch->drawn = clock_seconds();
    if (changed)
        shell_refresh(window->shell);
    else if (window->step == STEP_RUN)
        shell_redraw(window->shell);
    show_banner(window);
    return watch->following;
}

void run_view_refresh(PreWindow *window)
{
    Runner *runner = window->runner;
    RunWatch *watch = &window->watch;
    if (watch->starts != runner->starts) {
        watch->starts = runner->starts;
        watch->closed = false;
        window_go_to_step(window, STEP_RUN);
    }
    if (runner_is_active(runner) && !watch->following) {
        watch->following = true;
        shell_every(window->shell, POLL_SECONDS, follow_run);
    }
    if (watch->openings != window->editor->openings && !runner_is_active(runner)) {
        runner_forget(runner);
        plot_choice_clear(&watch->plots);
    }
    watch->plots.listed = !runner->settings.transient;
    watch->openings = window->editor->openings;
    char *log = string_format("%s.log", runner->name ? runner->name : window_draft(window)->name);
    shell_set_log(window->shell, log);
    free(log);
    show_banner(window);
}

static char *toggle_of(const char *column)
{
    char *command = string_copy("monitor");
    string_append_word(&command, column);
    string_append(&command, " toggle");
    return command;
}

void run_view_fill_panel(ItemList *list, const PreWindow *window)
{
    const StringList *names = &window->runner->feed.history.names;
    item_list_add(list, "Solve", NULL);
    item_list_add_all(list, menus_running());
    if (names->count < 2)
        return;
    item_list_add(list, "Probes and integrals", NULL);
    item_list_add(list, "Choose for me", "monitor auto");
    for (int k = 1; k < names->count && k <= COLUMNS_OFFERED; k++)
        if (!strchr(names->items[k], '<'))
            item_list_ask(list, names->items[k], toggle_of(names->items[k]));
}

bool run_view_is_chosen(const PreWindow *window, const char *command)
{
    const RunTable *history = &window->runner->feed.history;
    bool chosen = strcmp(command, "monitor auto") == 0 && !window->watch.plots.by_hand;
    for (int k = 1; !chosen && k < history->names.count && k <= COLUMNS_OFFERED; k++) {
        char *toggle = toggle_of(history->names.items[k]);
        chosen = strcmp(toggle, command) == 0 && plot_choice_has(&window->watch.plots, history, k);
        free(toggle);
    }
    return chosen;
}

static bool choose_column(const Call *call, PreWindow *window, Error *error)
{
    const RunTable *history = &window->runner->feed.history;
    int column = 1;
    while (column < history->names.count &&
           !text_equal(call->words[0], history->names.items[column]))
        column++;
    if (column >= history->names.count)
        return error_input(error, NULL, 0,
                           "the history has no column '%s'; give auto, close, or a name from the "
                           "panel of the run",
                           call->words[0]);
    bool shown = call->count < 2 || plot_choice_has(&window->watch.plots, history, column);
    if (!call_switch(call, 1, &shown, error))
        return false;
    plot_choice_set(&window->watch.plots, history, column, shown);
    return true;
}

bool run_monitor(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    const char *word = call->count > 0 ? call->words[0] : "";
    if (text_equal(word, "close")) {
        window->watch.closed = true;
        return true;
    }
    if (window->runner->phase == PHASE_NONE && !runner_recall(window->runner, error))
        return false;
    window->watch.closed &= call->count > 0;
    window_go_to_step(window, STEP_RUN);
    if (text_equal(word, "auto"))
        plot_choice_clear(&window->watch.plots);
    return !*word || text_equal(word, "auto") || choose_column(call, window, error);
}
