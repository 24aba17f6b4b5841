/* The Motif window of pre and post: menu bar, tool bar, side panel, picture, slider, messages and
 * command line. It turns what the user does into text commands and knows nothing of their meaning.
 *
 * After every command the window calls `refresh` and draws the picture again. A command that fails
 * shows its message, and the window goes on. The command `quit` is added to the interpreter; a
 * program's own, added earlier, comes first.
 *
 * For tests: if LOBATTO_WINDOW_MAP names a file, the window keeps there a list of the visible
 * widgets with their places on the screen, and its messages (tests/support/window.py reads it).
 *
 * This is all that a program sees of the folder, whose other headers bring in X11. */
#ifndef LOBATTO_GUI_SHELL_SHELL_H
#define LOBATTO_GUI_SHELL_SHELL_H

#include "gui/canvas.h"
#include "gui/interpreter.h"

typedef struct Shell Shell;

/* An entry of a menu, the tool bar or the panel. A list ends with a NULL label.
 *
 * A command may ask for values first, in a form with one row for each <...>:
 *   <Label>  <Label=default>    one number, formula or keyword
 *   <@Label>  <,Label>          a point; any list with commas. These three go in as one word
 *   <"Label>                    any text, put in as one quoted word
 *   <+Label>                    one number or more, with a blank after each comma
 *   <*Label>                    any number of words, for the end of a command
 *   <Label:one|two|three>       a choice; quoted too if it begins with "
 *   <open:*.rea>  <save:*.png>  a file, from the file dialog; it must be the only question
 * In a default, {EXPRESSION} is replaced by its value. */
typedef struct MenuItem {
    const char *label;   /* "-" is a separator */
    const char *command; /* NULL for a submenu, or for a heading in the panel */
    const struct MenuItem *items;
    const char *key; /* a shortcut such as "Ctrl+S" or "F5", or NULL */
} MenuItem;

// clang-format off
#define ITEM(label, command) {label, command, NULL, NULL}
#define KEYED(label, command, key) {label, command, NULL, key}
#define MENU(label, items) {label, NULL, items, NULL}
#define HEADING(label) ITEM(label, NULL)
#define SEPARATOR HEADING("-")
// clang-format on

typedef enum {
    POINTER_HOVER,
    POINTER_PRESS,
    POINTER_DRAG,
    POINTER_RELEASE, /* after a drag */
    POINTER_CLICK,   /* a release with no drag before it */
    POINTER_WHEEL
} PointerAction;

typedef struct {
    PointerAction action;
    int button; /* 1 left, 2 middle, 3 right */
    bool shift, control;
    double x, y;
    double dx, dy; /* of a drag, since the last event; for the wheel, dy is 1 up or -1 down */
    double start_x, start_y; /* where the button went down */
} Pointer;

/* All but the name, menus and painter may be NULL. */
typedef struct {
    const char *name;      /* of the program */
    const MenuItem *menus; /* each with items */
    const MenuItem *tools;
    void *context;
    Painter paint;
    /* Drawn over the kept picture, cheaply: a rubber band, a highlight. */
    void (*overlay)(void *context, cairo_t *cairo);
    void (*pointer)(void *context, const Pointer *pointer);
    /* A key pressed over the picture, by its X name: "Escape", "Left", "a". */
    void (*key)(void *context, const char *name);
    /* Brings title, slider and panel up to date after a command. */
    void (*refresh)(void *context);
    /* Whether the menu item or button with this command shows as chosen. */
    bool (*is_chosen)(void *context, const char *command);
} ShellSetup;

/* Fails, with STATUS_BAD_INPUT, if there is no display. It takes over the `say` hook; the journal
 * hook goes on as before. The close button runs `quit`. */
Shell *shell_create(const ShellSetup *setup, Interpreter *interpreter, Error *error);
void shell_destroy(Shell *shell);

/* Handles events until shell_quit. */
void shell_loop(Shell *shell);
void shell_quit(Shell *shell);

/* Echoes and runs commands, as if typed. */
bool shell_run(Shell *shell, const char *commands);

/* The same with no echo, for the many commands of a drag. */
bool shell_run_quietly(Shell *shell, const char *commands);

/* Runs a command as a menu item would, first asking for each <...> under `title`. The form stays
 * open, showing the message, if the command fails. One that would replace a file or drop edits is
 * asked about first: see interpreter_consent(). To keep the edits, the window runs `save`. */
void shell_ask(Shell *shell, const char *title, const char *command);

/* Asks a question whose answers are buttons, with Cancel after them. Return gives the first. */
void shell_choose(Shell *shell, const char *question, const MenuItem *answers);

/* Both take effect when no events are waiting. */
void shell_redraw(Shell *shell);
void shell_redraw_overlay(Shell *shell);

void shell_picture_size(const Shell *shell, double *width, double *height);
void shell_set_title(Shell *shell, const char *title);

/* The line under the picture. */
void shell_set_status(Shell *shell, const char *text);

/* Fills the column of buttons at the left, which scrolls; NULL hides it. The items are copied. */
void shell_set_panel(Shell *shell, const MenuItem *items);

/* Shows a slider from 1 to `count` that runs "COMMAND VALUE"; hidden if count is under 2. */
void shell_set_slider(Shell *shell, const char *command, int count, int value, const char *label);

/* Calls `tick` with the setup's context every `seconds`, until it returns false. */
void shell_every(Shell *shell, double seconds, bool (*tick)(void *context));

#endif
