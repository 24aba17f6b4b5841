/* post's window. */
#ifndef LOBATTO_POSTNEK_WINDOW_WINDOW_H
#define LOBATTO_POSTNEK_WINDOW_WINDOW_H

#include "gui/shell.h"
#include "postnek/plots/post.h"

/* What a click will give. */
typedef enum {
    PICK_NOTHING,
    PICK_POINT,
    PICK_LINE,
    PICK_LINES,
    PICK_STREAMLINE,
    PICK_BOX,
    PICK_ANNOTATION
} Pick;

typedef struct {
    Post *post;
    Shell *shell;
    bool follows, playing, play_timer_runs, latches;
    double latch_step;                      /* 0: to suit the view */
    double own_size[2];                     /* the size that the window last gave the post */
    double draw_seconds, processor_seconds; /* of the latest picture */

    Pick pick;
    bool has_first; /* of two points */
    Vector first;
    char annotation[SETTING_SIZE];
    bool banding;   /* a rubber band runs from its start to the pointer */
    double band[4]; /* x and y of both */
} PostWindow;

/* Runs `commands` in a new window, and returns when that closes. Fails if there is no display. */
bool window_run(Post *post, const StringList *commands, Error *error);

/* menus.c */
const MenuItem *window_menus(void);
const MenuItem *window_tools(void);
bool window_is_chosen(void *context, const char *command);
void window_fill_panel(PostWindow *window);

/* pointer.c */
void window_on_pointer(void *context, const Pointer *in_pixels);
void window_on_key(void *context, const char *name);
void window_draw_band(void *context, cairo_t *cairo);
void window_begin_pick(PostWindow *window, Pick pick);

#endif
