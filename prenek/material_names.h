/* The names of a draft's material groups. */
#ifndef LOBATTO_PRENEK_MATERIAL_NAMES_H
#define LOBATTO_PRENEK_MATERIAL_NAMES_H

#include "prenek/draft.h"

/* The names of material groups, which are kept as comments of the file. NULL if there is none.
 * Letter case matters only where it tells two names apart. */
const char *draft_material_name(const Draft *draft, int group);
bool draft_find_material(const Draft *draft, const char *name, int *group);
void draft_name_material(Draft *draft, int group, const char *name);

/* For many names, where a search for each would cost too much: the name in the next comment from
 * *index on, or NULL at the end; and a name for a group, neither of which is in use. */
const char *next_material_name(const Session *session, int *index, int *group);
void draft_add_material_name(Draft *draft, int group, const char *name);

#endif
