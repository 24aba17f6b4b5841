/* Blasius's boundary layer, as a boundary and initial condition. With eta = y sqrt(U / (nu x)),
 *
 *     u = U f',   v = sqrt(nu U / x) (eta f' - f) / 2,
 *     f''' = -f f'' / 2,   f(0) = f'(0) = 0,   f'(infinity) = 1.
 *
 * There is no closed form for f, so a one-line formula in the session could not give it. */
#include <math.h>

#include "lobatto_user.h"

enum { STEPS = 200 };
static const double EDGE = 12; /* of the layer: beyond this eta, f'' is negligible */

static double speed, nu, wall_curvature;

/* f, f' and f''. */
typedef struct {
    double f, slope, curvature;
} State;

/* Moves from `start` by `step`, with the derivatives that the equation gives `at`. */
static State move(State start, double step, State at)
{
    return (State){start.f + step * at.slope, start.slope + step * at.curvature,
                   start.curvature - step * at.f * at.curvature / 2};
}

/* Integrates from the wall to eta, by the classical Runge-Kutta method. */
static State integrate(double curvature, double eta)
{
    const double h = eta / STEPS;
    State a = {0, 0, curvature};
    for (int k = 0; k < STEPS; k++) {
        const State b = move(a, h / 2, a), c = move(a, h / 2, b), d = move(a, h, c);
        a = move(move(move(move(a, h / 6, a), h / 3, b), h / 3, c), h / 6, d);
    }
    return a;
}

/* If f(eta) solves the equation, so does c f(c eta). One trial therefore gives f''(0). */
void user_start(const LobattoRun *run)
{
    speed = run->value(run, "UINF");
    nu = run->value(run, "VISCOS/DENSITY");
    wall_curvature = pow(integrate(1, EDGE).slope, -1.5);
}

/* Beyond the edge, f' and eta f' - f no longer change. */
static void give_velocity(const LobattoPoint *point, double *values)
{
    const double eta = fmin(point->y * sqrt(speed / (nu * point->x)), EDGE);
    const State state = integrate(wall_curvature, eta);
    values[0] = speed * state.slope;
    values[1] = sqrt(nu * speed / point->x) * (eta * state.slope - state.f) / 2;
}

void user_boundary(const LobattoPoint *point, double *values)
{
    give_velocity(point, values);
}

/* A first guess for the steady solver. */
void user_initial(const LobattoPoint *point, double *values)
{
    give_velocity(point, values);
}
