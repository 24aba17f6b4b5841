/* What the iterative methods know of a symmetric system A x = b, and what they report. */
#ifndef LOBATTO_LINEAR_SYSTEM_H
#define LOBATTO_LINEAR_SYSTEM_H

#include "sem/restriction.h"

/* Solutions are continuous fields; right-hand sides and residuals are assembled and masked.
 *  All pointers are borrowed. */
typedef struct {
    const Comm *comm;
    size_t size; /* in vectors */
    const InnerProduct *product;
    double volume; /* 1' B 1 in the domain's units; see system_set_volume */
    double scale;  /* of A, for single precision */
    bool singular; /* constants are in the null space */

    void *context;
    /* y = A x in double precision. One of x and x_single is NULL. */
    void (*apply)(void *context, const Vec *x, const VecF *x_single, Vec *y);
    /* z is roughly scale inv(A) r. */
    void (*precondition)(void *context, const VecF *r, VecF *z);
    /* Replaces the preconditioner by a dearer and stronger one; false if there is none. */
    bool (*strengthen)(void *context);
} System;

/* The larger of the two bounds holds. */
typedef struct {
    double absolute;
    double relative; /* to the first residual */
} Accuracy;

typedef struct {
    int iterations;
    double first_residual, residual;
    bool converged; /* false too if the residual is not a number */
} SolveReport;

/* The residual to reach. Round-off makes anything below 1e-15 of the first meaningless. */
static inline double accuracy_target(Accuracy accuracy, double first_residual)
{
    const double relative =
        (accuracy.relative > 1e-15 ? accuracy.relative : 1e-15) * first_residual;
    return accuracy.absolute > relative ? accuracy.absolute : relative;
}

/* True if a solve converged; otherwise explains. */
bool solve_succeeded(const SolveReport *report, const char *name, Error *error);

/* Needed only if the system is singular. Collective. */
void system_set_volume(System *system);

/* Returns the norm of r, after taking from it what a singular system cannot produce: a uniform
 * source. Collective. */
double system_residual_norm(const System *system, Vec *r);

#endif
