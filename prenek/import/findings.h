/* Telling the user what an import found. */
#ifndef LOBATTO_PRENEK_IMPORT_FINDINGS_H
#define LOBATTO_PRENEK_IMPORT_FINDINGS_H

#include "prenek/draft.h"
#include "prenek/import/soup.h"

/* The regions, boundaries, periodic pairs and size of the cells from `first` on. */
void findings_write(const Draft *draft, int first, const char *path, const LengthUnit *unit,
                    StringList *notes);

/* Warns of each name that lies between two fluids or two solids, where it has no effect and is not
 * saved. An import cannot, since one of the two may be made solid next. */
void findings_warn_of_interfaces(const Draft *draft, StringList *notes);

#endif
