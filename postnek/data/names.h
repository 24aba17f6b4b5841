/* What a dataset has names for: its stored fields and its constants. All need a snapshot. */
#ifndef LOBATTO_POSTNEK_DATA_NAMES_H
#define LOBATTO_POSTNEK_DATA_NAMES_H

#include "formula/formula.h"
#include "postnek/data/dataset.h"

/* Adds velocity, pressure, temperature, scalar1..., as far as the dump has them. */
void dataset_stored_names(const Dataset *dataset, StringList *names);

/* Adds the coordinates, and then each component of those. */
void dataset_probe_columns(const Dataset *dataset, StringList *columns);

/* The constants of `scope`, then the session's constants and parameters, with any constants that it
 * has gained since the run. Free `constants`. */
FormulaScope dataset_constants(const Dataset *dataset, FormulaScope scope);

#endif
