/* The main window: its layout and look, the command line, the slider and the event loop. */
#include "gui/shell_parts.h"

#include <X11/keysym.h>
#include <Xm/Form.h>
#include <Xm/Protocols.h>
#include <Xm/RowColumn.h>
#include <Xm/Scale.h>
#include <Xm/ScrolledW.h>
#include <Xm/Text.h>
#include <Xm/TextF.h>
#include <locale.h>
#include <string.h>

#include "base/memory.h"

enum { MESSAGES_KEPT = 200000 }; /* characters */

struct Timer {
    Shell *shell;
    unsigned long milliseconds;
    bool (*tick)(void *context);
    Timer *next;
};

/* A user's own X resources, for class Lobatto, override these. */
static const char *const look[] = {
    "*renderTable: plain",
    "*fontType: FONT_IS_XFT",
    "*fontName: DejaVu Sans",
    "*fontSize: 10",
    "*messages*fontName: DejaVu Sans Mono",
    "*command*fontName: DejaVu Sans Mono",
    "*messages*fontSize: 9",
    "*heading*fontStyle: Bold",
    "*heading*fontSize: 9",
    "*background: #f6f8fa",
    "*foreground: #1f2328",
    "*topShadowColor: #d0d7de",
    "*bottomShadowColor: #d0d7de",
    "*highlightColor: #0969da",
    "*armColor: #cfe3fa",
    "*selectColor: #0969da",
    "*troughColor: #e6eaee",
    "*shadowThickness: 1",
    "*highlightThickness: 0",
    "*enableEtchedInMenu: True",
    "*enableThinThickness: True",
    "*dragInitiatorProtocolStyle: DRAG_NONE",
    "*dragReceiverProtocolStyle: DRAG_NONE",
    "*XmForm.shadowThickness: 0",
    "*XmPushButton.marginWidth: 9",
    "*XmPushButton.marginHeight: 4",
    "*XmPushButton.background: white",
    "*XmCascadeButton.marginWidth: 9",
    "*XmCascadeButton.marginHeight: 4",
    "*XmToggleButton.marginWidth: 9",
    "*XmToggleButton.marginHeight: 4",
    "*XmMenuShell*background: white",
    "*XmSeparator.separatorType: SINGLE_LINE",
    "*XmSeparator.foreground: #d0d7de",
    "*XmText.background: white",
    "*XmTextField.background: white",
    "*XmTextField.highlightThickness: 1",
    "*XmTextField.marginHeight: 4",
    "*XmList.background: white",
    "*XmList.selectColor: #cfe3fa",
    "*XmScrollBar.showArrows: NONE",
    "*XmScrollBar.shadowThickness: 0",
    "*XmScrollBar.background: #b6bfc9",
    "*XmScrolledWindow.spacing: 0",
    "*VertScrollBar.width: 9",
    "*HorScrollBar.height: 9",
    "*slider.sliderVisual: FOREGROUND",
    "*slider.sliderMark: NONE",
    "*slider*foreground: #0969da",
    "*slider.scaleHeight: 12",
    "*menus.shadowThickness: 0",
    "*tools.marginWidth: 8",
    "*tools.spacing: 4",
    "*panelFrame.shadowThickness: 0",
    "*picture.background: white",
    "*messages.shadowThickness: 0",
    "*messages.foreground: #424a53",
    "*status.foreground: #57606a",
    "*status.marginWidth: 8",
    "*status.marginHeight: 4",
    "*heading.foreground: #57606a",
    "*heading.marginHeight: 5",
    "*complaint.foreground: #cf222e",
    NULL,
};

/* Messages and commands ------------------------------------------------------------------------ */

void shell_say(void *context, const char *line)
{
    Widget messages = ((Shell *)context)->messages;
    if (XmTextGetLastPosition(messages) > MESSAGES_KEPT)
        XmTextReplace(messages, 0, MESSAGES_KEPT / 2, "");
    const XmTextPosition end = XmTextGetLastPosition(messages);
    char *text = string_format("%s%s", end > 0 ? "\n" : "", line);
    XmTextInsert(messages, end, text);
    XmTextShowPosition(messages, XmTextGetLastPosition(messages));
    free(text);
}

static void pass_to_journal(void *context, const Command *command, const char *line)
{
    const InterpreterHooks *outer = &((Shell *)context)->outer_hooks;
    if (outer->journal)
        outer->journal(outer->context, command, line);
}

static void refresh(Shell *shell)
{
    if (shell->setup.refresh)
        shell->setup.refresh(shell->setup.context);
    buttons_show_chosen(shell, shell->tools);
    buttons_show_chosen(shell, shell->panel);
    shell_redraw(shell);
}

bool shell_run_quietly(Shell *shell, const char *commands)
{
    const bool ok = interpreter_run(shell->interpreter, commands, &shell->failure);
    if (!ok)
        interpreter_say(shell->interpreter, "Error: %s", shell->failure.message);
    widget_set_colour(shell->messages, XmNforeground, ok ? "#424a53" : "#cf222e");
    refresh(shell);
    return ok;
}

bool shell_run(Shell *shell, const char *commands)
{
    interpreter_say(shell->interpreter, "> %s", commands);
    return shell_run_quietly(shell, commands);
}

static void on_enter(Widget field, XtPointer context, XtPointer event)
{
    (void)event;
    Shell *shell = context;
    char *line = XmTextFieldGetString(field);
    XmTextFieldSetString(field, "");
    if (*line) {
        words_add(&shell->typed, string_copy(line));
        shell_run(shell, line);
    }
    shell->recalled = shell->typed.count;
    XtFree(line);
}

/* The up and down keys recall earlier lines. */
static void on_command_key(Widget field, XtPointer context, XEvent *event, Boolean *pass_on)
{
    Shell *shell = context;
    const KeySym key = XLookupKeysym(&event->xkey, 0);
    if (key != XK_Up && key != XK_Down)
        return;
    *pass_on = False;
    const int wanted = shell->recalled + (key == XK_Up ? -1 : 1);
    if (wanted < 0 || wanted > shell->typed.count)
        return;
    shell->recalled = wanted;
    XmTextFieldSetString(field, wanted < shell->typed.count ? shell->typed.words[wanted] : "");
    XmTextFieldSetInsertionPosition(field, XmTextFieldGetLastPosition(field));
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

/* Slider, panel, status and timers ------------------------------------------------------------- */

static void on_slide(Widget slider, XtPointer shell, XtPointer event)
{
    (void)slider;
    ((Shell *)shell)->slider_wanted = ((XmScaleCallbackStruct *)event)->value;
}

/* Only the last of the values that a drag has passed is run. */
static void run_slider(Shell *shell)
{
    if (shell->slider_wanted == 0)
        return;
    char *command = string_format("%s %d", shell->slider_command, shell->slider_wanted);
    shell->slider_wanted = 0;
    shell_run_quietly(shell, command);
    free(command);
}

void shell_set_slider(Shell *shell, const char *command, int count, int value, const char *label)
{
    free(shell->slider_command);
    shell->slider_command = string_copy(command);
    const bool shown = count > 1;
    if (shown) {
        XtVaSetValues(shell->slider, XmNmaximum, count, XmNvalue, value, NULL);
        widget_set_text(shell->slider_label, XmNlabelString, label);
    }
    if (shown == (bool)XtIsManaged(shell->slider_row))
        return;
    (shown ? XtManageChild : XtUnmanageChild)(shell->slider_row);
    XtVaSetValues(shell->picture, XmNbottomWidget, shown ? shell->slider_row : shell->status, NULL);
}

static char *signature_of(const MenuItem *items)
{
    char *signature = string_copy("");
    for (; items && items->label; items++) {
        char *longer = string_format("%s%s\n%s\n", signature, items->label,
                                     items->command ? items->command : "");
        free(signature);
        signature = longer;
    }
    return signature;
}

void shell_set_panel(Shell *shell, const MenuItem *items)
{
    char *signature = signature_of(items);
    const bool same = shell->panel_signature && strcmp(signature, shell->panel_signature) == 0;
    free(shell->panel_signature);
    shell->panel_signature = signature;
    if (same)
        return;
    if (shell->panel)
        XtDestroyWidget(shell->panel);
    shell->panel = XtVaCreateWidget("panel", xmRowColumnWidgetClass, shell->panel_frame,
                                    XmNmarginWidth, 8, XmNspacing, 2, NULL);
    buttons_fill(shell, shell->panel, items);
    XtManageChild(shell->panel);
    XtVaSetValues(shell->panel_frame, XmNworkWindow, shell->panel, NULL);
    XtWidgetGeometry wanted = {0};
    XtQueryGeometry(shell->panel, NULL, &wanted);
    XtVaSetValues(shell->panel_frame, XmNrightOffset, items ? -(wanted.width + 14) : -1, NULL);
    XtSetMappedWhenManaged(shell->panel_frame, (Boolean)(items != NULL));
    buttons_show_chosen(shell, shell->panel);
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
        picture_update(shell);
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

/* Layout --------------------------------------------------------------------------------------- */

/* Stretches a widget across its form, and sets it on top of `below` or of the form's bottom. */
static void stack(Widget widget, Widget below)
{
    XtVaSetValues(widget, XmNleftAttachment, XmATTACH_FORM, XmNrightAttachment, XmATTACH_FORM,
                  XmNbottomAttachment, below ? XmATTACH_WIDGET : XmATTACH_FORM, XmNbottomWidget,
                  below, NULL);
}

static void hang(Widget widget, Widget above)
{
    XtVaSetValues(widget, XmNleftAttachment, XmATTACH_FORM, XmNrightAttachment, XmATTACH_FORM,
                  XmNtopAttachment, above ? XmATTACH_WIDGET : XmATTACH_FORM, XmNtopWidget, above,
                  NULL);
}

static Widget create_command_row(Shell *shell, Widget form)
{
    Widget row = XtVaCreateManagedWidget("commandRow", xmFormWidgetClass, form, XmNverticalSpacing,
                                         4, XmNhorizontalSpacing, 8, NULL);
    Widget prompt = label_create(row, "heading", "Command");
    XtVaSetValues(prompt, XmNleftAttachment, XmATTACH_FORM, XmNtopAttachment, XmATTACH_FORM,
                  XmNbottomAttachment, XmATTACH_FORM, NULL);
    shell->command_line = XtVaCreateManagedWidget("command", xmTextFieldWidgetClass, row, NULL);
    stack(shell->command_line, NULL);
    XtVaSetValues(shell->command_line, XmNleftAttachment, XmATTACH_WIDGET, XmNleftWidget, prompt,
                  XmNtopAttachment, XmATTACH_FORM, NULL);
    XtAddCallback(shell->command_line, XmNactivateCallback, on_enter, shell);
    XtInsertEventHandler(shell->command_line, KeyPressMask, False, on_command_key, shell,
                         XtListHead);
    XtVaSetValues(row, XmNinitialFocus, shell->command_line, NULL);
    return row;
}

static Widget create_messages(Widget form)
{
    Arg settings[] = {{XmNeditMode, XmMULTI_LINE_EDIT},
                      {XmNeditable, False},
                      {XmNrows, 5},
                      {XmNwordWrap, True},
                      {XmNscrollHorizontal, False},
                      {XmNcursorPositionVisible, False},
                      {XmNtraversalOn, False},
                      {XmNmarginWidth, 8}};
    Widget messages = XmCreateScrolledText(form, "messages", settings, COUNT_OF(settings));
    XtManageChild(messages);
    return messages;
}

static void create_slider(Shell *shell, Widget form)
{
    Widget row = XtVaCreateWidget("sliderRow", xmFormWidgetClass, form, XmNhorizontalSpacing, 8,
                                  XmNverticalSpacing, 5, NULL);
    shell->slider_label = label_create(row, "sliderLabel", " ");
    XtVaSetValues(shell->slider_label, XmNrightAttachment, XmATTACH_FORM, XmNtopAttachment,
                  XmATTACH_FORM, XmNrecomputeSize, False, XmNwidth, 270, NULL);
    shell->slider = XtVaCreateManagedWidget(
        "slider", xmScaleWidgetClass, row, XmNorientation, XmHORIZONTAL, XmNminimum, 1, XmNvalue, 1,
        XmNscaleMultiple, 1, XmNtraversalOn, False, XmNleftAttachment, XmATTACH_FORM,
        XmNtopAttachment, XmATTACH_FORM, XmNtopOffset, 9, XmNrightAttachment, XmATTACH_WIDGET,
        XmNrightWidget, shell->slider_label, NULL);
    XtAddCallback(shell->slider, XmNdragCallback, on_slide, shell);
    XtAddCallback(shell->slider, XmNvalueChangedCallback, on_slide, shell);
    shell->slider_row = row;
}

static void create_widgets(Shell *shell)
{
    Widget form = XtVaCreateWidget("window", xmFormWidgetClass, shell->top, XmNresizePolicy,
                                   XmRESIZE_NONE, XmNwidth, 1180, XmNheight, 860, NULL);
    Widget bar = XmCreateMenuBar(form, "menus", NULL, 0);
    menu_bar_fill(shell, bar, shell->setup.menus);
    XtManageChild(bar);
    hang(bar, NULL);
    shell->tools = XtVaCreateManagedWidget("tools", xmRowColumnWidgetClass, form, XmNorientation,
                                           XmHORIZONTAL, XmNheight, 1, NULL);
    buttons_fill(shell, shell->tools, shell->setup.tools);
    hang(shell->tools, bar);

    Widget command_row = create_command_row(shell, form);
    stack(command_row, NULL);
    shell->messages = create_messages(form);
    stack(XtParent(shell->messages), command_row);
    shell->status = label_create(form, "status", " ");
    XtVaSetValues(shell->status, XmNrecomputeSize, False, NULL);
    stack(shell->status, XtParent(shell->messages));

    shell->panel_frame = XtVaCreateManagedWidget("panelFrame", xmScrolledWindowWidgetClass, form,
                                                 XmNscrollingPolicy, XmAUTOMATIC, NULL);
    create_slider(shell, form);
    shell->picture = picture_create(shell, form);
    Widget middle[] = {shell->panel_frame, shell->picture, shell->slider_row};
    for (int k = 0; k < COUNT_OF(middle); k++) {
        if (middle[k] != shell->slider_row)
            hang(middle[k], shell->tools);
        stack(middle[k], shell->status);
        if (middle[k] != shell->panel_frame)
            XtVaSetValues(middle[k], XmNleftAttachment, XmATTACH_WIDGET, XmNleftWidget,
                          shell->panel_frame, NULL);
    }
    XtVaSetValues(shell->panel_frame, XmNrightAttachment, XmATTACH_OPPOSITE_FORM, NULL);
    shell_set_panel(shell, NULL);
    XtVaSetValues(form, XmNinitialFocus, command_row, NULL);
    XtManageChild(form);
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
    XtAppSetFallbackResources(application, (String *)look);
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
    *interpreter_hooks(interpreter) = (InterpreterHooks){shell, shell_say, pass_to_journal};
    interpreter_add(interpreter, "Window", commands, shell);
    shell->top = XtVaAppCreateShell(setup->name, "Lobatto", applicationShellWidgetClass, display,
                                    XmNdeleteResponse, XmDO_NOTHING, XmNminWidth, 560, XmNminHeight,
                                    440, NULL);
    create_widgets(shell);
    XmAddWMProtocolCallback(shell->top, XInternAtom(display, "WM_DELETE_WINDOW", False), on_close,
                            shell);
    XtRealizeWidget(shell->top);
    return shell;
}

void shell_destroy(Shell *shell)
{
    if (!shell)
        return;
    *interpreter_hooks(shell->interpreter) = shell->outer_hooks;
    cairo_surface_destroy(shell->kept);
    XtDestroyWidget(shell->top);
    XtDestroyApplicationContext(shell->application);
    while (shell->timers) {
        Timer *next = shell->timers->next;
        free(shell->timers);
        shell->timers = next;
    }
    words_clear(&shell->typed);
    free(shell->slider_command);
    free(shell->panel_signature);
    free(shell->map);
    free(shell);
}

void shell_loop(Shell *shell)
{
    const char *map_path = getenv("LOBATTO_WINDOW_MAP");
    refresh(shell);
    while (!shell->quitting) {
        if (!XtAppPending(shell->application)) {
            run_slider(shell);
            picture_update(shell);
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
