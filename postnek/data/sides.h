/* Tells walls from other boundaries, and finds those of a name. */
#ifndef LOBATTO_POSTNEK_DATA_SIDES_H
#define LOBATTO_POSTNEK_DATA_SIDES_H

#include "postnek/data/dataset.h"

/* Sets the dataset's `topology` and `sides`. Needs a snapshot. */
bool dataset_find_sides(Dataset *dataset, Error *error);
SideKind dataset_side(const Dataset *dataset, FaceRef face);

/* Whether the face is at least of this kind; or, if `name` is not empty, has that name. */
bool dataset_side_is(const Dataset *dataset, FaceRef face, SideKind minimum, const char *name);

/* All those faces, or NULL if there are none. The caller frees them. */
FaceRef *dataset_list_sides(const Dataset *dataset, SideKind minimum, const char *name, int *count);

/* Whether a boundary is known to set the level of the pressure. */
bool dataset_fixes_pressure(const Dataset *dataset);

#endif
