/* The draft's skin as the picture needs it: a grid of points on each face, fine enough to look
 * smooth. It is kept from one picture to the next. */
#ifndef LOBATTO_PRENEK_VIEW_RELIEF_H
#define LOBATTO_PRENEK_VIEW_RELIEF_H

#include "prenek/commands/editor.h"
#include "prenek/skin.h"

/* Tells one state of the editor's draft from all others. */
typedef struct {
    long openings, version, shape_revision;
    double feature_angle;
} Stamp;

Stamp stamp_of(const Editor *editor);
bool stamp_equal(Stamp a, Stamp b);
bool stamp_same_shape(Stamp a, Stamp b);

enum { MOST_PARTS = 10 };

typedef struct {
    int parts;    /* each way */
    size_t first; /* point (a, b) is number first + a + (parts + 1) b */
} FaceGrid;

typedef struct {
    const Editor *editor; /* borrowed */
    Stamp stamp;
    Skin *skin;
    FaceGrid *grids; /* [item of the skin] */
    Vector *points;
    bool *outermost; /* [surface]: it touches the box round the mesh */
} Relief;

Relief *relief_create(const Editor *editor);
void relief_destroy(Relief *relief);

/* These catch up with the draft. The second also makes the grids, and is for 3-D. */
const Skin *relief_skin(Relief *relief);
const Relief *relief_update(Relief *relief);

#endif
