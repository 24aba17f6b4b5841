/* Integrals along a straight line or a circle through the mesh. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_TRACK_H
#define LOBATTO_POSTNEK_QUANTITIES_TRACK_H

#include "postnek/quantities/section.h"

/* For t from 0 to 1: origin + t a; or, if `round`, origin + a cos(2 pi t) + b sin(2 pi t). */
typedef struct {
    bool round;
    Vector origin, a, b;
    double slack; /* how far outside an element still counts, as a part of its size */
} Track;

Track track_of_circle(Vector centre, Vector axis, double radius);

/* Over the length that lies in the mesh, and in the elements that are `wanted[element]`, unless
 * that is NULL. A circle with no radius counts as a point of size 1. */
Moments track_integrate(Dataset *dataset, Track track, const bool *wanted,
                        const Integrand *integrand);

#endif
