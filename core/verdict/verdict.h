/* Whether a run's result can be trusted: its balances, its estimated error, and a warning for each
 * doubt. docs/reference/verdict.md states the tests. All but verdict_print are collective. */
#ifndef LOBATTO_VERDICT_VERDICT_H
#define LOBATTO_VERDICT_VERDICT_H

#include "verdict/balances.h"
#include "verdict/leaks.h"
#include "verdict/ports.h"
#include "verdict/sampling.h"

typedef struct {
    Simulation *simulation; /* borrowed */
    Balances *balances;
    Estimate *estimate;
    Ports *ports;
    Leaks *leaks[MAX_TRANSPORTS];
    Sampling samplings[MAX_TRANSPORTS];
    Tally excursions[MAX_TRANSPORTS]; /* beyond the physical bounds */
    double surveyed;                  /* the time of the latest survey */
    bool current;                     /* this process has made it, of the present state */
    bool concluded;
    StringList warnings; /* a sentence each */
    StringList notes;    /* likewise, of what casts no doubt */
} Verdict;

/* For a simulation that has started or been resumed. */
Verdict *verdict_create(Simulation *simulation);
void verdict_destroy(Verdict *verdict);

/* Follows each step, or the steady solve. Fails if a field has blown up. */
bool verdict_follow(Verdict *verdict, Error *error);

/* These stand round a change that is made to the fields between two steps. */
void verdict_before_jump(Verdict *verdict);
void verdict_after_jump(Verdict *verdict);

/* Judges the run so far. Fails if a field has blown up. It comes after the step's checkpoint, and
 * more steps may follow. */
bool verdict_conclude(Verdict *verdict, Error *error);

/* In its place after a failure, when the fields may hold anything: gives only those warnings that
 * may explain it, and the balances up to the last good step. */
void verdict_abandon(Verdict *verdict);

void verdict_checkpoint(Verdict *verdict, Checkpoint *checkpoint);

/* The estimate, the balances and the notes. */
void verdict_print(const Verdict *verdict, FILE *stream);

#endif
