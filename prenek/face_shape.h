/* The true shape of a cell's face, curved or not: its normal, its area and its distance. In 2-D a
 * face is a side, and its area a length. (a, b) is as for cell_face_point(). */
#ifndef LOBATTO_PRENEK_FACE_SHAPE_H
#define LOBATTO_PRENEK_FACE_SHAPE_H

#include "prenek/cell.h"

/* Outward, and of unit length. */
Vector face_normal_at(const Cell *cell, int face, double a, double b);

/* With `revolved`, the area that a side sweeps out about the x axis. */
double face_area(const Cell *cell, int face, bool revolved);

double face_distance(const Cell *cell, int face, Vector point);

#endif
