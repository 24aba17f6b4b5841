/* A session without its geometry, as text: all that is needed to understand its results. Its size
 * grows with the boundary, not with the mesh. docs/reference/files.md gives the layout. */
#ifndef LOBATTO_SESSION_EDIT_OUTLINE_H
#define LOBATTO_SESSION_EDIT_OUTLINE_H

#include "base/text.h"
#include "session/session.h"

/* The caller frees it. NULL if memory runs out. */
char *outline_format(const Session *session);

/* Reads lines `first` up to `end`, from 0, as the outline of a mesh of `element_count` elements.
 * They have their groups but no corners, and the conditions have only their kinds and names. */
Session *outline_parse(const Text *text, const ModelDescriptions *models, long first, long end,
                       int element_count, Error *error);

#endif
