/* The window's life cycle, and the commands that mean something only in it. */
#include "prenek/window/window.h"

#include <string.h>

#include "base/path.h"
#include "prenek/commands/arguments.h"

static const double POLL_SECONDS = 0.25;

bool window_issue(PreWindow *window, char *command, Error *error)
{
    interpreter_say(window->editor->interpreter, "> %.300s", command);
    const bool done = interpreter_run(window->editor->interpreter, command, error);
    free(command);
    return done;
}

static bool choose_faces(const PreWindow *window, const char *word, FaceList *faces, Error *error)
{
    const Call call = {.interpreter = window->editor->interpreter, .context = window->editor};
    return select_faces(&call, word, window->scene->field, faces, error);
}

static void update_selection(PreWindow *window)
{
    const Draft *draft = window_draft(window);
    free(window->selection.items);
    window->selection = (FaceList){0};
    Error gone;
    if (window->selection_word &&
        (window->selection_revision != draft->cells->shape_revision ||
         !choose_faces(window, window->selection_word, &window->selection, &gone))) {
        free(window->selection_word);
        window->selection_word = NULL;
    }
    FaceRef first = {0};
    if (!window->selection_word && window->step == STEP_BOUNDARIES &&
        boundary_count_missing(draft, window->scene->field, &first) > 0)
        face_list_add(&window->selection, first);
}

void window_select(PreWindow *window, char *word)
{
    free(window->selection_word);
    window->selection_word = word;
    window->selection_revision = window_draft(window)->cells->shape_revision;
    update_selection(window);
}

void window_go_to_step(PreWindow *window, WindowStep step)
{
    static const Colouring colourings[] = {SHOW_MESH, SHOW_MESH, SHOW_MATERIALS, SHOW_CONDITIONS,
                                           SHOW_MESH};
    Error none;
    if (step == window->step)
        return;
    window->step = step;
    window->scene->colouring = colourings[step];
    window->scene->drawing = step == STEP_MESH;
    mouse_take_tool(window, "none", "", &none);
    window_select(window, NULL);
}

static const char *hint(const PreWindow *window)
{
    if (window->tool)
        return window->tool->prompts[window->clicks.count];
    if (window->step == STEP_EQUATIONS)
        return "Set the switches at the left, and click a parameter to change it";
    if (window->step != STEP_BOUNDARIES)
        return "Drag to move, wheel to zoom";
    return window->selection.count > 0
               ? "Choose a condition for the marked sides, or right-click a side to copy its "
                 "condition"
               : "Click a side to change it; Shift-click or Shift-drag to take more";
}

void window_show_status(PreWindow *window)
{
    const Scene *scene = window->scene;
    Vector point = scene_unproject(scene, window->pointer.x, window->pointer.y);
    if (window->tool && window->tool->aims[window->clicks.count] == 'p')
        point = scene_latch(scene, point);
    const bool placed = window->step != STEP_EQUATIONS && scene_is_flat(scene);
    char *text = placed ? string_format("%s      x = %.5g, y = %.5g", hint(window),
                                        point.x[0] + 0.0, point.x[1] + 0.0)
                        : string_copy(hint(window));
    shell_set_status(window->shell, text);
    free(text);
}

static void greet_session(PreWindow *window)
{
    static const MenuItem answers[] = {
        {"Recover", "recover", NULL, NULL}, {"Discard", "recover off", NULL, NULL}, {0}};
    window->openings = window->editor->openings;
    window_select(window, NULL);
    window_go_to_step(window, window_draft(window)->cells->count > 0 ? STEP_MESH : STEP_EQUATIONS);
    if (journal_has_unsaved_work(window->journal))
        shell_choose(window->shell, "The journal holds work on this session that was never saved.",
                     answers);
}

static void refresh(void *context)
{
    PreWindow *window = context;
    const Draft *draft = window_draft(window);
    const bool reshaped = window->scene->shape_revision != draft->cells->shape_revision;
    double width = 0, height = 0;
    shell_picture_size(window->shell, &width, &height);
    scene_arrange(window->scene, width, height);
    if (window->openings != window->editor->openings)
        greet_session(window);
    else if (reshaped && window->step == STEP_EQUATIONS && draft->cells->count > 0)
        window_go_to_step(window, STEP_MESH);
    update_selection(window);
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
    canvas_colour(cairo, COLOUR(0xeaf1fb));
    cairo_rectangle(cairo, 0, 0, width, 30);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR_ACCENT);
    cairo_rectangle(cairo, 0, 26, width * fmin(1, window->runner.done), 4);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR_INK);
    cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, 12);
    canvas_text(cairo, 12, 13, 0, 0.5, window->runner.latest);
}

static void overlay(void *context, cairo_t *cairo)
{
    const PreWindow *window = context;
    cairo_save(cairo);
    if (window->step == STEP_EQUATIONS)
        parameter_table_overlay(window, cairo);
    else
        mouse_overlay(context, cairo);
    cairo_restore(cairo);
    if (window->runner.active)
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

static bool run_step(const Call *call, Error *error)
{
    int step = 0;
    if (!call_choice(call, 0, "equations|mesh|materials|boundaries|options", &step, error))
        return false;
    window_go_to_step(call->context, (WindowStep)step);
    return true;
}

static bool run_tool(const Call *call, Error *error)
{
    return mouse_take_tool(call->context, call->words[0], call->count > 1 ? call->words[1] : "",
                           error);
}

static bool run_select(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    FaceList faces = {0};
    window_go_to_step(window, STEP_BOUNDARIES);
    if (!choose_faces(window, call->words[0], &faces, error))
        return false;
    free(faces.items);
    window_select(window, string_copy(call->words[0]));
    return true;
}

/* Runs a command with the marked faces in the place of the word "marked". */
static bool run_marked(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    if (window->selection.count == 0)
        return error_input(error, NULL, 0, "no side is marked; click one first");
    char *faces = window->selection_word ? command_quote(window->selection_word)
                                         : mouse_face_word(window, window->selection.items[0]);
    char *command = string_copy("");
    for (int k = 0; k < call->count; k++) {
        char *word = strpbrk(call->words[k], " ;#\"'{}") || !*call->words[k]
                         ? command_quote(call->words[k])
                         : string_copy(call->words[k]);
        char *longer =
            string_format("%s%s%s", command, k ? " " : "", strcmp(word, "marked") ? word : faces);
        free(word);
        free(command);
        command = longer;
    }
    free(faces);
    const bool done = window_issue(window, command, error);
    if (done)
        window_select(window, NULL);
    return done;
}

static bool run_toggle(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    const int index = switch_named(call->words[0], strlen(call->words[0]));
    if (index < 0)
        return error_input(error, NULL, 0, "'%s' is not a switch; give one such as IFSPLIT",
                           call->words[0]);
    return window_issue(
        window,
        string_format("set %s=%s", switch_info(index)->name,
                      window_draft(window)->session->record->switches[index].value ? "F" : "T"),
        error);
}

/* Scales the frame about the first point, so that the two are DISTANCE apart. */
static bool run_ruler(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    Vector first = {{0}}, second = {{0}}, origin = {{0}};
    double distance = 0;
    if (!read_point(call, call->words[0], &first, error) ||
        !read_point(call, call->words[1], &second, error) ||
        !read_point(call, call->words[2], &origin, error) ||
        !call_number(call, 3, &distance, error))
        return false;
    const double factor = distance / vector_distance(first, second);
    const Vector low = vector_step(origin, factor, vector_minus(window->scene->low, first));
    const Vector high = vector_step(origin, factor, vector_minus(window->scene->high, first));
    return window_issue(window,
                        string_format("scale factors %.6g,%.6g %.6g,%.6g", low.x[0], low.x[1],
                                      high.x[0], high.x[1]),
                        error);
}

static bool follow_run(void *context)
{
    PreWindow *window = context;
    shell_redraw_overlay(window->shell);
    return runner_poll(&window->runner, window->editor->interpreter);
}

static bool save_if_needed(PreWindow *window, Error *error)
{
    char *path = string_format("%s.rea", window_draft(window)->name);
    const bool current = draft_is_saved(window_draft(window)) && path_is_file(path);
    free(path);
    return current || window_issue(window, string_copy("save"), error);
}

static bool run_solver(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    int ranks = 1;
    if (window->runner.active)
        return error_input(error, NULL, 0, "a run is under way; wait for it, or use 'stop'");
    if (!call_integer(call, 0, 1, 1 << 20, &ranks, error) || !save_if_needed(window, error) ||
        !runner_start(&window->runner, window_draft(window)->name,
                      &window_draft(window)->session->settings, ranks, error))
        return false;
    shell_every(window->shell, POLL_SECONDS, follow_run);
    return true;
}

static bool run_stop(const Call *call, Error *error)
{
    return runner_stop(&((PreWindow *)call->context)->runner, error);
}

static bool run_post(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    return save_if_needed(window, error) && runner_open_post(window_draft(window)->name, error);
}

static bool run_recover(const Call *call, Error *error)
{
    PreWindow *window = call->context;
    bool wanted = true;
    if (!call_switch(call, 0, &wanted, error))
        return false;
    if (!wanted && journal_has_unsaved_work(window->journal))
        journal_discard(window->journal);
    const bool done = !wanted || journal_recover(window->journal, error);
    window->openings = window->editor->openings;
    return done;
}

static bool run_quit(const Call *call, Error *error)
{
    static const MenuItem answers[] = {{"Save", "exit", NULL, NULL},
                                       {"Discard", "quit discard", NULL, NULL},
                                       {"Cancel", NULL, NULL, NULL},
                                       {0}};
    PreWindow *window = call->context;
    int unused = 0;
    if (!call_choice(call, 0, "discard", &unused, error) ||
        (call->command->tag && !save_if_needed(window, error)))
        return false;
    if (call->count == 0 && !draft_is_saved(window_draft(window))) {
        shell_choose(window->shell, "Save the changes before leaving?", answers);
        return true;
    }
    if (!journal_has_unsaved_work(window->journal))
        journal_discard(window->journal);
    shell_quit(window->shell);
    return true;
}

PreWindow *window_create(Interpreter *interpreter)
{
    static const Command commands[] = {
        {"step", "equations|mesh|materials|boundaries|options", "Go to a step", run_step, 0},
        {"tool", "NAME|none [ARGUMENT]", "Take up a tool that works by clicks", run_tool, 0},
        {"select", "FACES", "Mark faces", run_select, 0},
        {"with", "COMMAND...", "Run a command in which the word 'marked' stands for them",
         run_marked, 0},
        {"toggle", "SWITCH", "Invert a switch", run_toggle, 0},
        {"ruler", "POINT POINT ORIGIN DISTANCE", "Set the scale from two points of the picture",
         run_ruler, 0},
        {"run", "[RANKS]", "Save, and solve in the background", run_solver, 0},
        {"stop", "", "End that run", run_stop, 0},
        {"post", "", "Open the results in post", run_post, 0},
        {"recover", "[off]", "Bring back unsaved work from the journal, or drop it", run_recover,
         0},
        {"exit", "", "Save and leave", run_quit, 1},
        {"quit", "[discard]", "Leave", run_quit, 0},
        {0},
    };
    PreWindow *window = NEW(PreWindow);
    interpreter_add(interpreter, "In the window", commands, window);
    return window;
}

void window_destroy(PreWindow *window)
{
    if (!window)
        return;
    runner_clear(&window->runner);
    string_list_clear(&window->clicks);
    free(window->argument);
    free(window->selection_word);
    free(window->selection.items);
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
    ItemList switches = menus_other_switches(), bar = menus_bar(&switches);
    const ShellSetup setup = {"pre",   bar.items,   menus_tools(), window,  paint,
                              overlay, mouse_event, on_key,        refresh, menus_is_chosen};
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
