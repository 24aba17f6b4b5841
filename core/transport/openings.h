/* The open boundaries of a flow, and which of them are inlets. An opening is a connected set of
 * OUTFLOW or OUTFLOW/N faces with one condition.
 *
 * It is an inlet if nearly all its flow goes inwards and the session means it to: its ambient
 * pressure is above another opening's, or no prescribed velocity feeds the domain. An opening
 * through which a pulsating inflow draws back is none. */
#ifndef LOBATTO_TRANSPORT_OPENINGS_H
#define LOBATTO_TRANSPORT_OPENINGS_H

#include "transport/boundary.h"

typedef struct {
    const Condition *condition; /* borrowed */
    bool always_outlet;         /* a model says so */
    double entering, leaving;   /* volume flows, per radian if axisymmetric */
    double area, pressure;      /* the mean of PA */
    double inlet;               /* 1 for an inlet and 0 for an outlet, with a gradual passage */
} Opening;

typedef struct {
    const Space *space; /* borrowed */
    int boundary_count;
    const Boundary *boundaries; /* borrowed */
    int count;
    Opening *items; /* [count], the same on all ranks */
    int **of_face;  /* [boundary][face] its opening; NULL for a boundary that is not open */
} Openings;

/* boundaries[count] are those of the velocity or the swirl on this rank. */
Openings *openings_create(const Session *session, const Space *space, int count,
                          const Boundary *boundaries);
void openings_destroy(Openings *openings);

/* Measures the flows, with the ambient pressures as last evaluated. Collective. */
void openings_update(Openings *openings, const State *state);

#endif
