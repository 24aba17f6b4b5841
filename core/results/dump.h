/* The field files of a run: NAME.fld, the series of dumps and its index. */
#ifndef LOBATTO_RESULTS_DUMP_H
#define LOBATTO_RESULTS_DUMP_H

#include "physics/simulation.h"

/* Writes dump `number`, from 1, and makes NAME.fld the present state. Collective. */
bool dump_write(const Simulation *simulation, int number, Error *error);

#endif
