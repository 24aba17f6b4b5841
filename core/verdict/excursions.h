/* How far a temperature or scalar goes beyond its physical bounds (solve/bounds.h). */
#ifndef LOBATTO_VERDICT_EXCURSIONS_H
#define LOBATTO_VERDICT_EXCURSIONS_H

#include "solve/simulation.h"
#include "verdict/tally.h"

/* Takes in the present state. Fails if the field has blown up. Collective. */
bool excursions_survey(const Simulation *simulation, const Transport *transport, Tally *tally,
                       Moment moment, Error *error);

/* Collective. */
void excursions_warn(const Simulation *simulation, const Transport *transport, const Tally *tally,
                     StringList *warnings);

#endif
