/* What pre's window is doing: its step, the tool in hand, and what the mouse is about. */
#ifndef LOBATTO_PRENEK_WINDOW_STATE_H
#define LOBATTO_PRENEK_WINDOW_STATE_H

#include "prenek/view/scene.h"
#include "prenek/window/items.h"
#include "prenek/window/journal.h"
#include "prenek/window/parameter_table.h"
#include "prenek/window/preview.h"
#include "prenek/window/run_plots.h"

typedef struct PreWindow PreWindow;

typedef enum {
    STEP_EQUATIONS,
    STEP_MESH,
    STEP_MATERIALS,
    STEP_BOUNDARIES,
    STEP_OPTIONS,
    STEP_RUN
} WindowStep;

/* The parts of the options, of which the panel shows one. */
typedef enum {
    TOPIC_INITIAL,
    TOPIC_FORCE,
    TOPIC_HISTORY,
    TOPIC_OBJECTS,
    TOPIC_OUTPUT,
    TOPIC_VESSELS,
    TOPIC_PARTICLES
} Topic;

#define STEP_WORDS "equations|mesh|materials|boundaries|options|run"
#define TOPIC_WORDS "initial|force|history|objects|output|vessels|particles"

enum { MAX_CLICKS = 4 };

/* A command that waits for clicks. `aims` has a letter for each: p a point on the grid, w a point
 * anywhere, e an element, s a side, c a corner, f a boundary face, i a face between elements. In
 * the command, each % takes the next click and $ the tool's argument. */
typedef struct {
    const char *word, *title, *aims, *command;
    const char *prompts[MAX_CLICKS];
} Tool;

/* What a drag does. */
typedef enum { GESTURE_NONE, GESTURE_VIEW, GESTURE_BAND, GESTURE_PLANE, GESTURE_CORNER } Gesture;

/* The faces that are lit up under the pointer, kept while it moves over them. */
typedef struct {
    long painting; /* of the scene, that they were found for */
    int target;    /* 1 + a surface, -1 - a face's number, or 0 for a row of the list */
    FaceList faces;
    cairo_surface_t *image; /* in a 3-D view; or NULL */
} Glow;

/* How the window follows a run. */
typedef struct {
    long starts, openings; /* of the runner and the editor, as last seen */
    bool following;        /* a timer is polling it */
    bool closed;           /* the user has put its verdict away */
    bool stale;            /* there is news that has not been drawn */
    double drawn;          /* when it last was, by clock_seconds() */
    PlotChoice plots;
} RunWatch;

struct PreWindow {
    Shell *shell;
    Editor *editor;
    Scene *scene;
    Journal *journal;
    Runner *runner; /* borrowed */
    RunWatch watch;
    ParameterTable *table;
    Preview preview;
    long openings, shape_revision; /* of the draft, as last shown */
    WindowStep step;
    Topic topic;

    const Tool *tool; /* or NULL */
    char *argument;
    StringList clicks;
    Vector clicked[MAX_CLICKS];
    Pointer pointer;
    Gesture gesture;
    Glow glow;
    char *hovered_word; /* the faces of the list's row under the pointer, or NULL */
    long selections;    /* Selection.changes, as last shown */
};

static inline Draft *window_draft(const PreWindow *window)
{
    return window->editor->draft;
}

/* The first step and the last have pictures of their own. */
static inline bool window_shows_mesh(const PreWindow *window)
{
    return window->step != STEP_EQUATIONS && window->step != STEP_RUN;
}

/* Goes to the boundaries when the user has selected some. */
void window_follow_selection(PreWindow *window);

/* With no clicks made yet. `tool` may be NULL. */
void window_hold_tool(PreWindow *window, const Tool *tool, const char *argument);

void window_go_to_step(PreWindow *window, WindowStep step);

#endif
