/* A sparse matrix as a list of entries, of which those in the same place add up. The unknowns are
 * counted in an int, as everywhere, but the entries can be many more. */
#ifndef LOBATTO_LINEAR_TRIPLETS_H
#define LOBATTO_LINEAR_TRIPLETS_H

#include <stdint.h>

#include "base/comm.h"

typedef struct {
    int row, column;
    double value;
} SparseEntry;

typedef struct {
    int64_t count;
    int64_t *rows, *columns; /* [count] */
    double *values;          /* [count] */
} Triplets;

/* Empty, with room for so many entries. */
Triplets triplets_create(int64_t room);
void triplets_destroy(Triplets *triplets);
void triplets_add(Triplets *triplets, SparseEntry entry);

/* Checks that all entries lie within a matrix of `size` rows and columns. */
bool triplets_are_valid(const Triplets *triplets, int size);

/* The entries of all ranks in their order, with room for `spare` more. A rank that has not `wanted`
 * them gets none. Collective. */
Triplets triplets_gather(const Comm *comm, const SparseEntry *entries, int64_t count, int spare,
                         bool wanted);

#endif
