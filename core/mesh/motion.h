/* Rigid motions, fitted to pairs of points by least squares (Horn, J. Opt. Soc. Am. A 4, 1987).
 * Each is a screw: a turn about a line, and a shift along it. */
#ifndef LOBATTO_MESH_MOTION_H
#define LOBATTO_MESH_MOTION_H

#include "mesh/vector.h"

typedef struct {
    Vector from, to; /* a point and its image */
    Vector axis;     /* a unit vector */
    double angle;    /* from 0 to pi */
} Motion;

/* Sums over the pairs, relative to the first. Begin with zeros. */
typedef struct {
    int count;
    Vector first[2], sum[2];
    double products[3][3];
} MotionFit;

void motion_fit_add(MotionFit *fit, Vector point, Vector image);

/* The points must not all lie on one line. */
Motion motion_fit_solve(const MotionFit *fit);

Vector motion_turn(const Motion *motion, Vector direction);
Vector motion_apply(const Motion *motion, Vector point);

/* The point of its line that is nearest to the origin. The angle must not be 0. */
Vector motion_centre(const Motion *motion);

#endif
