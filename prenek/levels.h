/* The levels of a 3-D draft. */
#ifndef LOBATTO_PRENEK_LEVELS_H
#define LOBATTO_PRENEK_LEVELS_H

#include "prenek/draft.h"

/* Levels are found from the geometry: one for each height at which cells have their floor. */
typedef struct {
    double floor, height;
} Level;

/* A new array, from the lowest up. */
Level *draft_levels(const Draft *draft, int *count);
void draft_go_to_lowest_level(Draft *draft);

/* Gives the level in hand the height of its cells, if none has the old one any more. */
void draft_follow_level(Draft *draft);

/* False for a mesh, such as one of split tetrahedra, most of whose cells have no level floor. */
bool draft_has_levels(const Draft *draft);
bool draft_on_level(const Draft *draft, const Cell *cell);

#endif
