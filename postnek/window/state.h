/* What the parts of post's window share. */
#ifndef LOBATTO_POSTNEK_WINDOW_STATE_H
#define LOBATTO_POSTNEK_WINDOW_STATE_H

#include "gui/shell/shell.h"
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

#endif
