/* The elements that touch a jump in a field's boundary values, as at the ends of a driven lid or
 * the rim of a flat inflow, or the lip of a free surface. No polynomial resolves the field there,
 * yet the error dies away quickly. */
#ifndef LOBATTO_VERDICT_CORNERS_H
#define LOBATTO_VERDICT_CORNERS_H

#include "transport/transport.h"

/* [batch]: 1 for those elements and 0 for the others. The caller frees it. Collective. */
Vec *corners_find(const Transport *transport);

#endif
