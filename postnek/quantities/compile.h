/* Turns the names in the text of a quantity into the inputs of its formula. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_COMPILE_H
#define LOBATTO_POSTNEK_QUANTITIES_COMPILE_H

#include "postnek/quantities/quantity.h"

/* Borrows the dataset, and is valid while its snapshot is. The text may use the names of
 * catalogue.h, the functions ddx, ddy, ddz, smooth and resolution, those of functions.h, and the
 * scope's constants. */
Quantity *quantity_create(Dataset *dataset, const char *text, const FormulaScope *constants,
                          Error *error);
Quantity *quantity_create_given(Dataset *dataset, const char *text, const FormulaScope *constants,
                                const Givens *givens, Error *error);

/* Leaves a note for each name in a formula that is both a quantity and a constant. The quantity is
 * meant, unless it is written constant(NAME). */
void quantity_note_clashes(Dataset *dataset, const char *text, const FormulaScope *constants);

#endif
