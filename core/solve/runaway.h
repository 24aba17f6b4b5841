/* Notices a run that has become unstable, long before its numbers overflow. */
#ifndef LOBATTO_SOLVE_RUNAWAY_H
#define LOBATTO_SOLVE_RUNAWAY_H

#include "session/session.h"

/* Zeroed, it is ready. */
typedef struct {
    double cfl_rates[2]; /* of the last two steps */
    double longest_step;
    double size[MAX_FIELD_INDICES];      /* at the last inspection */
    int growing[MAX_FIELD_INDICES];      /* inspections in a row that found it much larger */
    double milestone[MAX_FIELD_INDICES]; /* its variation, when that had last grown tenfold */
    double reached[MAX_FIELD_INDICES];   /* the time since the start, then */
    double wild[MAX_FIELD_INDICES];      /* the powers of ten that it has grown by since it was last
                                            resolved */
} Watch;

/* Returns what is wrong, or NULL. `cfl_rate` is the CFL number of a unit step. */
const char *watch_velocity(Watch *watch, double cfl_rate, double step);

/* Whether a field keeps growing at a CFL number that explains it. */
bool watch_size(Watch *watch, int field, int step_number, double size, double cfl);

/* Whether a field has grown tenfold since this was last true. Then watch_growth must follow. */
bool watch_milestone(Watch *watch, int field, double variation);

/* Whether it has grown a millionfold without once being resolved. */
bool watch_growth(Watch *watch, int field, double variation, double elapsed, bool resolved);

#endif
