/* Statements that vary too sharply for the nodes, such as a narrow beam or a small blob. The solver
 * sees only their nodal values, and may give a smooth field that no spectrum would doubt. So their
 * integrals are taken again with more points, and compared with the nodes'.
 *
 * It tries the fluxes, sources and initial values of heat and scalars, and the velocities of
 * inflows, if they depend on nothing but position and time. All calls are collective. */
#ifndef LOBATTO_VERDICT_SAMPLING_H
#define LOBATTO_VERDICT_SAMPLING_H

#include "solve/simulation.h"
#include "verdict/tally.h"

enum { SAMPLED_BOUNDARY, SAMPLED_SOURCE, SAMPLED_INITIAL, SAMPLED_KINDS };

/* Starts zeroed. */
typedef struct {
    Tally tallies[SAMPLED_KINDS];
    Reading readings[SAMPLED_KINDS]; /* the latest, if `known` */
    bool known[SAMPLED_KINDS];
} Sampling;

/* At the start of a run. */
void sampling_start(Sampling *sampling, const Simulation *simulation, const Transport *transport);

/* `throughput` is all that passes through a scalar field in unit time, beside which a small source
 * does not matter. */
void sampling_survey(Sampling *sampling, const Transport *transport, double throughput,
                     Moment moment);

void sampling_warn(const Sampling *sampling, const Transport *transport, StringList *warnings);
void sampling_checkpoint(Sampling *sampling, const Transport *transport, Checkpoint *checkpoint);

#endif
