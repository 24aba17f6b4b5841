/* Affine maps of space, x -> A x + shift: moving, turning, mirroring and scaling. */
#ifndef LOBATTO_PRENEK_MOTION_H
#define LOBATTO_PRENEK_MOTION_H

#include <stdbool.h>

#include "mesh/vector.h"

typedef struct {
    Vector row[3]; /* of A */
    Vector shift;
} Motion;

Motion motion_translation(Vector shift);
Motion motion_scaling(Vector centre, Vector factors);

/* Anticlockwise as seen from the tip of `axis`, a unit vector through `centre`. */
Motion motion_rotation(Vector centre, Vector axis, double degrees);

/* Takes the orthonormal frame `from` at one point to the frame `to` at another. */
Motion motion_between(Vector origin, const Vector from[3], Vector image, const Vector to[3]);

Motion motion_then(const Motion *first, const Motion *second);
Motion motion_inverse(const Motion *motion);
Vector motion_apply(const Motion *motion, Vector point);
double motion_determinant(const Motion *motion);

/* 0 for a translation, growing with the angle of a rotation to 4 at a half turn. */
double motion_turning(const Motion *motion);

/* The unit vector at this angle from x; exact at multiples of 90 degrees. */
Vector direction_at(double degrees);

/* Exactly `from` at 0 and `to` at 1, and throughout in a coordinate where they are equal. */
Vector point_between(Vector from, Vector to, double share);

#endif
