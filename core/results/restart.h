/* Starting from field files. */
#ifndef LOBATTO_RESULTS_RESTART_H
#define LOBATTO_RESULTS_RESTART_H

#include "solve/simulation.h"

/* Sets the time and the fields from the initial conditions and then the session's restart lines.
 * What the user should know is added to `notes`. Collective. */
bool restart_initialise(Simulation *simulation, StringList *notes, Error *error);

#endif
