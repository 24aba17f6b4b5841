/* What clipping planes leave of points, lines and triangles. */
#ifndef LOBATTO_POSTNEK_SCENES_CLIP_H
#define LOBATTO_POSTNEK_SCENES_CLIP_H

#include "postnek/plots/plot.h"
#include "postnek/quantities/tessellation.h"

/* A convex region, where normal . x <= level for each plane. Zeroed, it keeps everything. */
typedef struct {
    int count;
    Vector normals[MAX_CLIPS];
    double levels[MAX_CLIPS];
    bool removed; /* the region is what goes, and not what stays */
} Clip;

/* A surface that lies in one of the planes is kept. */
Clip clip_of_scene(const Clipping *clipping, const Snapshot *snapshot);

/* The part of plane k that the clipping exposes. */
Clip clip_of_cut(const Clipping *clipping, int k);

bool clip_keeps(const Clip *clip, Vector x);

/* Returns how many pieces are left, from 0 to 2. */
int clip_line(const Clip *clip, Vector from, Vector to, Vector pieces[2][2]);

typedef struct {
    void (*triangle)(void *context, int element, const Vertex *const corners[3]);
    void (*rim)(void *context, const Vertex *from, const Vertex *to); /* an edge made by a plane */
    void *context;
} ClipOutput;

void clip_triangle(const Clip *clip, int element, const Vertex *const corners[3],
                   const ClipOutput *output);

#endif
