/* The unknowns of the coarse problem: a function for each vertex, and further polynomials along the
 * long directions of thin elements. */
#ifndef LOBATTO_LINEAR_COARSE_SPACE_H
#define LOBATTO_LINEAR_COARSE_SPACE_H

#include "precompiled/kernels.h"
#include "sem/domain.h"

/* An edge has degree[0] - 1 functions, and a face (degree[0] - 1) (degree[1] - 1). */
typedef struct {
    int degree[2];
    int first;
} CoarseEntity;

typedef struct {
    const Domain *domain; /* borrowed */
    int size, degree;     /* the highest in use */
    CoarseEntity *edges, *faces;
    double nodes[MAX_ORDER][MAX_ORDER]; /* [degree] its GLL points */
} CoarseSpace;

/* A product of functions of r, s and t: 0 and 1 are the linear ones that are 1 at the low and the
 * high end, and k > 1 has degree k and vanishes at both. */
typedef struct {
    int factor[3];
    int unknown;
    double sign;
    double node[3]; /* a place of its own, on which all who share the function agree */
} CoarseMode;

/* Degrees go up to `limit`, so that 1 gives the vertices alone. The same on every rank. */
CoarseSpace *coarse_space_create(const Domain *domain, int limit);
void coarse_space_destroy(CoarseSpace *space);

/* True if so many elements are thin that the vertices alone are not worth trying. */
bool coarse_space_needs_more(const Domain *domain);

/* Lists an element's functions, vertices first, in modes[(degree + 1)^dim]. Returns their number.
 */
int coarse_space_modes(const CoarseSpace *space, int element, CoarseMode *modes);

/* The nodal basis for some of an element's modes, as weights[function][mode]: function k is 1 at
 * the node of mode k, and 0 at the others. The caller frees it. */
double *coarse_nodal_basis(int dim, int count, const CoarseMode *modes);

double coarse_factor_value(int factor, double x);

#endif
