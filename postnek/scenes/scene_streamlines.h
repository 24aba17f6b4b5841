/* Draws streamlines, tracing them again only when something that they depend on has changed. */
#ifndef LOBATTO_POSTNEK_SCENES_SCENE_STREAMLINES_H
#define LOBATTO_POSTNEK_SCENES_SCENE_STREAMLINES_H

#include "postnek/scenes/scene.h"

bool scene_draw_streamlines(Scene *scene, const Drawing *drawing, Error *error);

#endif
