/* Making material groups of the regions of a file. */
#ifndef LOBATTO_PRENEK_IMPORT_REGIONS_H
#define LOBATTO_PRENEK_IMPORT_REGIONS_H

#include "prenek/draft.h"
#include "prenek/import/soup.h"

/* What becomes of the volumes of a drawing, or its surfaces in 2-D, that are in no group. */
typedef enum { BODIES_JOINED, BODIES_APART } Bodies;

/* Gives each such body a label of its own, if there are several; or says that they are joined. */
void regions_label_bodies(Soup *soup, Bodies bodies);

/* Turns the labels of the cells from `first` on into groups. The first fluid is group 0, and a name
 * that the draft knows keeps its group. */
void regions_assign(Draft *draft, const Soup *soup, int first);

/* A group for a further solid: no element is in it, and no name stands for it. */
int regions_free_solid(const Draft *draft);

/* The command that puts a region in a free group from `minimum` up. */
Phrase regions_solid_command(const Draft *draft, const char *name, int minimum);

#endif
