/* Extends a solver for the fields u of a block vector to its scalars y, by block elimination
 * (Keller's bordering algorithm; Govaerts, Numerical Methods for Bifurcations of Dynamical
 * Equilibria, 2000, section 3.6). The system is
 *
 *     A u - G y = f,     C u = g.
 *
 * With the bordering vectors Z = inv(A) G and v = inv(A) f, its solution is
 *
 *     (C Z) y = g - C v,     u = v + Z y.
 *
 * If inv(A) is only approximate, so is the first equation; the second holds all the same.
 * All calls are collective. */
#ifndef LOBATTO_LINEAR_BORDERING_H
#define LOBATTO_LINEAR_BORDERING_H

#include "linear/block_vector.h"

typedef struct {
    void *context;
    /* x = inv(A) f for the fields, and 0 for the scalars; f is assembled, and x continuous. */
    bool (*solve)(void *context, BlockVector f, BlockVector x, Error *error);
    /* Sets a zeroed f to a column of G, assembled. */
    void (*column)(void *context, int scalar, BlockVector f);
    /* values[scalar] = C x. */
    void (*rows)(void *context, BlockVector x, double *values);
} BorderedSystem;

typedef struct Bordering Bordering;

/* Borrows the layout. */
Bordering *bordering_create(const BlockLayout *layout, BorderedSystem system);
void bordering_destroy(Bordering *bordering);

/* Finds Z and factors C Z, at first and whenever A has changed. */
bool bordering_update(Bordering *bordering, Error *error);

/* Sets x = [u; y] for rhs = [f; g]. */
bool bordering_solve(Bordering *bordering, BlockVector rhs, BlockVector x, Error *error);

#endif
