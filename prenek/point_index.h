/* Finds the points of a set that are near a given one, by sorting them along an oblique line. */
#ifndef LOBATTO_PRENEK_POINT_INDEX_H
#define LOBATTO_PRENEK_POINT_INDEX_H

#include "mesh/vector.h"

typedef struct {
    double along;
    Vector point;
    int number;
} IndexedPoint;

/* Start as {0}; add all points, sort, then search; free `items` at the end. */
typedef struct {
    int count;
    IndexedPoint *items; /* [count] */
} PointIndex;

void point_index_add(PointIndex *index, Vector point, int number);
void point_index_sort(PointIndex *index);

/* The next point within `radius` after `previous`, which is NULL at first. NULL at the end. */
const IndexedPoint *point_index_next(const PointIndex *index, Vector centre, double radius,
                                     const IndexedPoint *previous);

#endif
