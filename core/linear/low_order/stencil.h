/* Convection and diffusion at low order, on the cells between an element's GLL nodes. */
#ifndef LOBATTO_LINEAR_LOW_ORDER_STENCIL_H
#define LOBATTO_LINEAR_LOW_ORDER_STENCIL_H

#include "sem/helmholtz.h"

/* A node is coupled to its neighbours along the grid lines, and across the cells' faces. */
enum { MAX_NEIGHBOURS = 18 };

typedef struct {
    int count;
    int steps[MAX_NEIGHBOURS][3]; /* neighbour k ^ 1 lies opposite to k */
    int strides[MAX_NEIGHBOURS];  /* among an element's points */
    double behind[MAX_ORDER];     /* [node] the share of its weight that lies before it */
    double upwinding;             /* 0 for central differences, 1 for no positive coupling */
} Stencil;

Stencil stencil_of(const Space *space, double upwinding);

/* Sets couplings[point][neighbour] of one batch, for the diffusion of `helmholtz` and convection by
 * flux[axis], over the operator's scale. The flux is a whole field of capacity times velocity, or
 * NULL. */
void stencil_batch(const Stencil *stencil, const Helmholtz *helmholtz, Vec *const *flux,
                   double scale, int batch, Vec *couplings);

#endif
