/* Making material groups of the regions of a file. */
#ifndef LOBATTO_PRENEK_IMPORT_REGIONS_H
#define LOBATTO_PRENEK_IMPORT_REGIONS_H

#include "prenek/draft.h"
#include "prenek/import/soup.h"

/* Turns the labels of the cells from `first` on into groups. The first fluid is group 0, and a name
 * that the draft knows keeps its group. */
void regions_assign(Draft *draft, const Soup *soup, int first);

/* The command that puts a region in a free group from `minimum` up. */
Phrase regions_solid_command(const Draft *draft, const char *name, int minimum);

#endif
