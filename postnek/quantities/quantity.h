/* A scalar quantity of a snapshot: a formula of stored fields and of what is derived from them.
 *
 * The formula's inputs are polynomials on each element, made when the element is first asked for.
 * They are interpolated first and the formula applied after, so `speed` is exactly the length of
 * the interpolated velocity. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_QUANTITY_H
#define LOBATTO_POSTNEK_QUANTITIES_QUANTITY_H

#include "postnek/data/dataset.h"
#include "postnek/quantities/cloud.h"

typedef struct Quantity Quantity; /* made by compile.h */

/* Further names for a formula, of numbers that the caller changes between evaluations. A constant
 * hides such a name, unless that is the whole formula or is written NAME(). */
typedef struct {
    const char *names;    /* split by blanks */
    const double *values; /* [name], borrowed by the quantity */
    unsigned *used;       /* bit k is set if the formula has name k */
} Givens;

void quantity_destroy(Quantity *quantity);

/* True if it uses the normal, and so has values only on faces. */
bool quantity_needs_face(const Quantity *quantity);

/* In these, the face is -1 for the element's inside. */
void quantity_at_nodes(Quantity *quantity, FaceRef place, double *values);
void quantity_on_grid(Quantity *quantity, FaceRef place, const Grid *grid, double *values);
double quantity_at(Quantity *quantity, FaceRef place, const double r[3]);
void quantity_on_cloud(Quantity *quantity, FaceRef place, const Cloud *cloud, double *values);

/* At a located point. One that exists only on faces needs the point to be near a side of the mesh,
 * and is NaN elsewhere. */
double quantity_at_location(Quantity *quantity, Location location);

/* The nodes along an element of the finest field that it uses, which may be another run's. */
int quantity_order(const Quantity *quantity);

/* True if it uses another run, whose polynomials the nodes of this one do not determine. */
bool quantity_uses_other_run(const Quantity *quantity);

/* Widens `times` to the dumps of its means over time. False if it also takes a field from the
 * present dump. */
bool quantity_widen_times(const Quantity *quantity, double times[2]);

/* True if it is the same number everywhere and always. */
bool quantity_is_constant(const Quantity *quantity);

/* A material property in an element. `field` is the velocity or the temperature, for its
 * diffusivity; or DENSITY_OF_FLUID; or else a trait. */
enum { DENSITY_OF_FLUID = PROPERTY_COUNT - 1 };
Formula *quantity_property(const Dataset *dataset, int field, int element, Error *error);

/* Its values, [element][node], each the mean over the elements that share the node. */
double *quantity_smoothed(Quantity *quantity);

#endif
