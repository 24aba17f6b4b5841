/* How each field has moved over the last four levels in time. All calls are collective. */
#ifndef LOBATTO_SOLVE_TREND_H
#define LOBATTO_SOLVE_TREND_H

#include "solve/simulation.h"

/* Sizes are root mean squares, in the field's unit, and rates are per step. */
typedef struct {
    double mean, spread; /* about the mean; that of the velocity is taken as 0 */
    /* The new level less its extrapolation from one, two and three levels, and less the `noise`: on
     * equal steps, its backward differences. */
    double difference[LEVELS];
    double noise;     /* what round-off and the solvers may have put in them */
    double pace;      /* |s| step, were the field to go as exp(s t) */
    double growth;    /* s step, if that is real; otherwise 0 */
    double diffusion; /* the implicit terms' rate of decay, for the third difference */
    double slip;      /* the error in the velocity from splitting off the pressure */
    double drive;     /* a velocity that the pressure's changes would cause, were they unbalanced */
} Trend;

typedef struct Trends {
    bool ready;                                  /* for the step that is under way */
    Vec *oldest[MAX_TRANSPORTS][MAX_COMPONENTS]; /* the level that it overwrites */
    Trend of[MAX_TRANSPORTS];
    double noise[MAX_TRANSPORTS]; /* of the last step that stood */
} Trends;

Trends *trends_create(void);
void trends_destroy(Trends *trends);

/* Comes before a step that is to be measured. */
void trends_prepare(Trends *trends, const Simulation *simulation);

/* Comes after it, once the clock has moved. */
void trends_measure(Trends *trends, const Simulation *simulation);

/* Sets only the mean and the spread. */
void trend_find_level(Trend *trend, const Transport *transport);

/* The error in a field that round-off and its last solves may have left. */
double trend_noise(const Simulation *simulation, const Transport *transport, double size);

#endif
