/* The solution, between the solver's batches and Fortran's arrays of elements. */
#ifndef LOBATTO_NEK5000_FIELDS_H
#define LOBATTO_NEK5000_FIELDS_H

#include "nek5000/layer.h"

/* Into the arrays, and out of them, along with the clock. Both are collective. */
void layer_give_fields(const Layer *layer);
bool layer_take_fields(Layer *layer, Error *error);

#endif
