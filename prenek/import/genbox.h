/* The boxes of a genbox file, with their conditions. */
#ifndef LOBATTO_PRENEK_IMPORT_GENBOX_H
#define LOBATTO_PRENEK_IMPORT_GENBOX_H

#include "base/string_list.h"
#include "prenek/links.h"

/* The sides are named as those of any box. With `heat_first`, the first line of codes is the
 * temperature's even where the file does not say so. */
bool genbox_read(const char *path, Cells *cells, Links *links, bool heat_first, StringList *notes,
                 Error *error);

#endif
