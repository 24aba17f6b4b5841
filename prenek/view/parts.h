/* The parts of a mesh that a user thinks of: its boundaries, kinds of condition and regions. */
#ifndef LOBATTO_PRENEK_VIEW_PARTS_H
#define LOBATTO_PRENEK_VIEW_PARTS_H

#include "prenek/view/scene.h"

typedef struct {
    char *label, *detail;
    char *word; /* that `select` and `hide` take; NULL for a heading, which has only a label */
    Colour colour;
    bool has_colour, shown;
} Part;

typedef struct {
    int count;
    Part *items; /* [count] */
} Parts;

/* The scene must be arranged. */
Parts parts_list(const Scene *scene);
void parts_clear(Parts *parts);

/* "2: copper". The caller frees it. */
char *material_label(const Draft *draft, const Cell *cell);

#endif
