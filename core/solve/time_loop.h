/* The time loop: the start, the choice of each step, and the watch on it.
 *
 * Call simulation_initialise, put in any restart data, simulation_start, and then simulation_step
 * until simulation_finished. A steady solve counts as one step. All are collective. */
#ifndef LOBATTO_SOLVE_TIME_LOOP_H
#define LOBATTO_SOLVE_TIME_LOOP_H

#include "solve/simulation.h"

/* Sets the time, and evaluates the initial conditions. */
bool simulation_initialise(Simulation *simulation, double time, Error *error);
bool simulation_start(Simulation *simulation, Error *error);

/* A step that is not fixed is shortened so as not to pass `stop`, if that is in the future. */
bool simulation_step(Simulation *simulation, double stop, Error *error);
bool simulation_finished(const Simulation *simulation);

/* Sets cfl_rate from the present velocity. */
void simulation_measure_cfl_rate(Simulation *simulation);

#endif
