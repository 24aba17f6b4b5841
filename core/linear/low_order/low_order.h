/* An approximate inverse of a field's operator with convection, H + C, from its counterpart of low
 * order on the same nodes. All calls are collective. */
#ifndef LOBATTO_LINEAR_LOW_ORDER_LOW_ORDER_H
#define LOBATTO_LINEAR_LOW_ORDER_LOW_ORDER_H

#include "sem/coupled.h"

typedef struct LowOrder LowOrder;

/* Borrows the operator, whose components it takes to be uncoupled. */
LowOrder *low_order_create(const Coupled *coupled);
void low_order_destroy(LowOrder *low);

/* Follows the operator. flux[axis] is capacity times velocity, or NULL. diagonal[component] are
 * local fields that take the place of its reaction and its extra diagonals. */
void low_order_update(LowOrder *low, Vec *const *flux, Vec *const *diagonal);

/* From an assembled and masked f[component], sets a continuous x[component]. They may be the same.
 */
void low_order_apply(const LowOrder *low, Vec *const *f, Vec *const *x);

#endif
