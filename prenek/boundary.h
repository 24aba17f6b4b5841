/* Which condition holds on a face of a draft. The draft's links must be up to date. */
#ifndef LOBATTO_PRENEK_BOUNDARY_H
#define LOBATTO_PRENEK_BOUNDARY_H

#include "prenek/draft.h"

/* Solids are set apart only where there is a velocity. */
bool boundary_is_solid(const Draft *draft, int cell);
bool boundary_field_covers(const Draft *draft, int field, int cell);

/* True if the field's domain ends at this face. */
bool boundary_is_outer(const Draft *draft, int field, FaceRef face);

/* The condition given, or else the one that goes without saying: interior, periodic, the axis, a
 * wall against a solid. NULL if the face needs one and has none. */
const Condition *boundary_condition(const Draft *draft, int field, FaceRef face);

/* How many faces lack one. `first` receives one of them, in the order of the manual's prompts. */
int boundary_count_missing(const Draft *draft, int field, FaceRef *first);

/* The name, if the face is on a boundary of some kind; else NULL. */
const char *boundary_name(const Draft *draft, FaceRef face);

/* A new list of the names in use, in order of first appearance. */
StringList boundary_names(const Draft *draft);

/* "VELOCITY UX = 1 - Y**2, UY = 0". The caller frees it. */
char *boundary_describe(const Condition *condition, int field, int dim);

/* How many of a kind's values mean something in this field and dimension. */
int boundary_values_used(const BoundaryInfo *info, int field, int dim);

/* How many fields, from the first, the session has a place for. */
static inline int draft_field_count(const Draft *draft)
{
    return FIELD_SCALAR + draft->session->settings.scalar_count;
}

#endif
