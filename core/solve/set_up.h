/* Puts together the parts that a session needs. Collective. */
#ifndef LOBATTO_SOLVE_SET_UP_H
#define LOBATTO_SOLVE_SET_UP_H

#include "solve/simulation.h"

/* Borrows the session. */
Simulation *simulation_create(const Comm *comm, const Session *session, Error *error);

/* A second instance of a simulation's equations and models, with fields of its own, on which steady
 * residuals are evaluated. It borrows the original's geometry, and takes no steps. */
Simulation *simulation_create_work_space(const Simulation *original, Error *error);

void simulation_destroy(Simulation *simulation);

#endif
