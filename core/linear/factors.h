/* Direct solves of sparse systems on one rank: LU by UMFPACK and Cholesky by CHOLMOD, both through
 * their 64-bit interfaces. No other file calls those libraries. */
#ifndef LOBATTO_LINEAR_FACTORS_H
#define LOBATTO_LINEAR_FACTORS_H

#include "linear/triplets.h"

/* From FACTOR_NO_MEMORY on, other values in the same places would fare no better. */
typedef enum {
    FACTOR_OK,
    FACTOR_SINGULAR,
    FACTOR_INDEFINITE,
    FACTOR_NOT_FINITE,
    FACTOR_NO_MEMORY,
    FACTOR_TOO_LARGE,
    FACTOR_REFUSED
} FactorStatus;

/* True for FACTOR_OK; else says why `matrix`, such as "the Jacobian", could not be factored. */
bool factor_report(FactorStatus status, const char *matrix, Error *error);

/* The factors of matrices that all have one symmetric pattern. The last `multiplier_count` unknowns
 * have no diagonal. */
typedef struct SparseLu SparseLu;

SparseLu *sparse_lu_create(int size, int multiplier_count);
void sparse_lu_destroy(SparseLu *lu);

/* Destroys `matrix`, to make room for the factors. */
FactorStatus sparse_lu_factor(SparseLu *lu, Triplets *matrix);

/* rhs[size] and x[size] must not overlap. */
void sparse_lu_solve(SparseLu *lu, const double *rhs, double *x);

/* Solves (matrix + i imaginary) x = rhs once, with imaginary[entry of the matrix]. */
FactorStatus sparse_solve_complex(int size, const Triplets *matrix, const double *imaginary,
                                  const double _Complex *rhs, double _Complex *x);

typedef struct Cholesky Cholesky;

/* From the upper triangle in `matrix`, which it destroys. NULL unless the status is FACTOR_OK. */
Cholesky *cholesky_create(int size, Triplets *matrix, FactorStatus *status);
void cholesky_destroy(Cholesky *cholesky);

/* Where the caller puts the right-hand side, [size]. */
double *cholesky_rhs(Cholesky *cholesky);

/* The solution, [size], which lasts until the next call. */
const double *cholesky_solve(Cholesky *cholesky);

#endif
