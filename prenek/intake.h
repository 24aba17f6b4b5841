/* From a session, whose faces and periodic pairs go by number, to the cells of a draft. */
#ifndef LOBATTO_PRENEK_INTAKE_H
#define LOBATTO_PRENEK_INTAKE_H

#include "prenek/periods.h"
#include "session/session.h"

/* NORDER, brought within its bounds. */
int usable_norder(const Session *session);

/* Whether the point names a node of such a mesh, with n nodes per direction. */
bool history_point_is_at_node(const HistoryPoint *point, int element_count, int dim, int n);

/* A new array [history point] of positions, with NaN for one that has no place. */
Vector *intake_history_places(const Session *session);

/* Moves the session's mesh and conditions to the end of `cells`, and leaves its mesh empty. The
 * faces stay part of the session's objects only if `with_objects`. */
bool intake_mesh(Cells *cells, Links *links, Session *session, bool with_objects, Error *error);

#endif
