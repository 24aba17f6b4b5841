/* A fault that is measured from time to time, such as an error, and its mean over the run. A mean
 * forgives an impulsive start as the run goes on, where the largest value would not. */
#ifndef LOBATTO_VERDICT_TALLY_H
#define LOBATTO_VERDICT_TALLY_H

#include "base/checkpoint.h"

/* The same on all ranks. */
typedef struct {
    double amount, scale;
    int element; /* where it is worst */
} Reading;

typedef struct {
    double time, span; /* of a reading, and since the one before it; 1 in a steady run */
} Moment;

/* Starts zeroed. */
typedef struct {
    double span, amount, scale; /* integrals over time */
    double largest_scale;
    Reading latest, peak; /* which has the largest amount */
    double peak_time;
} Tally;

void tally_add(Tally *tally, Reading reading, Moment moment);

/* The amount as a share of the scale: over the run, at the end, and the larger of these. */
double tally_run(const Tally *tally);
double tally_end(const Tally *tally);
double tally_worst(const Tally *tally);

/* Where the larger of these comes from. */
int tally_element(const Tally *tally);

void tally_checkpoint(Tally *tally, Checkpoint *checkpoint, const char *name);

#endif
