/* The faces that bound a draft and its regions, gathered into smooth surfaces.
 *
 * A surface ends where the normal turns by more than the feature angle, and where the boundary's
 * name or the region on either side changes. In 2-D the faces are sides and the surfaces curves. */
#ifndef LOBATTO_PRENEK_SKIN_H
#define LOBATTO_PRENEK_SKIN_H

#include "prenek/boundary.h"

/* A face meets others at its ridges: ridge 2 d + e is where its own coordinate d is e. */
enum { MAX_RIDGES = 4 };

typedef struct {
    FaceRef face;
    int surface;
    int next[MAX_RIDGES]; /* MAX_RIDGES times the item across the ridge, plus its ridge; or -1 */
    Vector centre;        /* this and the size go by its corners */
    double size;
} SkinFace;

typedef struct {
    const Draft *draft; /* borrowed; an edit of it outdates the skin */
    int count, surface_count;
    SkinFace *items; /* [count] */
    int *item_of;    /* [cell][MAX_FACES]: the same for both sides of an interface; or -1 */
} Skin;

Skin *skin_create(const Draft *draft);
void skin_destroy(Skin *skin);

/* True for a face on the mesh's boundary, and for one side of an interface: the fluid's, or else
 * that of the lower material group. The links must be up to date. */
bool skin_has(const Draft *draft, FaceRef face);

/* The item nearest to a point, or -1 if there is none. */
int skin_nearest(const Skin *skin, Vector point);

/* Adds the faces of a surface to a list. */
void skin_list_surface(const Skin *skin, int surface, FaceList *faces);

#endif
