/* Settling which group each element and face belongs to, and accounting for the rest of each group.
 * What is in several goes to the first. */
#ifndef LOBATTO_PRENEK_IMPORT_GROUPS_H
#define LOBATTO_PRENEK_IMPORT_GROUPS_H

#include "prenek/import/lineage.h"
#include "prenek/import/soup.h"

typedef struct Groups Groups;

/* Drops the elements that are ghosts or repeat others. Borrows the soup. */
Groups *groups_create(Soup *soup);
void groups_destroy(Groups *groups);

/* Gives the faces of the new cells, which have their materials, the names and the entities of the
 * pieces that lie on them. */
void groups_name_faces(Groups *groups, Cells *cells, Links *links, const Lineage *lineage);

/* Names each group of which something is not used. */
void groups_warn_of_losses(const Groups *groups);

#endif
