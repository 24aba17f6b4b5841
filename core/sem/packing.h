/* The order of a rank's elements. */
#ifndef LOBATTO_SEM_PACKING_H
#define LOBATTO_SEM_PACKING_H

#include "sem/domain.h"

/* The relative work on each element, [mesh element], for the caller to free. */
int *packing_costs(const Domain *domain, const DomainOptions *options);

/* Sets the domain's batches from its mesh, topology, shapes and owners. */
void pack_batches(Domain *domain, const DomainOptions *options);

#endif
