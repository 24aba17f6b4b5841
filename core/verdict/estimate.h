/* The estimated error of a run: of each field, of the pressure and from the divergence in space,
 * and of each field in time. */
#ifndef LOBATTO_VERDICT_ESTIMATE_H
#define LOBATTO_VERDICT_ESTIMATE_H

#include "verdict/indicator.h"
#include "verdict/sizes.h"
#include "verdict/tally.h"

typedef struct {
    const char *name;
    int field;         /* whose error in time goes with it, or -1 */
    Level first;       /* at the start; of the velocity, only as its initial conditions give it */
    Indication latest; /* in the field's unit */
    Tally tally;       /* with the corners discounted */
} ErrorItem;

typedef struct {
    const Simulation *simulation; /* borrowed */
    int count;
    ErrorItem *items;
    FlowSizes flow; /* the latest; zero without a flow */
    double fastest; /* of its actual speeds */
} Estimate;

Estimate *estimate_create(const Simulation *simulation);
void estimate_destroy(Estimate *estimate);

/* Takes in the present state. Collective. */
void estimate_survey(Estimate *estimate, Moment moment);

/* The item of one of the simulation's fields, or NULL. */
const ErrorItem *estimate_of_field(const Estimate *estimate, int field);

/* The latest error as a share of the size, corners and all. */
double estimate_share(const Estimate *estimate, const ErrorItem *item);

/* A field's error in time as a share of its variation, or of the speed of rest if that is more. */
double estimate_in_time(const Estimate *estimate, int field);

/* A sentence on the NORDER that would make the error in space small. */
Phrase estimate_advice(const Estimate *estimate);

/* The errors, where they are worst, and what would make them small. */
void estimate_print(const Estimate *estimate, FILE *stream);

/* Adds a sentence if the error in space is large, and one if that in time is. */
void estimate_warn(const Estimate *estimate, StringList *warnings);

/* "raise NORDER to 9, or refine the mesh there", so as to divide an item's error by `factor`. */
Phrase estimate_remedy(const Estimate *estimate, const ErrorItem *item, double factor);

/* What to do about the time step, to the same end. */
Phrase estimate_time_remedy(const Simulation *simulation, double factor);

void estimate_checkpoint(Estimate *estimate, Checkpoint *checkpoint);

#endif
