/* The parts of t that no equation changes: a frozen temperature, or whatever the routines put there
 * to have it in the dumps. The registry of fields has a copy of each, for dumps, restarts and
 * checkpoints.
 */
#ifndef LOBATTO_NEK5000_HELD_H
#define LOBATTO_NEK5000_HELD_H

#include "nek5000/layer.h"

/* With IFFROZEN, holds the temperature that useric gives. */
void layer_freeze_temperature(Layer *layer);

/* Into t, and out of it. Taking is collective. */
void layer_give_held(const Layer *layer);
void layer_take_held(Layer *layer);

void layer_checkpoint_held(Layer *layer, Checkpoint *checkpoint);

#endif
