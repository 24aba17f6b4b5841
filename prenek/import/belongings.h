/* What belongs to the mesh of a session that is imported, besides its conditions. */
#ifndef LOBATTO_PRENEK_IMPORT_BELONGINGS_H
#define LOBATTO_PRENEK_IMPORT_BELONGINGS_H

#include "prenek/draft.h"

/* Takes the names of the materials, and warns of each thing that the draft is left without. */
void belongings_take(Draft *draft, const Session *source, StringList *notes);

#endif
