/* The choice of each time step. */
#ifndef LOBATTO_SOLVE_STEP_SIZE_H
#define LOBATTO_SOLVE_STEP_SIZE_H

#include "session/settings.h"

/* Rates are CFL numbers per unit of step, and 0 where nothing is convected. `growth` is how
 * fast the body forces would raise the rate. The first is infinite if only the error will limit it.
 */
double step_size_first(const Settings *settings, double cfl_rate, double growth);
double step_size_next(const Settings *settings, double step, double cfl_rate);

/* Shortens the last few steps alike, so that one ends exactly after `remaining`. */
double step_size_to_reach(double step, double remaining);

#endif
