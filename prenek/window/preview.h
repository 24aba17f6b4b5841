/* What an open form would do: some sentences for the form, and a picture of the mesh afterwards. */
#ifndef LOBATTO_PRENEK_WINDOW_PREVIEW_H
#define LOBATTO_PRENEK_WINDOW_PREVIEW_H

#include "prenek/run/rehearsal.h"
#include "prenek/view/scene.h"

/* Start as {0}. */
typedef struct {
    Rehearsal *rehearsal;   /* while a form is open */
    Scene *scene;           /* of its copy */
    long openings, version; /* of what it has copied */
    bool shown;             /* in place of the draft */
} Preview;

void preview_clear(Preview *preview);

/* Clears it if the draft has changed. */
void preview_follow(Preview *preview);

bool preview_try(Preview *preview, const Scene *real, const char *command, Phrase *line,
                 Error *error);

/* Only while it is `shown`. It is seen as `real` is. */
bool preview_paint(Preview *preview, const Scene *real, cairo_t *cairo, double width, double height,
                   Error *error);

#endif
