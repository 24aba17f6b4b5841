/* Puts together the parts that a session needs. Collective. */
#ifndef LOBATTO_SOLVE_SET_UP_H
#define LOBATTO_SOLVE_SET_UP_H

#include "solve/simulation.h"

/* Borrows the session. */
Simulation *simulation_create(const Comm *comm, const Session *session, Error *error);
void simulation_destroy(Simulation *simulation);

#endif
