/* A sparse, symmetric positive definite system whose entries are spread over the ranks. */
#ifndef LOBATTO_LINEAR_SPARSE_H
#define LOBATTO_LINEAR_SPARSE_H

#include "linear/triplets.h"

typedef struct {
    int size; /* unknowns that no rank has are left out of the problem */
    int entry_count;
    SparseEntry *entries; /* this rank's, with row <= column */
    int unknown_count;
    int *unknowns; /* those that this rank's entries touch, rising */
} SparseMatrix;

/* Checks what is said above of the entries and the unknowns. */
bool sparse_matrix_is_valid(const SparseMatrix *matrix);

typedef struct SparseSolver SparseSolver;

/* Collective. */
SparseSolver *sparse_solver_create(const Comm *comm, const SparseMatrix *matrix, Error *error);
void sparse_solver_destroy(SparseSolver *solver);

/* values[unknown_count] holds this rank's part of the right-hand side, then the solution.
 * Collective.
 */
void sparse_solve(SparseSolver *solver, double *values);

#endif
