/* An approximate inverse of the pressure's Schur complement in the steady flow equations. All calls
 * are collective. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_SCHUR_H
#define LOBATTO_SOLVE_STEADY_STEADY_SCHUR_H

#include "flow/pressure.h"

/* Sets viscosity[pressure->size] to what the pressure of a small motion of the fluid goes with:
 * each element's harmonic mean, which is positive however steep the viscosity is. */
void schur_find_viscosity(const Pressure *pressure, Vec *viscosity);

typedef struct Schur Schur;

/* Borrows the pressure of a work space, whose solvers it uses. */
Schur *schur_create(Pressure *pressure);
void schur_destroy(Schur *schur);

/* Follows the coefficients. `wind` is the convecting velocity, or NULL; `shift` is that of the step
 * in pseudo-time. */
bool schur_update(Schur *schur, Vec *const *wind, double shift, Error *error);

/* Sets p from the residual g of continuity. Returns the iterations that E took. */
int schur_solve(const Schur *schur, const Vec *g, Vec *p);

#endif
