/* Lays out a scene's page, and draws its parts in order. */
#ifndef LOBATTO_POSTNEK_SCENES_SCENE_PAGE_H
#define LOBATTO_POSTNEK_SCENES_SCENE_PAGE_H

#include "postnek/plots/post.h"

bool scene_draw(Post *post, cairo_t *cairo, double width, double height, Error *error);

/* Turns a page's size[2] into that of the frame, as tight as the scene, and gives its margins. */
bool scene_measure(Post *post, cairo_t *cairo, double size[2], Insets *margins, Error *error);

/* Shrinks a page's size[2] to what the scene fills of it. */
bool scene_fit(Post *post, cairo_t *cairo, double size[2], Error *error);

/* The view that looks straight at a plane. */
void scene_angles_facing(Plane plane, double *azimuth, double *elevation);

#endif
