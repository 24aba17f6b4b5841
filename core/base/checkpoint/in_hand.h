/* A checkpoint that passes a state from one simulation to another on the same ranks, with no file.
 * Its records are found by name, as a file's are, so the two may differ in their settings. */
#ifndef LOBATTO_BASE_CHECKPOINT_IN_HAND_H
#define LOBATTO_BASE_CHECKPOINT_IN_HAND_H

#include "base/checkpoint.h"

/* Begins to write. */
Checkpoint *checkpoint_create_in_hand(const Comm *comm);

/* Goes over to reading, which checkpoint_close ends. */
void checkpoint_turn(Checkpoint *checkpoint);

#endif
