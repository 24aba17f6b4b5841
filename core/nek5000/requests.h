/* What the routines of library.f90 ask of the solver. Every request is collective. */
#ifndef LOBATTO_NEK5000_REQUESTS_H
#define LOBATTO_NEK5000_REQUESTS_H

#include "nek5000/layer.h"

/* Lets library.f90 call the solver. */
void layer_serve_requests(Layer *layer);

/* The names and counts of outpost's series of files. */
void layer_checkpoint_series(Layer *layer, Checkpoint *checkpoint);

#endif
