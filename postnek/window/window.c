/* The window's own commands, and what keeps it up to date with the plot and with a running job. */
#include "postnek/window/window.h"

#include <dirent.h>
#include <string.h>
#include <time.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "gui/append.h"
#include "gui/words.h"
#include "postnek/commands/arguments.h"
#include "postnek/commands/idle.h"
#include "postnek/commands/undo.h"
#include "postnek/figure/picture.h"
#include "postnek/window/buttons.h"
#include "postnek/window/figure_menus.h"
#include "postnek/window/layers.h"
#include "postnek/window/menus.h"
#include "postnek/window/pointer.h"

static const double FOLLOW_SECONDS = 0.5, FRAME_SECONDS = 0.12;

/* Fowler, Noll and Vo's hash, taken a pixel at a time. */
static uint64_t fingerprint_of(cairo_surface_t *image)
{
    cairo_surface_flush(image);
    const unsigned char *bytes = cairo_image_surface_get_data(image);
    const size_t size = (size_t)cairo_image_surface_get_stride(image) *
                        (size_t)cairo_image_surface_get_height(image);
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t at = 0; bytes && at < size; at += sizeof(uint32_t)) {
        uint32_t pixel = 0;
        memcpy(&pixel, bytes + at, sizeof pixel);
        hash = (hash ^ (pixel & 0xffffff)) * 0x100000001b3;
    }
    return hash;
}

static bool paint(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    PostWindow *window = context;
    Post *post = window->post;
    post->shown.on_screen = true;
    post->shown.moving = window->dragging;
    const double start = clock_seconds();
    const clock_t ticks = clock();
    const bool ok = picture_paint(post, cairo, width, height, error);
    post->shown.on_screen = post->shown.moving = false;
    window->draw_seconds = clock_seconds() - start;
    window->processor_seconds = (double)(clock() - ticks) / CLOCKS_PER_SEC;
    if (window->dragging) {
        window->dragged_seconds[0] = window->draw_seconds;
        window->dragged_seconds[1] = window->processor_seconds;
    }
    const uint64_t before = window->fingerprint;
    window->fingerprint = ok && !window->dragging ? fingerprint_of(cairo_get_target(cairo)) : 0;
    idle_check_picture(post, before != 0 && before == window->fingerprint);
    return ok;
}

/* What one action did is one step to undo. So is a whole drag, and a run through the dumps. */
static void settle_step(PostWindow *window)
{
    Steps *steps = &window->post->steps;
    if (steps->current == steps->settled)
        return;
    const bool stepped = steps->current == steps->settled + 1 &&
                         strncmp(steps->steps[steps->current]->command, "dump ", 5) == 0;
    steps_settle(steps, window->continuing || (stepped && window->stepped));
    window->stepped = stepped;
    window->wheeled = false;
}

static void refresh(void *context)
{
    PostWindow *window = context;
    const Dataset *dataset = window->post->dataset;
    shell_set_title(window->shell,
                    dataset ? phrase_format("%s - post", dataset->name).text : "post");
    shell_set_log(window->shell, dataset ? phrase_format("%s.log", dataset->stem).text : NULL);
    settle_step(window);
    window_fill_panel(window);
    window_fill_layers(window);
    if (!dataset || dataset->current < 0) {
        shell_set_slider(window->shell, "dump", 0, 0, "");
        return;
    }
    const Phrase label =
        phrase_format("Dump %d of %d, time %.6g", dataset->current + 1, dataset->dumps.count,
                      dataset->dumps.entries[dataset->current].header.time);
    shell_set_slider(window->shell, "dump", dataset->dumps.count, dataset->current + 1, label.text);
}

static bool follow(void *context)
{
    PostWindow *window = context;
    Post *post = window->post;
    if (!window->follows || !post->dataset)
        return true;
    const bool longer = post->plot.layer.format >= FORMAT_HISTORY &&
                        records_are_stale(&post->records, post->dataset);
    if (post_rescan(post, true) || longer) {
        undo_follow_dump(post);
        refresh(window);
        shell_redraw(window->shell);
    }
    return true;
}

static bool play(void *context)
{
    PostWindow *window = context;
    const Dataset *dataset = window->post->dataset;
    const bool more = window->playing && dataset && dataset->current + 1 < dataset->dumps.count;
    window->playing = window->play_timer_runs =
        more && shell_run_quietly(window->shell, "dump next");
    if (!window->playing)
        shell_run_quietly(window->shell, "");
    return window->playing;
}

static bool run_play(const Call *call, Error *error)
{
    PostWindow *window = call->context;
    Post *post = window->post;
    if (!post_ready(post, error) || !dataset_need_results(post->dataset, error) ||
        !call_switch(call, 0, &window->playing, error))
        return false;
    if (!window->playing || window->play_timer_runs)
        return true;
    window->play_timer_runs = true;
    shell_every(window->shell, FRAME_SECONDS, play);
    return post->dataset->current + 1 < post->dataset->dumps.count || post_load(post, 0, error);
}

static bool run_follow(const Call *call, Error *error)
{
    return call_switch(call, 0, &((PostWindow *)call->context)->follows, error);
}

static bool run_latch(const Call *call, Error *error)
{
    PostWindow *window = call->context;
    double step = 0;
    if (call_switch(call, 0, &window->latches, error))
        return true;
    if (!call_number(call, 0, &step, error) || !(step > 0))
        return call_misused(call, error);
    window->latches = true;
    window->latch_step = step;
    return true;
}

static bool run_pick(const Call *call, Error *error)
{
    PostWindow *window = call->context;
    int pick = 0;
    if (!post_ready(window->post, error) ||
        !call_choice(call, 0, "nothing|point|line|lines|streamline|box|annotation", &pick, error) ||
        !call_setting(call, 1, window->annotation, error))
        return false;
    window_begin_pick(window, (Pick)pick);
    return true;
}

/* Offers the history points, or the integral quantities, in a form. */
static bool run_choose(const Call *call, Error *error)
{
    PostWindow *window = call->context;
    const Records *records = &window->post->records;
    int integrals = 0;
    if (!post_ready(window->post, error) ||
        !call_choice(call, 0, "history|integral", &integrals, error) ||
        !records_update(&window->post->records, window->post->dataset, error))
        return false;
    const int count = integrals ? records->integrals.count : records->station_count;
    if (count == 0)
        return error_input(error, window->post->dataset->name, 0,
                           "has no %s; define some in pre, and solve the session",
                           integrals ? "integral quantities" : "history points");
    char *form = string_format("history <%s:", integrals ? "Quantity" : "Point");
    for (int k = 0; k < count; k++) {
        const char *name = integrals ? records->integrals.items[k] : records->stations[k].name;
        char *quoted = command_quote(strpbrk(name, "<>|") ? "?" : name);
        string_append(&form, "%s%c", quoted, k + 1 < count ? '|' : '>');
        free(quoted);
    }
    shell_ask(window->shell, integrals ? "Integral Quantity" : "History Point", form);
    free(form);
    return true;
}

static bool run_exit(const Call *call, Error *error)
{
    (void)error;
    static const MenuItem answers[] = {ITEM("Confirm", "quit"), {0}};
    shell_choose(((PostWindow *)call->context)->shell, "End this session of post?", answers);
    return true;
}

static bool run_timing(const Call *call, Error *error)
{
    (void)error;
    const PostWindow *window = call->context;
    interpreter_say(call->interpreter, "Drawn in %.4f s, with %.4f s of processor time",
                    window->draw_seconds, window->processor_seconds);
    if (window->dragged_seconds[0] > 0)
        interpreter_say(call->interpreter, "During the last drag, in %.4f s, with %.4f s",
                        window->dragged_seconds[0], window->dragged_seconds[1]);
    return true;
}

/* Offers the newest session of the folder. */
static void ask_for_session(Shell *shell)
{
    Phrase newest = {""};
    double latest = 0;
    DIR *folder = opendir(".");
    for (const struct dirent *item; folder && (item = readdir(folder));) {
        const char *name = item->d_name;
        if (text_equal(path_extension(name), ".rea") && !strpbrk(name, "<>{}\"") &&
            file_stamp(name) > latest) {
            latest = file_stamp(name);
            newest = phrase_format("%.*s", (int)(path_extension(name) - name), name);
        }
    }
    if (folder)
        closedir(folder);
    shell_ask(shell, "Open a session or a field file",
              phrase_format("open <\"Session name=%s>" HINT(
                                "Its name without .rea; or a field file, or a sweep's summary.csv"),
                            newest.text)
                  .text);
}

bool window_run(Post *post, const StringList *commands, Error *error)
{
    static const Command own[] = {
        {"pick", "point|line|lines|streamline|box|annotation [TEXT...]", "Give it with the mouse",
         run_pick, 0},
        {"latch", "on|off|STEP", "Round picked points to a grid", run_latch, 0},
        {"choose", "history|integral", "Choose one from a list", run_choose, 0},
        {"play", "on|off", "Step through the dumps", run_play, 0},
        {"follow", "on|off", "Show a running job's new dumps and histories", run_follow, 0},
        {"timing", "", "Tell how long the picture took to draw", run_timing, 0},
        {"exit", "", "Ask, and then close the window", run_exit, 0},
        {0},
    };
    PostWindow window = {.post = post, .follows = true, .latches = true};
    const ShellSetup setup = {.name = "post",
                              .menus = window_menus(),
                              .tools = window_tools(),
                              .context = &window,
                              .paint = paint,
                              .overlay = window_draw_band,
                              .pointer = window_on_pointer,
                              .key = window_on_key,
                              .refresh = refresh,
                              .is_chosen = window_is_chosen,
                              .is_enabled = window_is_enabled,
                              .choices = window_list_choices};
    window.shell = shell_create(&setup, post->interpreter, error);
    if (!window.shell)
        return false;
    post->has_window = true;
    interpreter_add(post->interpreter, "Mouse and time", own, &window);
    interpreter_add(post->interpreter, "Forms for layers", layer_form_commands(), &window);
    interpreter_add(post->interpreter, "Forms for figures", figure_form_commands(), &window);
    for (int k = 0; k < commands->count && shell_run(window.shell, commands->items[k]); k++)
        continue;
    window_begin_pick(&window, PICK_NOTHING);
    if (commands->count == 0)
        ask_for_session(window.shell);
    shell_every(window.shell, FOLLOW_SECONDS, follow);
    shell_loop(window.shell);
    shell_destroy(window.shell);
    return true;
}
