/* The size of a quantity over the mesh, or over some of its faces. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_NORM_H
#define LOBATTO_POSTNEK_QUANTITIES_NORM_H

#include "postnek/quantities/quantity.h"

/* About an axis, the integrals go all the way round. */
typedef struct {
    FaceRef place;
    double value, r[3];
} Peak;

typedef struct {
    double size, missing; /* the volume or the area where it has a value, and where it has none */
    double integral, square; /* the integrals of f and of f^2 */
    double largest;          /* of |f| */
    Vector where;            /* that is */
    Peak depth, height;      /* the largest of -f and of f, which only quantity_norms finds */
} Norms;

/* Adds an element, with the face -1, or a face. `cloud` is room to work in, of the snapshot's
 * order. Start with the norms zeroed. */
void norms_add(Norms *norms, const Dataset *dataset, Quantity *quantity, FaceRef place,
               const Rule *rule, Cloud *cloud);

/* Over places[count]; or, if that is NULL, over all elements. */
Norms quantity_norms(const Dataset *dataset, Quantity *quantity, const FaceRef *places, int count);

#endif
