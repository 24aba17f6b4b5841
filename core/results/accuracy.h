/* The report that ends a run: how well NORDER resolves each field, where worst, and what to do. */
#ifndef LOBATTO_RESULTS_ACCURACY_H
#define LOBATTO_RESULTS_ACCURACY_H

#include "physics/simulation.h"

/* Collective; only rank 0 prints. */
void accuracy_report(const Simulation *simulation, FILE *stream);

#endif
