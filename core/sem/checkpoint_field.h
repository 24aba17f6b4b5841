/* Fields in a checkpoint: a row for each element of the mesh. */
#ifndef LOBATTO_SEM_CHECKPOINT_FIELD_H
#define LOBATTO_SEM_CHECKPOINT_FIELD_H

#include "base/checkpoint.h"
#include "sem/space.h"

/* Writes or reads field[batch][point], like any record. Elements outside `domain` get zeros. */
bool checkpoint_elements(Checkpoint *checkpoint, const char *name, const Domain *domain, int points,
                         Vec *field);

/* The same for a field of a space. */
bool checkpoint_field(Checkpoint *checkpoint, const char *name, const Space *space, Vec *field);

#endif
