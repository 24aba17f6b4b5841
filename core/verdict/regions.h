/* The balance of the fluid's mass and, on a moving mesh, of each region's volume. A region is what
 * free surfaces, fluid layers, melting fronts and solids bound.
 *
 * Nothing should pass through a wall, a symmetry plane, a free surface or a layer, so what does is
 * unaccounted for. A front makes and takes volume by the heat that it is given. */
#ifndef LOBATTO_VERDICT_REGIONS_H
#define LOBATTO_VERDICT_REGIONS_H

#include "verdict/content.h"

typedef struct Regions Regions;

/* Opens the books on the present state. All calls are collective. */
Regions *regions_create(const Simulation *simulation);
void regions_destroy(Regions *regions);

/* Books a step. `heat` has been measured, or is NULL. */
void regions_book(Regions *regions, const Content *heat, const BdfExt *scheme);

/* The mass comes first, if there is flow. */
int regions_balance_count(const Regions *regions);
void regions_balances(const Regions *regions, Balance *balances);

void regions_checkpoint(Regions *regions, Checkpoint *checkpoint);

#endif
