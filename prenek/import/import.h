/* Adding the mesh of a file to a draft, whichever format it is in. */
#ifndef LOBATTO_PRENEK_IMPORT_IMPORT_H
#define LOBATTO_PRENEK_IMPORT_IMPORT_H

#include "prenek/draft.h"
#include "prenek/import/regions.h"
#include "prenek/import/soup.h"

/* paths[0] is the mesh, or a session; any others are .vtp files of boundary faces. An empty draft
 * takes on the mesh's dimension. `notes` receives what the user should know, and last what was
 * found. */
bool import_mesh(Draft *draft, int count, char *const *paths, Bodies bodies, StringList *notes,
                 Error *error);

/* The same for a mesh in memory. */
bool import_pieces(Draft *draft, Soup *soup, Error *error);

/* Sets the dimension of a draft to that of its cells, if they agree among themselves. */
bool import_settle_dimension(Draft *draft, Error *error);

#endif
