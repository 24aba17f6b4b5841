/* What is drawn over a scene's surfaces: arrows, sets of profiles, a value and history points. */
#ifndef LOBATTO_POSTNEK_SCENES_SCENE_MARKS_H
#define LOBATTO_POSTNEK_SCENES_SCENE_MARKS_H

#include "postnek/scenes/scene.h"

/* Straight onto the page, once the raster is complete. */
bool scene_draw_arrows(Scene *scene, const Drawing *drawing, double *key, Error *error);
void scene_draw_arrow_key(const Scene *scene, double largest);
bool scene_draw_profiles(Scene *scene, const Drawing *drawing, Error *error);
bool scene_draw_value(Scene *scene, const Drawing *drawing, Error *error);
void scene_draw_stations(const Scene *scene);

#endif
