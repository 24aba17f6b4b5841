/* Affine maps of space, x -> A x + shift: moving, turning, mirroring and scaling. */
#ifndef LOBATTO_PRENEK_AFFINE_H
#define LOBATTO_PRENEK_AFFINE_H

#include <stdbool.h>

#include "mesh/vector.h"

typedef struct {
    Vector row[3]; /* of A */
    Vector shift;
} Affine;

Affine affine_translation(Vector shift);
Affine affine_scaling(Vector centre, Vector factors);

/* Anticlockwise as seen from the tip of `axis`, a unit vector through `centre`. */
Affine affine_rotation(Vector centre, Vector axis, double degrees);

/* Takes the orthonormal frame `from` at one point to the frame `to` at another. */
Affine affine_between(Vector origin, const Vector from[3], Vector image, const Vector to[3]);

Affine affine_then(const Affine *first, const Affine *second);
Affine affine_inverse(const Affine *motion);
Vector affine_apply(const Affine *motion, Vector point);
double affine_determinant(const Affine *motion);

/* 0 for a translation, growing with the angle of a rotation to 4 at a half turn. */
double affine_turning(const Affine *motion);

/* The unit vector at this angle from x; exact at multiples of 90 degrees. */
Vector direction_at(double degrees);

/* Exactly `from` at 0 and `to` at 1, and throughout in a coordinate where they are equal. */
Vector point_between(Vector from, Vector to, double fraction);

#endif
