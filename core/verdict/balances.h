/* All the balances of a run. All calls are collective, but for the last two. */
#ifndef LOBATTO_VERDICT_BALANCES_H
#define LOBATTO_VERDICT_BALANCES_H

#include "verdict/estimate.h"
#include "verdict/regions.h"

typedef struct {
    Simulation *simulation; /* borrowed */
    Regions *regions;
    Content *contents[MAX_TRANSPORTS]; /* NULL but for the temperature and the scalars */
    int first_step;                    /* at which the books were opened, */
    double first_time;                 /* which is the start unless a checkpoint had none */
    bool measured;                     /* in this process, at least once */
    int count;
    Balance *items; /* [count], once closed */
} Balances;

Balances *balances_create(Simulation *simulation);
void balances_destroy(Balances *balances);

/* Finds the present fluxes of heat and scalars, and books nothing. */
void balances_measure(Balances *balances);

/* Measures and books the step that has just been taken, or the steady state. */
void balances_follow(Balances *balances);

/* Fills the items. `rest` is the speed below which the fluid is at rest. */
void balances_close(Balances *balances, double rest);

void balances_checkpoint(Balances *balances, Checkpoint *checkpoint);

void balances_print(const Balances *balances, FILE *stream);

/* Adds a sentence for each that is off. */
void balances_warn(const Balances *balances, const Estimate *estimate, StringList *warnings);

#endif
