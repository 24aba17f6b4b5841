/* What a dataset has names for: its stored fields, and the constants of constants.h. These need a
 * snapshot. */
#ifndef LOBATTO_POSTNEK_DATA_NAMES_H
#define LOBATTO_POSTNEK_DATA_NAMES_H

#include "postnek/data/constants.h"

/* Adds velocity, pressure, temperature, scalar1..., as far as the dump has them. */
void dataset_stored_names(const Dataset *dataset, StringList *names);

/* Adds the coordinates, and then each component of those. */
void dataset_probe_columns(const Dataset *dataset, StringList *columns);

/* Adds those of its boundaries and objects, with any that the session has gained since the run. */
void dataset_boundary_names(const Dataset *dataset, StringList *names);

#endif
