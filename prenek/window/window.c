/* The window's life cycle, and keeping it in step with the draft. */
#include "prenek/window/window.h"

#include <string.h>

#include "prenek/window/chosen.h"
#include "prenek/window/commands.h"
#include "prenek/window/menus.h"
#include "prenek/window/mouse.h"
#include "prenek/window/overlay.h"
#include "prenek/window/panels.h"
#include "prenek/window/parameter_table.h"
#include "prenek/window/parts_pane.h"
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
    else if (reshaped && window->step == STEP_EQUATIONS && draft->cells->count > 0)
        window_go_to_step(window, STEP_MESH);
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
    const PreWindow *window = context;
    if (window->step != STEP_EQUATIONS)
        return scene_paint(window->scene, cairo, width, height, error);
    parameter_table_paint(window, cairo, width, height);
    return true;
}

static void paint_progress(const PreWindow *window, cairo_t *cairo)
{
    double width = 0, height = 0;
    shell_picture_size(window->shell, &width, &height);
    static const unsigned shades[OUTCOMES] = {0xdff3df, 0xffe9b3, 0xeaf1fb, 0xfadada};
    const Runner *runner = &window->runner;
    canvas_colour(cairo, COLOUR(runner->ended ? shades[runner->outcome] : 0xeaf1fb));
    cairo_rectangle(cairo, 0, 0, width, 30);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR_ACCENT);
    cairo_rectangle(cairo, 0, 26, runner->ended ? 0 : width * fmin(1, runner->done), 4);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR_INK);
    cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, 12);
    canvas_text(cairo, 12, 13, 0, 0.5, runner->latest);
}

static void overlay(void *context, cairo_t *cairo)
{
    const PreWindow *window = context;
    cairo_save(cairo);
    if (window->step == STEP_EQUATIONS)
        parameter_table_overlay(window, cairo);
    else
        overlay_paint(context, cairo);
    cairo_restore(cairo);
    /* A verdict holds only for the session as it was run. */
    if (window->runner.active || (window->runner.ended && draft_is_saved(window_draft(window))))
        paint_progress(window, cairo);
}

static void on_key(void *context, const char *name)
{
    static const char *const bindings[][2] = {{"Escape", "tool none"}, {"plus", "zoom 2"},
                                              {"equal", "zoom 2"},     {"minus", "zoom 0.5"},
                                              {"Home", "zoom out"},    {"Prior", "level up"},
                                              {"Next", "level down"}};
    for (int k = 0; k < COUNT_OF(bindings); k++)
        if (strcmp(name, bindings[k][0]) == 0)
            shell_run_quietly(((PreWindow *)context)->shell, bindings[k][1]);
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
    runner_clear(&window->runner);
    string_list_clear(&window->clicks);
    free(window->argument);
    free(window->hovered_word);
    overlay_clear(window);
    free(window);
}

bool window_run(PreWindow *window, Scene *scene, Error *error)
{
    Editor *editor = scene->editor;
    const bool named = editor->draft->name != NULL;
    if (!named && !editor_open(editor, "untitled", error))
        return false;
    window->editor = editor;
    window->scene = scene;
    window->journal = journal_create(editor);
    ItemList switches = menus_other_switches(editor->draft->session), bar = menus_bar(&switches);
    const ShellSetup setup = {.name = "pre",
                              .menus = bar.items,
                              .tools = menus_tools(),
                              .context = window,
                              .paint = paint,
                              .overlay = overlay,
                              .pointer = mouse_event,
                              .key = on_key,
                              .refresh = refresh,
                              .is_chosen = command_is_chosen,
                              .list_hover = parts_pane_hover};
    window->shell = shell_create(&setup, editor->interpreter, error);
    if (!window->shell)
        error_append(error, "; set DISPLAY, or give commands with --script or -e");
    if (window->shell && !named && !journal_has_unsaved_work(window->journal))
        shell_ask(window->shell, "Open or begin a session", "open <\"Session name=untitled>");
    if (window->shell)
        shell_loop(window->shell);
    shell_destroy(window->shell);
    journal_destroy(window->journal);
    item_list_clear(&bar);
    item_list_clear(&switches);
    return window->shell != NULL;
}
