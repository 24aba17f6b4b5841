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
    double draw_seconds, processor_seconds; /* of the latest picture */
    double dragged_seconds[2];              /* the same two, of the latest in a drag; or 0 */
    uint64_t fingerprint;                   /* of the pixels of the latest picture */
    bool dragging;                          /* the picture is then drawn in haste */
    bool continuing; /* the command in hand carries on a drag or a turn of the wheel */
    bool wheeled;    /* the wheel gave the latest command */
    bool stepped;    /* the latest step only chose another dump */

    Pick pick;
    bool has_first; /* of two points */
    Vector first;
    char annotation[SETTING_SIZE];
    bool banding;   /* a rubber band runs from its start to the pointer */
    double band[4]; /* x and y of both */
} PostWindow;

#endif
