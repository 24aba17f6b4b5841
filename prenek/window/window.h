/* The window of pre. It turns clicks into commands and shows the draft; the rest is the editor's.
 */
#ifndef LOBATTO_PRENEK_WINDOW_WINDOW_H
#define LOBATTO_PRENEK_WINDOW_WINDOW_H

#include "prenek/view/scene.h"
#include "prenek/window/items.h"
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

/* The parts of the last step, of which the panel shows one. */
typedef enum {
    TOPIC_INITIAL,
    TOPIC_FORCE,
    TOPIC_HISTORY,
    TOPIC_OBJECTS,
    TOPIC_OUTPUT,
    TOPIC_VESSELS,
    TOPIC_PARTICLES
} Topic;

#define STEP_WORDS "equations|mesh|materials|boundaries|options"
#define TOPIC_WORDS "initial|force|history|objects|output|vessels|particles"

enum { MAX_CLICKS = 4 };

/* A command that waits for clicks. `aims` has a letter for each: p a point on the grid, w a point
 * anywhere, e an element, s a side, c a corner, f a boundary face, i a face between elements. In
 * the command, each % takes the next click and $ the tool's argument. */
typedef struct {
    const char *word, *title, *aims, *command;
    const char *prompts[MAX_CLICKS];
} Tool;

struct PreWindow {
    Shell *shell;
    Editor *editor;
    Scene *scene;
    Journal *journal;
    Runner runner;
    long openings, shape_revision; /* of the draft, as last shown */
    WindowStep step;
    Topic topic;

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

/* window.c */
bool window_choose_faces(const PreWindow *window, const char *word, FaceList *faces, Error *error);

/* Takes over `word`, which may be NULL. */
void window_select(PreWindow *window, char *word);
void window_go_to_step(PreWindow *window, WindowStep step);
void window_show_status(PreWindow *window);

/* commands.c */
extern const Command window_commands[];

/* tools.c */
bool tool_take(PreWindow *window, const char *word, const char *argument, Error *error);

/* Gives the tool in hand a click, and runs its command after the last. */
void tool_use(PreWindow *window);

/* aim.c. The letter of Tool.aims for the next click, or 0; and what to pick for such a letter. */
char aim_next(const PreWindow *window);
Aim aim_of(char letter);

/* The point under the pointer. If latched, a corner within reach draws it more than the grid, and
 * with `far` the reach is longer. */
Vector aim_point(const PreWindow *window, bool latched, bool far);

/* Words for what a click means, and for a face wherever it is renumbered to. The first is NULL if
 * the click meets nothing of the kind wanted. The caller frees them. */
char *aim_click_word(PreWindow *window, char aim);
char *aim_face_word(const PreWindow *window, FaceRef face);

/* mouse.c, overlay.c */
void mouse_event(void *context, const Pointer *pointer);
void overlay_paint(void *context, cairo_t *cairo);

/* menus.c */
const MenuItem *menus_tools(void);
ItemList menus_other_switches(const Session *session);
ItemList menus_bar(const ItemList *other_switches);

/* chosen.c */
bool command_is_chosen(void *context, const char *command);

/* panels.c, panel_boundaries.c, panel_options.c */
ItemList panel_items(const PreWindow *window);
void panel_fill_boundaries(ItemList *list, const PreWindow *window);
void panel_fill_options(ItemList *list, const PreWindow *window);

/* parameter_table.c */
void parameter_table_paint(const PreWindow *window, cairo_t *cairo, double width, double height);
void parameter_table_overlay(const PreWindow *window, cairo_t *cairo);
void parameter_table_click(PreWindow *window);

#endif
