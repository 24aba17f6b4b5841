/* The order in which the fields of a steady state are sought. All calls are collective. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_SEQUENCE_H
#define LOBATTO_SOLVE_STEADY_STEADY_SEQUENCE_H

#include "solve/steady/steady_equations.h"

/* The bits of the temperature and the scalars: all fields that are not of the flow. */
uint64_t sequence_scalars(const Simulation *simulation);

/* Whether the flow's properties, forces or boundary values depend on any of those. */
bool sequence_flow_feels_scalars(const Simulation *simulation);

/* As newton_solve, for the fields whose bits are set. A stream that starts from rest is first found
 * without convection, if it has to be solved by iteration. */
bool sequence_solve(Equations *equations, Simulation *simulation, uint64_t fields, double roughness,
                    int *iterations, Error *error);

/* The same for all fields, but a flow that does not feel the others goes before them. */
bool sequence_solve_all(Equations *equations, Simulation *simulation, Error *error);

#endif
