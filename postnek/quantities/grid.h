/* Interpolation from an element's nodes to a uniform grid on a box of its reference coordinates. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_GRID_H
#define LOBATTO_POSTNEK_QUANTITIES_GRID_H

#include "sem/basis/rule.h"

enum { MAX_GRID_SIDE = 17, MAX_GRID_POINTS = 9 * 9 * 9 };

typedef struct {
    int dim, n, count;
    int side[3];                                      /* points along r, s and t */
    double r[3][MAX_GRID_SIDE];                       /* [direction][point] */
    double basis[3][MAX_GRID_SIDE * MAX_RULE_POINTS]; /* [direction][point][node] */
    double by_node[MAX_RULE_POINTS * MAX_GRID_SIDE];  /* basis[0], as [node][point] */
} Grid;

/* The Lagrange polynomials basis[n] of a GLL rule at r, from the weights that the first gives. */
void gll_barycentric(const Rule *rule, double *barycentric);
void gll_basis(const Rule *rule, const double *barycentric, double r, double *basis);

/* The rule is the GLL rule. A direction with no cells has one point, at `low`. At most
 * MAX_GRID_POINTS points in all. */
void grid_set(Grid *grid, int dim, const Rule *rule, const double low[3], const double high[3],
              const int cells[3]);

/* Keeps the points from `first` to `last` of the grid, and of values[count] on it. */
void grid_crop(Grid *grid, const int first[3], const int last[3], double *values);

/* values[count], r fastest, from nodal[n^dim]. */
void grid_sample(const Grid *grid, const double *nodal, double *values);

#endif
