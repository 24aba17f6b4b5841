/* A scalar quantity of a snapshot: a formula of stored fields and of what is derived from them.
 *
 * The formula's inputs are polynomials on each element, made when the element is first asked for.
 * They are interpolated first and the formula applied after, so `speed` is exactly the length of
 * the interpolated velocity. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_QUANTITY_H
#define LOBATTO_POSTNEK_QUANTITIES_QUANTITY_H

#include "postnek/data/dataset.h"
#include "postnek/quantities/grid.h"

typedef struct Quantity Quantity; /* made by compile.h */

void quantity_destroy(Quantity *quantity);

/* True if it uses the normal, and so has values only on faces. */
bool quantity_needs_face(const Quantity *quantity);

/* In these, the face is -1 for the element's inside. */
void quantity_at_nodes(Quantity *quantity, FaceRef place, double *values);
void quantity_on_grid(Quantity *quantity, FaceRef place, const Grid *grid, double *values);
double quantity_at(Quantity *quantity, FaceRef place, const double r[3]);

/* A material property in an element. `field` is the velocity or the temperature, for its
 * diffusivity; or else a trait. */
Formula *quantity_property(const Dataset *dataset, int field, int element, Error *error);

/* Its values, [element][node], each the mean over the elements that share the node. */
double *quantity_smoothed(Quantity *quantity);

#endif
