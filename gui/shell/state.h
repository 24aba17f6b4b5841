/* What the files of the Motif shell share. */
#ifndef LOBATTO_GUI_SHELL_STATE_H
#define LOBATTO_GUI_SHELL_STATE_H

#include "base/string_list.h"
#include "gui/shell/shell.h"

/* Last, because X11 makes Status a macro. */
#include <Xm/Xm.h>

typedef struct Timer Timer;
typedef struct Area Area;
typedef struct TextPane TextPane;
typedef struct List List;
typedef struct BannerPane BannerPane;
typedef struct Reader Reader;
typedef struct Form Form;
typedef struct Dialog Dialog;

/* In pixels, as is all that is given to X. */
typedef struct {
    int x, y, width, height;
} Place;

/* What the user can resize. */
typedef enum { SASH_MESSAGES, SASH_LIST, SASH_READER, SASHES } Sash;

struct Shell {
    ShellSetup setup;
    Interpreter *interpreter;
    InterpreterHooks outer_hooks;
    XtAppContext application;
    double scale; /* pixels to the unit of 1/96 inch */
    Place screen;
    Place room; /* the part of it that a window may fill */

    Widget top, frame, menu_bar, tools, banner_board, panel_frame, panel, slider, slider_label,
        status, prompt, command_line, sashes[SASHES];
    /* Places the parts again. Each calls it when its needs have changed. */
    void (*arrange)(Shell *shell);
    int wanted[SASHES]; /* the pixels that each pane is to have, if there is room; 0 for its own */
    int panel_width;    /* 0 if it is hidden */
    int covered;        /* the pixels at the left that the picture leaves to a form */
    Area *areas;        /* all of them, linked */
    Area *picture;
    TextPane *messages;
    List *list;
    BannerPane *banner;
    Reader *reader;
    Dialog *dialog; /* the topmost, or NULL */
    Form *form;     /* the open one, or NULL */

    bool quitting, dragging, has_slider;
    Pointer pointer;       /* the latest, for a drag's start and steps */
    Error failure;         /* of the latest command that failed */
    StringList typed;      /* earlier lines of the command line */
    int recalled;          /* which of them it shows */
    StringList remembered; /* by turns, a form's question and what was entered there */
    int shortcut_count;
    Widget *shortcuts; /* [shortcut_count]: the menu entries that have one */
    char *slider_command, *panel_signature, *map;
    char *copied[2];   /* the texts of the primary selection and the clipboard, or NULL */
    int slider_wanted; /* a value not yet run, or 0 */
    Timer *timers;
    XtEventDispatchProc usual_dispatcher;

    bool chosen;      /* the command that runs comes from a menu, a button or a form */
    unsigned allowed; /* a bit for each Loss to which the user has agreed, for that command */
    char *question;   /* to be asked when it has returned; or NULL */
    Loss loss;        /* that this is about */
};

static inline int pixels(const Shell *shell, double units)
{
    return (int)(units * shell->scale + 0.5);
}

static inline int clamped(int value, int lowest, int highest)
{
    value = value > highest ? highest : value;
    return value < lowest ? lowest : value;
}

static inline int larger(int a, int b)
{
    return a > b ? a : b;
}

/* Such a screen gets narrower margins and fewer lines of messages. */
static inline bool screen_is_low(const Shell *shell)
{
    return shell->screen.height < pixels(shell, 740);
}

#endif
