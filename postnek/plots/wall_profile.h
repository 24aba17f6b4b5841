/* A profile along the walls of a 2-D mesh, or along their cut by a plane in 3-D. */
#ifndef LOBATTO_POSTNEK_PLOTS_WALL_PROFILE_H
#define LOBATTO_POSTNEK_PLOTS_WALL_PROFILE_H

#include "postnek/plots/abscissa.h"

/* Adds rows of distance, position and value to a chart that has those columns, with a gap between
 * the pieces, and the abscissa's values. Sets the titles but that of y, and the integral along the
 * path. The site must have been checked. */
bool chart_add_walls(Post *post, const Site *site, Quantity *quantity, Abscissa *abscissa,
                     Chart *chart, Error *error);

/* The faces of a site that has been checked. The caller frees them. */
FaceRef *site_list_faces(const Dataset *dataset, const Site *site, int *count);

/* "the walls", "the boundaries" or the name. */
const char *site_faces_name(const Site *site);

#endif
