/* A picture of each dump, all of one size and with the same colours and axes. */
#ifndef LOBATTO_POSTNEK_FIGURE_FRAMES_H
#define LOBATTO_POSTNEK_FIGURE_FRAMES_H

#include <signal.h>

#include "postnek/plots/post.h"

typedef struct {
    double span[2]; /* of the dumps' times */
    int every;      /* takes the first of them, and one in so many */
    /* A history is then drawn up to each frame's time, and the view takes in all of a mesh's
     * motion. */
    bool is_film;
    /* The file for a frame, which the caller frees. Both numbers count from 0. */
    char *(*name)(const void *context, int frame, int dump);
    const void *context;
    const volatile sig_atomic_t *stop; /* the work fails once this is not 0; or NULL */
} FramePlan;

/* The Post whose dumps make the frames: this one, or else that of a panel. NULL on failure. */
Post *frames_leader(Post *post, Error *error);

/* How many frames the plan has. */
int frames_count(const Post *leader, const FramePlan *plan);

/* Each other panel shows its dump that is nearest in time. The plots and dumps are left as they
 * were. */
bool frames_save(Post *post, const FramePlan *plan, Error *error);

#endif
