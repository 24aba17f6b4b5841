/* What the files of the Motif shell share. */
#ifndef LOBATTO_GUI_SHELL_STATE_H
#define LOBATTO_GUI_SHELL_STATE_H

#include "base/string_list.h"
#include "gui/shell/shell.h"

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

#endif
