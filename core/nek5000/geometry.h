/* The geometry as Fortran routines expect it. With J the Jacobian, rxm1 is J dr/dx, and so on; bm1
 * and area are the weights of integrals, with the radius as a factor if axisymmetric. */
#ifndef LOBATTO_NEK5000_GEOMETRY_H
#define LOBATTO_NEK5000_GEOMETRY_H

#include "nek5000/layer.h"

/* The GLL points, their weights and the derivative matrix. */
void layer_give_rules(const Layer *layer);

/* From xm1, ym1 and zm1. Collective. */
void layer_find_geometry(const Layer *layer);

#endif
