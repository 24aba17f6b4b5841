/* A Helmholtz operator and its multigrid preconditioner, as a System. */
#ifndef LOBATTO_LINEAR_ELLIPTIC_H
#define LOBATTO_LINEAR_ELLIPTIC_H

#include "linear/multigrid.h"
#include "linear/system.h"

typedef struct {
    System system;
    const Helmholtz *helmholtz; /* borrowed */
    int sweeps;
    bool strong; /* the coarse space has been enriched for thin elements */
    bool tried;  /* to enrich it, which is done only once */
    Multigrid *multigrid;
} Elliptic;

/* Few sweeps suit solves that gain few digits. Collective. */
Elliptic *elliptic_create(const Helmholtz *helmholtz, int sweeps, Error *error);
void elliptic_destroy(Elliptic *elliptic);

/* To be called when the operator's coefficients may have changed. Collective. */
bool elliptic_update(Elliptic *elliptic, Error *error);

#endif
