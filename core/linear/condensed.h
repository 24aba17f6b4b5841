/* A direct solver for a system that is a sum of dense blocks, each on one rank. A
 * block's inner unknowns are its own, and its outer ones are combinations of shared unknowns. */
#ifndef LOBATTO_LINEAR_CONDENSED_H
#define LOBATTO_LINEAR_CONDENSED_H

#include "linear/factors.h"

/* An outer unknown is the sum of weight[k] times shared unknown first + k, for k < count. */
typedef struct {
    int first, count;
    double weight[3];
} Tie;

typedef struct {
    int size, inner; /* the inner unknowns come first */
    Tie *ties;       /* [size - inner] */
    double *matrix;  /* [column][row], and then its factors */
    double *values;  /* [size] this block's part of the right-hand side, and then the solution */
    int *pivots;
} Block;

typedef struct {
    const Comm *comm; /* borrowed */
    int block_count;  /* on this rank */
    int shared_count;
    int multiplier_count; /* the last shared unknowns, which have no diagonal */
    bool definite;        /* symmetric and positive, which takes half the memory */
    Block *blocks;
    SparseLu *lu; /* one of these two, on rank 0 */
    Cholesky *cholesky;
    FactorStatus status; /* of the last factorisation, the same on all ranks */
} Condensed;

/* The caller shapes every block, and then sets its ties, the two counts and `definite`. */
Condensed *condensed_create(const Comm *comm, int block_count);
void condensed_shape(Block *block, int size, int inner);
void condensed_destroy(Condensed *condensed);

/* False if it fails, and `status` then says why. Both are collective. */
bool condensed_factor(Condensed *condensed);
void condensed_solve(const Condensed *condensed);

#endif
