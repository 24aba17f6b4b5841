/* The window of pre. It turns clicks into commands and shows the draft; the rest is the editor's.
 */
#ifndef LOBATTO_PRENEK_WINDOW_WINDOW_H
#define LOBATTO_PRENEK_WINDOW_WINDOW_H

#include "gui/shell.h"
#include "prenek/view/scene.h"
#include "prenek/window/journal.h"
#include "prenek/window/runner.h"

typedef struct PreWindow PreWindow;

/* Comes before editor_create(), so that the window's `quit` and `exit` take precedence. */
PreWindow *window_create(Interpreter *interpreter);
void window_destroy(PreWindow *window);

/* Opens the window and returns when the user leaves. */
bool window_run(PreWindow *window, Scene *scene, Error *error);

/* The rest is shared among the files of this folder. */

typedef enum {
    STEP_EQUATIONS,
    STEP_MESH,
    STEP_MATERIALS,
    STEP_BOUNDARIES,
    STEP_OPTIONS
} WindowStep;

enum { MAX_CLICKS = 4 };

/* A command that waits for clicks. `aims` has a letter for each: p a point on the grid, w a point
 * anywhere, e an element, s a side, c a corner, f a boundary face, i a face between elements. In
 * the command, each % takes the next click and $ the tool's argument. */
typedef struct {
    const char *word, *title, *aims, *command;
    const char *prompts[MAX_CLICKS];
} Tool;

#define ITEM(label, command)                                                                       \
    {                                                                                              \
        label, command, NULL, NULL                                                                 \
    }
#define KEYED(label, command, key)                                                                 \
    {                                                                                              \
        label, command, NULL, key                                                                  \
    }
#define HEADING(label) ITEM(label, NULL)

/* Items that own their text. */
typedef struct {
    int count;
    MenuItem *items; /* [count], and one that ends the list */
} ItemList;

struct PreWindow {
    Shell *shell;
    Editor *editor;
    Scene *scene;
    Journal *journal;
    Runner runner;
    long openings;
    WindowStep step;

    const Tool *tool; /* or NULL */
    char *argument;
    StringList clicks;
    Vector clicked[MAX_CLICKS];
    Pointer pointer;
    bool banding;

    /* The faces that the next condition goes to. With no word, it is the first that lacks one. */
    char *selection_word;
    FaceList selection;
    long selection_revision;
};

static inline Draft *window_draft(const PreWindow *window)
{
    return window->editor->draft;
}

/* Runs a command on the user's behalf from within another, and takes it over. */
bool window_issue(PreWindow *window, char *command, Error *error);

/* Takes over `word`, which may be NULL. */
void window_select(PreWindow *window, char *word);
void window_go_to_step(PreWindow *window, WindowStep step);
void window_show_status(PreWindow *window);

/* mouse.c */
bool mouse_take_tool(PreWindow *window, const char *word, const char *argument, Error *error);
void mouse_event(void *context, const Pointer *pointer);
void mouse_overlay(void *context, cairo_t *cairo);

/* A word that chooses this face wherever it is renumbered to. The caller frees it. */
char *mouse_face_word(const PreWindow *window, FaceRef face);

/* menus.c */
const MenuItem *menus_tools(void);
ItemList menus_other_switches(void);
ItemList menus_bar(const ItemList *other_switches);

bool menus_is_chosen(void *context, const char *command);

/* The first takes over both texts, and the others copy them. A command may be NULL. */
void item_list_take(ItemList *list, const char *label, const char *command);
void item_list_add(ItemList *list, const char *label, const char *command);
void item_list_add_all(ItemList *list, const MenuItem *items);
void item_list_clear(ItemList *list);

/* panels.c */
ItemList panel_items(const PreWindow *window);

/* parameter_table.c */
void parameter_table_paint(const PreWindow *window, cairo_t *cairo, double width, double height);
void parameter_table_overlay(const PreWindow *window, cairo_t *cairo);
void parameter_table_click(PreWindow *window);

#endif
