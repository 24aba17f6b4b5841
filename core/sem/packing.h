/* The order of a rank's elements. */
#ifndef LOBATTO_SEM_PACKING_H
#define LOBATTO_SEM_PACKING_H

#include "sem/domain.h"

/* Sets the domain's batches from its mesh, topology, shapes and owners. */
void pack_batches(Domain *domain, const DomainOptions *options);

#endif
