/* The fluid's boundary, sorted by what the velocity does there. A velocity that varies in time is
 * taken when it is largest. */
#ifndef LOBATTO_PRENEK_NUMBERS_FLOW_FACES_H
#define LOBATTO_PRENEK_NUMBERS_FLOW_FACES_H

#include "prenek/numbers/scale.h"
#include "prenek/numbers/surface.h"

/* The velocity that is given on some faces. */
typedef struct {
    double area, inflow; /* the second is a volume per time */
    double speed_sum;    /* the integral of the speed */
    double slowest, fastest;
    Vector largest; /* of each component's size */
} Stream;

typedef struct {
    Gauge gauge;
    Evaluator evaluator;
    double time;
    double *form_areas; /* [form]: of the boundary that an inflow names */

    FaceList all;
    FaceList inlets, outlets; /* with a given velocity across them */
    FaceList openings;        /* with a given pressure or traction */
    FaceList walls;           /* all of them; and again, as they move or rest */
    FaceList moving, resting;
    bool incomplete;      /* a face has no condition */
    bool pushed;          /* a pressure, traction or shear that is not 0 acts on some face */
    const char *obstacle; /* why the velocity on some face is not known, or NULL */
} FlowFaces;

FlowFaces *flow_faces_create(const Draft *draft);
void flow_faces_destroy(FlowFaces *faces);

Stream flow_faces_measure(FlowFaces *faces, const FaceList *some);

/* Whether the velocity that they are given changes with time. */
bool flow_faces_vary(const FlowFaces *faces);

#endif
