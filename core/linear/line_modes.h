/* The one-dimensional eigenproblems behind the Schwarz smoother's local solves. */
#ifndef LOBATTO_LINEAR_LINE_MODES_H
#define LOBATTO_LINEAR_LINE_MODES_H

#include "sem/basis/rule.h"

/* The condition at an end: for a scalar END_DIRICHLET, or 0 for Neumann; for the pressure, the
 * components of the velocity that are prescribed.
 */
enum { END_NORMAL = 1, END_TANGENT = 2, END_DIRICHLET = 3 };

typedef struct {
    double neighbour; /* its length over this element's, or 0 at a boundary */
    int fixed;
} LineEnd;

/* The operator: the Laplacian, or E with the conservative or the classic D (sem/staggered.h). */
typedef enum { LINE_LAPLACIAN, LINE_PRESSURE, LINE_CLASSIC_PRESSURE } LineOperator;

/* Solves each problem once; lengths count as equal if they are within a few per cent. */
typedef struct LineModes LineModes;

/* On the n GLL points of an element; or, for the pressure operator, on
 * its n - 2 Gauss points and the nearest of each neighbour. */
LineModes *line_modes_create(int n, LineOperator kind);
void line_modes_destroy(LineModes *modes);

/* For an element of length 2, [n + 1][n]: S, for which S' A S = L and S' B S = I, and then L,
 * rising. A point that takes no part has a row of zeros. */
const float *line_modes_find(LineModes *modes, const LineEnd ends[2]);

#endif
