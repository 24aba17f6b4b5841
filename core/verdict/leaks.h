/* Heat or a scalar that is conducted back out through an inlet, whose value is held. Upstream there
 * is nothing to take it, so it is lost to the result. And what IFBOUNDED passes to a wall in the
 * place of conduction, where it has widened a layer that the nodes cannot hold. */
#ifndef LOBATTO_VERDICT_LEAKS_H
#define LOBATTO_VERDICT_LEAKS_H

#include "verdict/content.h"
#include "verdict/tally.h"

typedef struct Leaks Leaks;

/* NULL if the field can have none; the other calls accept that. */
Leaks *leaks_create(const Simulation *simulation, const Transport *transport);
void leaks_destroy(Leaks *leaks);

/* Takes in the fluxes that were measured last. Below the speed `rest` nothing flows. Collective. */
void leaks_survey(Leaks *leaks, const Content *content, double rest, Moment moment);

void leaks_warn(const Leaks *leaks, StringList *warnings);
void leaks_checkpoint(Leaks *leaks, Checkpoint *checkpoint);

#endif
