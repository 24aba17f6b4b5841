/* Flexible GMRES (Saad, SIAM J. Sci. Comput. 14, 1993), for a few digits of the solution of an
 * unsymmetric system A x = b. */
#ifndef LOBATTO_LINEAR_GMRES_H
#define LOBATTO_LINEAR_GMRES_H

#include "linear/system.h"

typedef struct {
    const Vec *weight; /* the norm of a residual r is that of weight r, summed over the ranks */
    void *context;
    /* y = A x, and y roughly inv(A) x. A false result ends the solve, unconverged. */
    bool (*apply)(void *context, const Vec *x, Vec *y);
    bool (*precondition)(void *context, const Vec *x, Vec *y);
} Unsymmetric;

typedef struct Gmres Gmres;

/* For vectors of `size` on this rank. Collective. */
Gmres *gmres_create(const Comm *comm, size_t size);
void gmres_destroy(Gmres *gmres);

/* What its basis takes on a rank, after so many iterations with vectors of so many numbers. */
double gmres_basis_bytes(double values, int iterations);

/* Reduces the residual by `reduction`, from x = 0, in at most `limit` iterations. Collective. */
SolveReport gmres_solve(Gmres *gmres, const Unsymmetric *system, double reduction, int limit,
                        const Vec *b, Vec *x);

#endif
