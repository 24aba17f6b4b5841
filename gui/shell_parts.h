/* What the files of the Motif shell share. */
#ifndef LOBATTO_GUI_SHELL_PARTS_H
#define LOBATTO_GUI_SHELL_PARTS_H

#include "gui/shell.h"
#include "gui/words.h"

/* Last, because X11 makes Status a macro. */
#include <Xm/Xm.h>

typedef struct Timer Timer;

struct Shell {
    ShellSetup setup;
    Interpreter *interpreter;
    InterpreterHooks outer_hooks;
    XtAppContext application;
    Widget top, tools, panel_frame, panel, picture, slider_row, slider, slider_label, status,
        messages, command_line;
    cairo_surface_t *kept; /* the picture without its overlay */
    bool quitting, picture_stale, screen_stale, dragging;
    Pointer pointer;  /* the latest, for a drag's start and steps */
    Error failure;    /* of the latest command that failed */
    StringList typed; /* earlier lines of the command line */
    int recalled;     /* which of them it shows */
    char *slider_command, *panel_signature, *map;
    int slider_wanted; /* a value not yet run, or 0 */
    Timer *timers;

    bool chosen;      /* the command that runs comes from a menu, a button or a form */
    unsigned allowed; /* a bit for each Loss to which the user has agreed, for that command */
    char *question;   /* to be asked when it has returned; or NULL */
    Loss loss;        /* that this is about */
};

/* shell_question.c */
typedef enum { RUN_DONE, RUN_FAILED, RUN_HELD } RunOutcome;

/* As shell_run(), but a command that would lose more than is `allowed` is held for a question. */
RunOutcome shell_run_chosen(Shell *shell, const char *commands, unsigned allowed);
Consent shell_consent(void *context, Loss loss, const char *question);

/* shell_dialog.c. The first makes a dialog and returns its column, which starts with the title. */
Widget dialog_column(Shell *shell, const char *title, Widget *dialog);
Widget dialog_button_row(Widget column);
void dialog_on_cancel(Widget widget, XtPointer dialog, XtPointer event);
void text_break_lines(char *text);

/* shell_menu.c */
void menu_bar_fill(Shell *shell, Widget bar, const MenuItem *menus);
void buttons_fill(Shell *shell, Widget parent, const MenuItem *items);
void buttons_show_chosen(Shell *shell, Widget parent);

/* A button that closes `dialog`, unless that is NULL, and then acts as a menu item. */
Widget button_create(Shell *shell, Widget parent, const MenuItem *item, Widget dialog);

/* `name` selects its resources. */
Widget label_create(Widget parent, const char *name, const char *text);
void widget_set_text(Widget widget, const char *resource, const char *text);
void widget_set_colour(Widget widget, const char *resource, const char *colour);

/* shell_picture.c */
Widget picture_create(Shell *shell, Widget parent);

/* Draws whatever is stale. */
void picture_update(Shell *shell);

/* shell_map.c */
void window_map_write(Shell *shell, const char *path);

/* shell_console.c */
Widget command_row_create(Shell *shell, Widget form);
Widget messages_create(Widget form);
void shell_say(void *context, const char *line);

/* shell_slider.c */
void slider_create(Shell *shell, Widget form);
void slider_run(Shell *shell);

/* shell_layout.c */
void layout_create(Shell *shell);

/* Stretches a widget across its form, and sets it on top of `below` or of the form's bottom. */
void widget_stack(Widget widget, Widget below);

/* shell_look.c: X resources, ending with NULL. */
extern const char *const shell_look[];

#endif
