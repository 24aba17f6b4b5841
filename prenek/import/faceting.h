/* Noticing curved walls that a first-order mesh has made into polygons. */
#ifndef LOBATTO_PRENEK_IMPORT_FACETING_H
#define LOBATTO_PRENEK_IMPORT_FACETING_H

#include "base/string_list.h"
#include "prenek/import/lineage.h"

/* Adds a note for each such boundary of the new cells. The links are up to date. */
void faceting_note(const Links *links, const Lineage *lineage, StringList *notes);

#endif
