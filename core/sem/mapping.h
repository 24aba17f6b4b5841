/* The isoparametric map x(r) of one batch at a time, and its metric terms, on a grid of
 * quadrature points. They are worked out on demand; an operator that needs them at every step
 * keeps what it uses, in the form that it uses. */
#ifndef LOBATTO_SEM_MAPPING_H
#define LOBATTO_SEM_MAPPING_H

#include "sem/basis/interpolator.h"
#include "sem/domain.h"

/* Where the elements lie. Positions are relative to where each element's first corner began, which
 * keeps differences accurate. */
typedef struct {
    const Domain *domain; /* borrowed */
    int dim;
    Rule rule;   /* of a curved element's nodes */
    Vec *origin; /* [batch][dim] */
    Vec **shape; /* [batch] -> [dim][point] if curved, otherwise [dim][corner] */
    long moves;  /* the number of times that they have changed */
} ElementGeometry;

typedef struct {
    const ElementGeometry *geometry; /* borrowed */
    int points;
    Interpolator *from_corners, *from_nodes;
    double *weights; /* [point] of the grid's quadrature */

    Vec *position;    /* [axis][point] */
    Vec *jacobian;    /* [axis][direction][point]: dx/dr */
    Vec *cofactor;    /* [direction][axis][point]: J dr/dx */
    Vec *determinant; /* [point]: J */
    int batch;        /* to which those three belong, */
    long moves;       /* after so many of the geometry's moves */
} Mapping;

Mapping *mapping_create(const ElementGeometry *geometry, const Rule *grid);
void mapping_destroy(Mapping *mapping);

/* Fills `position`. */
void mapping_locate(Mapping *mapping, int batch);

/* Fills `jacobian`, `cofactor` and `determinant`, unless they hold the batch already. */
void mapping_differentiate(Mapping *mapping, int batch);

/* The cofactors, [direction][axis], of a batch of boxes, where they are constant. Returns J. */
Vec box_cofactors(const ElementGeometry *geometry, int batch, Vec *cofactor);

/* At one point, with entries `stride` apart: the cofactors of a Jacobian matrix. Returns J. */
ALWAYS_INLINE Vec point_cofactors(int dim, const Vec *jacobian, int stride, Vec *cofactor)
{
#define DX_DR(axis, direction) jacobian[((axis) % dim * dim + (direction) % dim) * stride]
    Vec determinant = {0};
    UNROLL
    for (int d = 0; d < dim; d++) {
        UNROLL
        for (int c = 0; c < dim; c++) {
            Vec minor = DX_DR(c + 1, d + 1);
            if (dim == 3)
                minor = minor * DX_DR(c + 2, d + 2) - DX_DR(c + 2, d + 1) * DX_DR(c + 1, d + 2);
            else if (c != d)
                minor = -minor;
            cofactor[(d * dim + c) * stride] = minor;
            if (d == 0)
                determinant += minor * DX_DR(c, 0);
        }
    }
    return determinant;
#undef DX_DR
}

#endif
