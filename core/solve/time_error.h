/* The error that the steps in time have left in each field, for simulation->time_error. All calls
 * are collective. */
#ifndef LOBATTO_SOLVE_TIME_ERROR_H
#define LOBATTO_SOLVE_TIME_ERROR_H

#include "base/checkpoint.h"
#include "solve/forcing.h"
#include "solve/trend.h"

/* A fluid that a changing pressure keeps at rest has no velocity but the error from splitting. That
 * is measured against this share of the drive at least. */
#define SLIP_FLOOR 0.01

/* One field's, in its unit. */
typedef struct {
    double low, high; /* of its mean so far */
    double variation; /* the largest so far, of its spread together with that range */
    double carried;   /* the error that adds up from step to step */
    double driven;    /* the error in following what drives the field, which does not */
    double peak;      /* of the two together */
    double slip;      /* the largest so far */
    double trace;     /* see trace.h, before the latest step */
    double skipped;   /* the share of a pulse or a cycle that a step has missed */
} ErrorAccount;

/* What the latest step did to one field's error. */
typedef struct {
    double added;   /* to the error that adds up */
    int order;      /* in the step, of that addition per unit of time */
    double damping; /* of the error, per step */
    double gain;    /* the factor by which it grows or fades */
    double lag;     /* the error that does not add up */
} StepError;

typedef struct TimeError {
    Trends *trends;
    Forcing *forcing;
    bool begun;
    int measured, due; /* the numbers of the steps last and next measured */
    int onset;         /* that of the step that passed the last jump in the data, or 0 */
    double onset_time; /* at its start */
    int surveyed;      /* the step after which the explicit rate was found */
    ErrorAccount of[MAX_TRANSPORTS];
} TimeError;

TimeError *time_error_create(void);
void time_error_destroy(TimeError *estimate);
void time_error_checkpoint(TimeError *estimate, Simulation *simulation, Checkpoint *checkpoint);

/* Comes before each step. Not every step is measured: estimate->trends->ready tells. */
void time_error_prepare(TimeError *estimate, Simulation *simulation);

/* Comes after each step that stands, and after trends_measure. */
void time_error_add(TimeError *estimate, Simulation *simulation);

StepError time_error_of_step(const TimeError *estimate, const Simulation *simulation,
                             const Transport *transport);

/* A field's variation, with its latest trend taken in. Not collective. */
double time_error_variation(const TimeError *estimate, int field);

/* What a field's errors are measured against, with its latest trend taken in. Not collective. */
double time_error_scale(const TimeError *estimate, const Simulation *simulation,
                        const Transport *transport);

/* The share of a field's present change that is due to terms with the backward difference's error.
 * The explicit terms are more accurate. Not collective. */
double time_error_implicit_share(const TimeError *estimate, const Simulation *simulation,
                                 const Transport *transport);

/* The fixed step with which a field's error would have been about `aim`. Not collective. */
double time_error_step_for(const Simulation *simulation, int field, double aim);

#endif
