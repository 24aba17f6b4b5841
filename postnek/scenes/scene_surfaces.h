/* Turns a scene's triangles into colour, contours, fishnets and the edges of elements. */
#ifndef LOBATTO_POSTNEK_SCENES_SCENE_SURFACES_H
#define LOBATTO_POSTNEK_SCENES_SCENE_SURFACES_H

#include "postnek/scenes/scene.h"

/* Into the raster and the strokes. */
bool scene_add_surface(Scene *scene, const Drawing *drawing, Error *error);
bool scene_add_surroundings(Scene *scene, Error *error);

#endif
