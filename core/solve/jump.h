/* A change that is made to the fields from outside, between two time steps. */
#ifndef LOBATTO_SOLVE_JUMP_H
#define LOBATTO_SOLVE_JUMP_H

#include "solve/simulation.h"

typedef struct Jump Jump;

/* Comes before the present values of any field are replaced. */
Jump *jump_begin(Simulation *simulation);

/* Makes the new values fit to go on from, and releases the object. Collective. */
bool jump_end(Jump *jump, Error *error);

#endif
