/* The two highest Legendre modes of P_N, which the pressure space P_(N-2) lacks.
 *
 * With H_d the projection on to them along direction d, and L_d = 1 - H_d, all that the pressure
 * lacks is 1 - L_r L_s L_t = the sum of H_d W_d. The factor W_d acts along the other directions,
 * and shares each mode equally among those in which it is high, so that the turn of an element's
 * axes does not matter. Along a line, the two modes are held as the values of their sum at its
 * ends. */
#ifndef LOBATTO_SEM_BASIS_TOP_MODES_H
#define LOBATTO_SEM_BASIS_TOP_MODES_H

#include "sem/basis/interpolator.h"

typedef struct {
    int dim;
    Rule nodes;
    LineMatrix analysis;
    LineMatrix high, middle; /* H, and L + H / 2 */
    Vec *ends, *scratch;
} TopModes;

/* The factor of Legendre mode `degree` in the Lagrange polynomial of a GLL node. */
double top_modes_coefficient(const Rule *nodes, int degree, int node);

/* factors[2][n] give the coefficients of modes N - 1 and N from the values along a line. They are
 * `antisymmetric` if they take a derivative or an integral. NULL stands for the line's own modes.
 */
TopModes *top_modes_create(int dim, const Rule *nodes, const double *factors, bool antisymmetric);
void top_modes_destroy(TopModes *top);

/* The matrix that gives, from the two end values, shapes[0][row] times the coefficient of mode N -
 * 1 plus shapes[1][row] times that of mode N. */
LineMatrix top_modes_synthesis(const TopModes *top, int rows, const double *shapes,
                               bool antisymmetric);

/* Applies the factors along a direction of u[point], and W across it. The result is laid out like
 * u, but with 2 entries in that direction, and lasts until the next call. */
const Vec *top_modes_along(const TopModes *top, int direction, const Vec *u);

#endif
