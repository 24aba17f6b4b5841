/* The Motif window of pre and post. It turns what the user does into text commands and knows
 * nothing of their meaning.
 *
 *   menu bar, tool bar
 *   panel | banner           | list, or help, or the log
 *         | picture          |
 *         | slider           |
 *   status line, messages, command line
 *
 * Sizes and the pointer's place are in units of 1/96 inch: a pixel on an ordinary screen, and two
 * at 192 dpi. Painters get a surface with that device scale.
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

#include "base/string_list.h"
#include "gui/canvas.h"
#include "gui/interpreter.h"

typedef struct Shell Shell;

/* An entry of a menu, the tool bar or the panel. A list ends with a NULL label.
 *
 * A command that begins with @ is not echoed. A command may ask for values first, in a form with
 * one row for each <...>: <Label>  <Label=default>    one number, formula or keyword
 *   <@Label>  <,Label>          a point; any list with commas. These three go in as one word
 *   <"Label>                    any text, put in as one quoted word
 *   <+Label>                    one number or more, with a blank after each comma
 *   <*Label>                    any number of words, for the end of a command
 *   <Label:one|two|three>       a choice; quoted too if it begins with "
 *   <open:*.rea>  <save:*.png>  a file, from the file dialog; it must be the only question
 *   <save:*.png|*.pdf>          the same, with a choice of format
 * In a default, {EXPRESSION} is replaced by its value.
 *
 * A form remembers what was entered at its last OK, by its title and each question's label and
 * default. The notes below describe it, and are no part of the command that runs:
 *
 *   "box" ABOUT("Adds a block of elements.") GROUP("Grid lines")
 *   " <,In x=0,1:4>" UNIT("length") HINT("First, last:elements") EXAMPLE("0,2:4,10:8")
 *   " on=<\"Boundary>" FROM("boundaries")
 *
 * A note may hold any printable text, so HINT("%s") can be part of a format. */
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

#define FORM_NOTE(kind, text) "\001" kind text "\002"
#define ABOUT(text) FORM_NOTE("a", text) /* what the form does; anywhere */
#define GROUP(text) FORM_NOTE("g", text) /* a heading over the next question */
/* These come after their question. */
#define HINT(text) FORM_NOTE("h", text)
#define EXAMPLE(text) FORM_NOTE("e", text)
#define UNIT(text) FORM_NOTE("u", text)    /* the dimension, shown after the field */
#define CURRENT(text) FORM_NOTE("c", text) /* the value in force: shown as it is, not remembered */
#define FROM(list) FORM_NOTE("f", list)    /* a choice among what `choices` gives for `list` */
#define SUGGEST(list) FORM_NOTE("s", list) /* the same, but any other text may be typed */
// clang-format on

typedef enum {
    POINTER_HOVER, /* at -1, -1 as it leaves the picture */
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
    /* Whether it can be used. One that cannot is greyed, and keeps its place. */
    bool (*is_enabled)(void *context, const char *command);
    /* Adds the names of a FROM() or SUGGEST() list, as its form opens. */
    void (*choices)(void *context, const char *list, StringList *names);
    /* Is told the command that the open form would run, at first and as the user types; and NULL
     * when the form closes or makes no command. The form shows `line`, which starts empty, or the
     * error. The overlay is drawn after each call. It must change nothing that OK would. */
    bool (*preview)(void *context, const char *command, Phrase *line, Error *error);
    /* The pointer has come to the row of the list that has this command, or left it (NULL). The
     * overlay is drawn afterwards. */
    void (*list_hover)(void *context, const char *command);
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

enum { ROW_BUTTONS = 4 };

/* A row of the list. All but the label may be left out. Its commands run as a menu item's do. */
typedef struct {
    const char *label;
    const char *detail; /* a second line, in grey */
    bool is_heading;    /* it may have a switch and buttons too */
    bool selected;
    bool has_colour;
    Colour colour;
    const char *command;       /* for a click on the row */
    const char *shift_command; /* for one with Shift or Ctrl, if that differs */
    const char *toggle;        /* for a click on its show/hide switch; NULL for no switch */
    bool shown;                /* the state of that switch */
    /* Small buttons, up to the first with no label. Keep labels short: "Edit", "×", "↑". */
    MenuItem buttons[ROW_BUTTONS];
} ListRow;

/* Fills the list at the right, which scrolls; no rows hide it. They are copied. Call it from
 * `refresh`: it is cheap, and the list keeps its place. */
void shell_set_list(Shell *shell, const ListRow *rows, int count);

typedef enum { BANNER_BUSY, BANNER_GOOD, BANNER_DOUBTFUL, BANNER_FAILED } BannerKind;

typedef struct {
    BannerKind kind;         /* blue, green, amber or red */
    const char *headline;    /* in bold: say the kind in words too */
    const char *detail;      /* wrapped, and may have line ends; or NULL */
    double progress;         /* from 0 to 1: a bar, if the kind is BANNER_BUSY */
    const MenuItem *buttons; /* or NULL */
} Banner;

/* Shows a copy above the picture; NULL hides it. It may be called at every tick. */
void shell_set_banner(Shell *shell, const Banner *banner);

/* Names the file that the command `pane log` shows, and follows as it grows; or NULL. */
void shell_set_log(Shell *shell, const char *path);

/* Calls `refresh` and brings the buttons up to date, as after a command: for a tick's use. */
void shell_refresh(Shell *shell);

/* Shows a slider from 1 to `count` that runs "COMMAND VALUE"; hidden if count is under 2. */
void shell_set_slider(Shell *shell, const char *command, int count, int value, const char *label);

/* Calls `tick` with the setup's context every `seconds`, until it returns false. */
void shell_every(Shell *shell, double seconds, bool (*tick)(void *context));

#endif
