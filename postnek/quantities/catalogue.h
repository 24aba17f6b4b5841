/* The quantities that have names. Most are defined as formulas of the others. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_CATALOGUE_H
#define LOBATTO_POSTNEK_QUANTITIES_CATALOGUE_H

#include <stdbool.h>

typedef struct {
    const char *names; /* split by blanks; the first is the usual one */
    const char *label; /* on a plot; NULL for a helper of other definitions */
    /* NULL for what is stored or computed. The second and third, if given, replace the first in
     * the plane and about an axis. */
    const char *definition, *in_plane, *about_axis;
    const char *components; /* of a vector: their names without the final x, y or z */
    bool yields; /* to a variable or a constant of its name, which a script may always have had */
} NamedQuantity;

/* Ends with NULL names. */
const NamedQuantity *catalogue_all(void);

/* NULL if there is none. */
const NamedQuantity *catalogue_find(const char *name);

/* The k of scalarK or psK, or 0. */
int catalogue_scalar_number(const char *name);

/* The usual names, split by blanks. The caller frees it. */
char *catalogue_names(void);

#endif
