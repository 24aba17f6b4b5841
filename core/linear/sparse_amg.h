/* An approximate solver for a sparse system that is too large for every rank to factor. */
#ifndef LOBATTO_LINEAR_SPARSE_AMG_H
#define LOBATTO_LINEAR_SPARSE_AMG_H

#include "linear/sparse.h"

typedef struct SparseAmg SparseAmg;

/* Suits matrices like the Laplacian's in a nodal basis. Needs comm_offers_mpi. Collective. */
SparseAmg *sparse_amg_create(const Comm *comm, const SparseMatrix *matrix, Error *error);
void sparse_amg_destroy(SparseAmg *amg);

/* As sparse_solve, but by one symmetric cycle. Collective. */
void sparse_amg_cycle(SparseAmg *amg, double *values);

#endif
