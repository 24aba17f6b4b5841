/* Finds the element, and the reference coordinates in it, of any point. */
#ifndef LOBATTO_SEM_BASIS_LOCATOR_H
#define LOBATTO_SEM_BASIS_LOCATOR_H

#include "sem/basis/rule.h"

typedef struct Locator Locator;

/* Returns x[dim][n^dim] of an element; it need stay valid only until the next call. */
typedef const double *(*ElementPositions)(void *context, int element);

/* For elements 0 to count - 1, with nodes on `rule`. Borrows the context. */
Locator *locator_create(int dim, const Rule *rule, int count, ElementPositions positions,
                        void *context);
void locator_destroy(Locator *locator);

typedef struct {
    int element; /* -1 if none is near */
    double r[3];
    double miss; /* how far outside the element the point is, as a fraction of its size */
} Location;

/* A point this close counts as on the boundary, as one on a curved wall should. */
#define LOCATION_SLACK 1e-3

/* The element that holds x, or else the nearest place in one close by. */
Location locator_find(const Locator *locator, const double x[3]);

/* The nearest place to x in the element of `location`, starting from its reference coordinates. */
Location locator_follow(const Locator *locator, Location location, const double x[3]);

#endif
