/* The Fortran routines that are called node by node, and talk through the variables of NEKUSE. */
#ifndef LOBATTO_NEK5000_POINTWISE_H
#define LOBATTO_NEK5000_POINTWISE_H

#include "nek5000/layer.h"

/* Looks up useric, userbc, userf, userq and uservp. */
void layer_find_pointwise(Layer *layer);

/* Fills t[element][node] from useric. */
void layer_initial_temperature(Layer *layer, double *t);

/* Refuses what those routines may not give a fluid. Collective. */
bool layer_check_fluid(Layer *layer, Error *error);

#endif
