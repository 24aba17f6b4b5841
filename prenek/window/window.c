/* The window's life cycle, and keeping it in step with the draft. */
#include "prenek/window/window.h"

#include <string.h>

#include "prenek/window/chosen.h"
#include "prenek/window/commands.h"
#include "prenek/window/form_words.h"
#include "prenek/window/menus.h"
#include "prenek/window/mouse.h"
#include "prenek/window/offers.h"
#include "prenek/window/overlay.h"
#include "prenek/window/panels.h"
#include "prenek/window/parts_pane.h"
#include "prenek/window/run_view.h"
#include "prenek/window/status.h"

static void greet_session(PreWindow *window)
{
    static const MenuItem answers[] = {
        ITEM("Recover", "recover"), ITEM("Discard", "recover off"), {0}};
    window->openings = window->editor->openings;
    window_go_to_step(window, window_draft(window)->cells->count > 0 ? STEP_MESH : STEP_EQUATIONS);
    if (journal_has_unsaved_work(window->journal))
        shell_choose(window->shell, "The journal holds work on this session that was never saved.",
                     answers);
}

static void refresh(void *context)
{
    PreWindow *window = context;
    const Draft *draft = window_draft(window);
    const bool reshaped = window->shape_revision != draft->cells->shape_revision;
    window->shape_revision = draft->cells->shape_revision;
    double width = 0, height = 0;
    shell_picture_size(window->shell, &width, &height);
    scene_arrange(window->scene, width, height);
    if (window->openings != window->editor->openings)
        greet_session(window);
    else if (reshaped && !window_shows_mesh(window) && draft->cells->count > 0)
        window_go_to_step(window, STEP_MESH);
    preview_follow(&window->preview);
    run_view_refresh(window);
    window_follow_selection(window);
    parts_pane_refresh(window);
    ItemList panel = panel_items(window);
    shell_set_panel(window->shell, panel.items);
    item_list_clear(&panel);
    char *title = string_format("%s%s - pre", draft->name, draft_is_saved(draft) ? "" : " *");
    shell_set_title(window->shell, title);
    free(title);
    window_show_status(window);
}

static bool paint(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    PreWindow *window = context;
    if (window->preview.shown)
        return preview_paint(&window->preview, window->scene, cairo, width, height, error);
    if (window_shows_mesh(window))
        return scene_paint(window->scene, cairo, width, height, error);
    if (window->step == STEP_RUN)
        run_plots_paint(window->runner, &window->watch.plots, cairo, width, height);
    else
        parameter_table_paint(window->table, cairo, width, height);
    return true;
}

static void overlay(void *context, cairo_t *cairo)
{
    const PreWindow *window = context;
    if (window->preview.shown)
        return;
    cairo_save(cairo);
    if (window_shows_mesh(window))
        overlay_paint(context, cairo);
    else if (window->step == STEP_EQUATIONS)
        parameter_table_overlay(window->table, cairo, &window->pointer);
    cairo_restore(cairo);
}

static void on_pointer(void *context, const Pointer *pointer)
{
    PreWindow *window = context;
    if (window_shows_mesh(window)) {
        mouse_event(window, pointer);
    } else if (window->step == STEP_EQUATIONS) {
        window->pointer = *pointer;
        parameter_table_point(window->table, window->shell, pointer);
        shell_redraw_overlay(window->shell);
    }
}

static bool on_preview(void *context, const char *command, Phrase *line, Error *error)
{
    PreWindow *window = context;
    const bool was_shown = window->preview.shown;
    if (!command)
        preview_clear(&window->preview);
    const bool done =
        !command || preview_try(&window->preview, window->scene, command, line, error);
    if (was_shown || window->preview.shown)
        shell_redraw(window->shell);
    return done;
}

static void on_key(void *context, const char *name)
{
    static const char *const bindings[][2] = {{"Escape", "tool none"}, {"plus", "zoom 2"},
                                              {"equal", "zoom 2"},     {"minus", "zoom 0.5"},
                                              {"Home", "zoom out"},    {"Prior", "level up"},
                                              {"Next", "level down"}};
    static const char *const in_table[][2] = {
        {"Prior", "scroll up"}, {"Next", "scroll down"}, {"Home", "scroll top"}};
    const PreWindow *window = context;
    for (int k = 0; window_shows_mesh(window) && k < COUNT_OF(bindings); k++)
        if (strcmp(name, bindings[k][0]) == 0)
            shell_run_quietly(window->shell, bindings[k][1]);
    for (int k = 0; window->step == STEP_EQUATIONS && k < COUNT_OF(in_table); k++)
        if (strcmp(name, in_table[k][0]) == 0)
            shell_run_quietly(window->shell, in_table[k][1]);
}

PreWindow *window_create(Interpreter *interpreter)
{
    PreWindow *window = NEW(PreWindow);
    interpreter_add(interpreter, "In the window", window_commands, window);
    return window;
}

void window_destroy(PreWindow *window)
{
    if (!window)
        return;
    preview_clear(&window->preview);
    parameter_table_destroy(window->table);
    plot_choice_clear(&window->watch.plots);
    string_list_clear(&window->clicks);
    free(window->argument);
    free(window->hovered_word);
    overlay_clear(window);
    free(window);
}

bool window_run(PreWindow *window, Scene *scene, Runner *runner, Error *error)
{
    Editor *editor = scene->editor;
    const bool named = editor->draft->name != NULL;
    if (!named && !editor_open(editor, "untitled", error))
        return false;
    window->editor = editor;
    window->scene = scene;
    window->runner = runner;
    window->table = parameter_table_create(editor);
    window->journal = journal_create(editor);
    ItemList switches = menus_other_switches(editor->draft->session), bar = menus_bar(&switches);
    const ShellSetup setup = {.name = "pre",
                              .menus = bar.items,
                              .tools = menus_tools(),
                              .context = window,
                              .paint = paint,
                              .overlay = overlay,
                              .pointer = on_pointer,
                              .key = on_key,
                              .refresh = refresh,
                              .is_chosen = command_is_chosen,
                              .list_hover = parts_pane_hover,
                              .is_enabled = command_is_enabled,
                              .choices = list_choices,
                              .preview = on_preview};
    window->shell = shell_create(&setup, editor->interpreter, error);
    if (!window->shell)
        error_append(error, "; set DISPLAY, or give commands with --script or -e");
    if (window->shell && !named && !journal_has_unsaved_work(window->journal))
        shell_ask(window->shell, "Open or begin a session", OPEN_SESSION("=untitled"));
    if (window->shell)
        shell_loop(window->shell);
    shell_destroy(window->shell);
    journal_destroy(window->journal);
    item_list_clear(&bar);
    item_list_clear(&switches);
    return window->shell != NULL;
}
