/* The stream function of a plane or axisymmetric flow. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_STREAM_FUNCTION_H
#define LOBATTO_POSTNEK_QUANTITIES_STREAM_FUNCTION_H

#include "postnek/data/dataset.h"

/* Sets the snapshot's stream_function, if it is not set. Needs a 2-D snapshot with a velocity. */
bool stream_function_solve(Dataset *dataset, Error *error);

#endif
