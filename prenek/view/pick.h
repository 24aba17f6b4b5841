/* What lies under the pointer. Nothing that is hidden or clipped away does. */
#ifndef LOBATTO_PRENEK_VIEW_PICK_H
#define LOBATTO_PRENEK_VIEW_PICK_H

#include "prenek/view/scene.h"

/* An outer face is one of the skin (prenek/skin.h). */
typedef enum { AIM_CELL, AIM_EDGE, AIM_CORNER, AIM_OUTER_FACE, AIM_SHARED_FACE } Aim;

/* Finds the nearest thing of that kind to a point of the page: `found` receives the cell and the
 * edge, corner or face. False if there is none. */
bool scene_pick(const Scene *scene, Aim aim, double x, double y, FaceRef *found);

/* Adds the faces in sight whose middles lie in the rectangle between two points of the page, but
 * only those of the surface on which the first point lies. If it lies on none, they are those of
 * each surface that the rectangle encloses, or else of the one that fills most of it. */
void scene_pick_band(const Scene *scene, Vector start, Vector end, FaceList *faces);

#endif
