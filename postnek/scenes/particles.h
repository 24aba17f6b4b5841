/* The particles' tracks of NAME.trk: drawn over a plot, and written for VTK. */
#ifndef LOBATTO_POSTNEK_SCENES_PARTICLES_H
#define LOBATTO_POSTNEK_SCENES_PARTICLES_H

#include "postnek/scenes/scene.h"

bool particles_are_tracked(const Dataset *dataset);

/* Each track up to the time of the dump, with a dot at its end. A run without any draws nothing. */
bool scene_draw_particles(const Scene *scene, Error *error);

/* A .vtu of line segments, with the table's columns at their points. */
bool particles_save(const Dataset *dataset, const char *path, Error *error);

#endif
