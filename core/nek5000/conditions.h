/* The boundary conditions as the Fortran arrays cbc and bc, and what usrdat and usrdat2 make of
 * them. A rank sees its own elements, but the session holds them all, so changes are sent to every
 * rank. */
#ifndef LOBATTO_NEK5000_CONDITIONS_H
#define LOBATTO_NEK5000_CONDITIONS_H

#include "nek5000/layer.h"

/* Taking them is collective. */
void layer_give_conditions(const Layer *layer);
void layer_take_conditions(const Layer *layer);

/* A checksum of cbc and bc. */
uint64_t layer_sum_conditions(const Layer *layer);

#endif
