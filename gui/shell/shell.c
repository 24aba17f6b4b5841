/* The main window: its life cycle, timers and the event loop. */
#include "gui/shell/state.h"

#include <Xm/Protocols.h>
#include <locale.h>

#include "base/memory.h"
#include "gui/shell/area.h"
#include "gui/shell/banner.h"
#include "gui/shell/consent.h"
#include "gui/shell/form.h"
#include "gui/shell/keys.h"
#include "gui/shell/layout.h"
#include "gui/shell/list.h"
#include "gui/shell/look.h"
#include "gui/shell/map.h"
#include "gui/shell/reader.h"
#include "gui/shell/slider.h"
#include "gui/shell/text_pane.h"
#include "gui/shell/widgets.h"

struct Timer {
    Shell *shell;
    unsigned long milliseconds;
    bool (*tick)(void *context);
    Timer *next;
};

static void say(void *shell, const char *line)
{
    text_pane_add(((Shell *)shell)->messages, line_style_of(line), line);
}

static void pass_to_journal(void *context, const Command *command, const char *line)
{
    const InterpreterHooks *outer = &((Shell *)context)->outer_hooks;
    if (outer->journal)
        outer->journal(outer->context, command, line);
}

static bool run_quit(const Call *call, Error *error)
{
    (void)error;
    shell_quit(call->context);
    return true;
}

static void on_close(Widget widget, XtPointer shell, XtPointer event)
{
    (void)widget, (void)event;
    shell_run(shell, "quit");
}

void shell_set_title(Shell *shell, const char *title)
{
    XtVaSetValues(shell->top, XmNtitle, title, XmNiconName, title, NULL);
}

void shell_set_status(Shell *shell, const char *text)
{
    widget_set_text(shell->status, XmNlabelString, *text ? text : " ");
}

static void on_timer(XtPointer context, XtIntervalId *id) /* NOLINT: Xt's signature */
{
    (void)id;
    Timer *timer = context;
    Shell *shell = timer->shell;
    if (timer->tick(shell->setup.context)) {
        /* Drawn now, since a short period might never leave the loop idle. */
        areas_update(shell);
        XtAppAddTimeOut(shell->application, timer->milliseconds, on_timer, timer);
        return;
    }
    Timer **link = &shell->timers;
    while (*link != timer)
        link = &(*link)->next;
    *link = timer->next;
    free(timer);
}

void shell_every(Shell *shell, double seconds, bool (*tick)(void *context))
{
    Timer *timer = NEW(Timer);
    *timer = (Timer){shell, (unsigned long)(1000 * seconds), tick, shell->timers};
    shell->timers = timer;
    XtAppAddTimeOut(shell->application, timer->milliseconds, on_timer, timer);
}

/* Text is UTF-8 whatever the user's locale, and numbers keep their decimal point. */
/* NOLINTNEXTLINE(readability-non-const-parameter): Xt's signature */
static String choose_language(Display *display, String language, XtPointer context)
{
    (void)display, (void)language, (void)context;
    if (!setlocale(LC_CTYPE, "C.UTF-8") || !XSupportsLocale())
        setlocale(LC_CTYPE, "C");
    XSetLocaleModifiers("@im=none");
    return setlocale(LC_CTYPE, NULL);
}

Shell *shell_create(const ShellSetup *setup, Interpreter *interpreter, Error *error)
{
    static const Command commands[] = {{"quit", "", "Close the window", run_quit, 0}, {0}};
    XtToolkitInitialize();
    XtAppContext application = XtCreateApplicationContext();
    XtSetLanguageProc(application, choose_language, NULL);
    int no_arguments = 0;
    Display *display =
        XtOpenDisplay(application, NULL, setup->name, "Lobatto", NULL, 0, &no_arguments, NULL);
    if (!display) {
        XtDestroyApplicationContext(application);
        error_input(error, NULL, 0, "%s cannot open a window, since there is no display",
                    setup->name);
        return NULL;
    }
    Shell *shell = NEW(Shell);
    shell->setup = *setup;
    shell->interpreter = interpreter;
    shell->application = application;
    shell->outer_hooks = *interpreter_hooks(interpreter);
    *interpreter_hooks(interpreter) =
        (InterpreterHooks){shell, say, pass_to_journal, shell_consent};
    interpreter_add(interpreter, "Window", commands, shell);
    look_choose(shell, display);
    shell->top = XtVaAppCreateShell(setup->name, "Lobatto", applicationShellWidgetClass, display,
                                    XmNdeleteResponse, XmDO_NOTHING, NULL);
    layout_create(shell);
    XmAddWMProtocolCallback(shell->top, XInternAtom(display, "WM_DELETE_WINDOW", False), on_close,
                            shell);
    keys_install(shell);
    XtRealizeWidget(shell->top);
    shell->arrange(shell);
    return shell;
}

void shell_destroy(Shell *shell)
{
    if (!shell)
        return;
    *interpreter_hooks(shell->interpreter) = shell->outer_hooks;
    shell->quitting = true;
    XtRemoveAllCallbacks(shell->frame, XmNresizeCallback);
    XtDestroyWidget(shell->top);
    reader_destroy(shell->reader);
    list_destroy(shell->list);
    banner_destroy(shell->banner);
    text_pane_destroy(shell->messages);
    areas_destroy(shell);
    XtDestroyApplicationContext(shell->application);
    while (shell->timers) {
        Timer *next = shell->timers->next;
        free(shell->timers);
        shell->timers = next;
    }
    string_list_clear(&shell->typed);
    string_list_clear(&shell->remembered);
    free(shell->shortcuts);
    free(shell->copied[0]);
    free(shell->copied[1]);
    free(shell->slider_command);
    free(shell->panel_signature);
    free(shell->map);
    free(shell);
}

void shell_loop(Shell *shell)
{
    const char *map_path = getenv("LOBATTO_WINDOW_MAP");
    shell_refresh(shell);
    while (!shell->quitting) {
        if (!XtAppPending(shell->application)) {
            slider_run(shell);
            form_update(shell);
            areas_update(shell);
            if (map_path)
                window_map_write(shell, map_path);
        }
        XtAppProcessEvent(shell->application, XtIMAll);
    }
}

void shell_quit(Shell *shell)
{
    shell->quitting = true;
}
