/* Notices a run that has become unstable, long before its numbers overflow. */
#ifndef LOBATTO_PHYSICS_RUNAWAY_H
#define LOBATTO_PHYSICS_RUNAWAY_H

#include "session/session.h"

/* Zeroed, it is ready. */
typedef struct {
    double rates[2]; /* of the last two steps */
    double longest_step;
    double size[MAX_FIELDS + 1]; /* at the last inspection */
    int growing[MAX_FIELDS + 1]; /* inspections in a row that found it much larger */
} Watch;

/* Each returns what is wrong, or NULL. `rate` is the Courant number of a unit step. */
const char *watch_velocity(Watch *watch, double rate, double step);
const char *watch_size(Watch *watch, int field, int step_number, double size, double courant);

#endif
