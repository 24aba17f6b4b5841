/* The session's parameters and switches as Fortran variables. As in Nek5000, a property is changed
 * through cpfld and the length of the run through nsteps or fintim, not through param. */
#ifndef LOBATTO_NEK5000_SETTINGS_H
#define LOBATTO_NEK5000_SETTINGS_H

#include "nek5000/layer.h"

/* What the routines change is taken over, or once the solver is set up, mostly refused. */
void layer_give_settings(Layer *layer);
bool layer_take_settings(Layer *layer, Error *error);

/* Call it after usrdat2, when the routines have made their changes. */
void layer_limit_cfl(const Layer *layer);

/* Makes param(12) positive, from the first step on. */
void layer_unsign_step(const Layer *layer);

#endif
