/* The history's columns for whole surfaces, and those of the models. */
#ifndef LOBATTO_RESULTS_INTEGRALS_H
#define LOBATTO_RESULTS_INTEGRALS_H

#include "session/objects.h"
#include "solve/simulation.h"

typedef struct Integrals Integrals;

/* Collective. */
Integrals *integrals_create(Simulation *simulation, Error *error);

/* For these surfaces, which it takes over, in place of the session's. */
Integrals *integrals_create_over(Simulation *simulation, Objects *objects);
void integrals_destroy(Integrals *integrals);

/* A column is one quantity of one object; its name is like "cylinder.fx". */
int integrals_column_count(const Integrals *integrals);
const char *integrals_column_name(const Integrals *integrals, int column);

/* So many of the columns, the last, are mean pressures and bulk values. */
int integrals_mean_count(const Integrals *integrals);

/* Fills values[column]. Collective. */
void integrals_read(Integrals *integrals, double *values);

/* Prints the Nusselt numbers that were read last, of the heated and cooled walls. */
void integrals_report(const Integrals *integrals, FILE *stream);

#endif
